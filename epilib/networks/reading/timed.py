"""`read_contacts`: an edge list with a time, or a start and an end, on each row."""

import os
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from epilib import _arguments
from epilib.networks.contacts import Contacts, timetable
from epilib.networks.reading import columns, edge_lists, headers, names, plain, table
from epilib.networks.reading.cells import CLOCK, amount, is_number, shown
from epilib.networks.reading.headers import says
from epilib.networks.reading.job import Job, Unreadable, counted
from epilib.networks.reading.reader import reading

_END = "end stop finish terminus offset"
_TIME = f"t ts time timestamp date datetime day start begin onset {_END}"


def read_contacts(
    source: str | os.PathLike[str],
    *,
    columns: Sequence[Any] | None = None,
    duration: float | str | None = None,
    time_format: str | None = None,
    **options: Any,
) -> Contacts:
    """Read rows of ``(t, u, v)`` or ``(u, v, start, end)``, and print how they were read.

    Times keep the file's unit (seconds, for dates and times) and count from the first contact.

    Parameters
    ----------
    columns : three or four columns, optional
        In one of the orders above. A date and a time of day in two columns go in a pair.
    duration : float or str, optional
        How long a row lasts from ``t``, or a column that says. The default is the smallest step.
    time_format : str, optional
        How dates are written, as in ``"%d/%m/%Y %H:%M"``.
    **options
        Those of `read_network`, except for ``weight`` and ``layout``.

    Examples
    --------
    >>> import epilib, pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp(), "ward.txt")
    >>> _ = path.write_text("t i j\\n120 7 8\\n140 7 8\\n200 8 9\\n")
    >>> epilib.read_contacts(path).end
    Read ward.txt as timed contacts ... Each row lasts 20, the smallest step between times.
    array([ 40., 100.])
    """
    if not isinstance(duration, str | None) and not _arguments.rate("duration", duration):
        raise ValueError("duration=0 leaves no contacts: give a time above zero.")
    job = Job(None, None, columns, **options)
    return reading(source, job, lambda text, job: _read(text, job, duration, time_format))


def _read(text: str, job: Job, duration: Any, form: str | None) -> tuple[Contacts, str]:
    rows = table.parse(text, job)
    sample = columns.Sample(rows, *headers.locate(rows, job))
    parts = sample.parts(job.columns, 3, 4) if job.columns else _guess(sample, duration, job)
    parts = parts if parts[3:] else [*parts[1:], parts[0]]
    if parts[3:] and duration is not None:
        raise Unreadable("its rows have a start and an end, so leave out duration=.")
    lasting = [(sample.position("duration", duration),)] if isinstance(duration, str) else []
    cells, at, how = edge_lists.collect(sample, parts + lasting, job)
    links, kept = names.labelled(plain.links("", cells[:, :2]), job, True)
    if not kept.any():
        raise Unreadable("no row names two nodes.")
    cells, at = cells[kept, 2:], at[kept]
    times, unit = _times(cells[:, : len(parts) - 2], form)
    times = np.column_stack([times, *(list(map(amount, cells[:, 1])) for _ in lasting)])
    for i, j in np.argwhere(~np.isfinite(times))[:1]:
        raise Unreadable(f"{rows.cite(at[i])} has {shown(cells[i, j])} in place of a time.")
    # Rounding to the digits that a float holds makes 0.1 + 0.2 meet 0.3.
    digits, first = 14 - int(np.log10(np.abs(times).max() + 1)), times[:, 0].argmin()
    start = (times[:, 0] - times[first, 0]).round(digits)
    if lasting or parts[3:]:
        duration = times[:, 1] - (0 if lasting else times[:, 0])
    elif duration is None:
        if (duration := np.diff(np.unique(start)).round(digits).min(initial=np.inf)) == np.inf:
            raise Unreadable("all its rows have one time, so how long are they? Give duration=.")
        job.notes.append(f"Each row lasts {duration:g}, the smallest step between times.")
    end = (start + duration).round(digits)
    for i in np.flatnonzero(end < start)[:1]:
        raise Unreadable(f"{rows.cite(at[i])} ends before it starts. Mend it, or add its dates.")
    for i in np.flatnonzero((end == start) | (links.u == links.v))[:1]:
        job.doubts.append(f"Rows of no length or of one node were dropped, as {rows.cite(at[i])}.")
    contacts = timetable(links.names, links.u, links.v, start, end)[0]
    size = f"{counted(contacts.n_nodes, 'node')} and {counted(len(contacts.u), 'contact')}"
    clock = f"Times are in {unit}, and start at the first contact, {cells[first, 0]}"
    return contacts, f"timed contacts {how}:\n{size}. {clock}."


def _guess(sample: columns.Sample, duration: Any, job: Job) -> list[table.Part]:
    """Return the columns in the order that the argument ``columns`` gives them."""
    name, is_konect = dict(enumerate(sample.header)), edge_lists.konect(sample.table)
    every = range(sample.table.width)
    named = [j for j in every if says(name.get(j), _TIME) > says(name.get(j), headers.NODE)]
    named = [j for j in named if any(map(is_number, sample.cells[j]))]
    times = [j for j in every if sample.is_clock(j) or j in named]
    free = [j for j in every if j not in times and name.get(j, j) != str(duration)]
    u, v = columns.choose(sample, free[:2] if is_konect else free, job)
    spare = [j for j in free if j not in u + v and sample.numbers(j)]
    times = times or (spare[-1:] if is_konect else [j for j in spare if j < u[0]] or spare)
    dates = [j for j in times if sample.is_clock(j) and ":" not in sample.cells[j][0]]
    dates = [j for j in dates if j + 1 in times and ":" in sample.cells[j + 1][0][:3]]
    parts = [(j, j + 1) if j in dates else (j,) for j in times if j - 1 not in dates]
    parts.sort(key=lambda part: says(name.get(part[-1]), _END))
    if len(parts) == 2:
        start, end = (np.array(sample.numbers(part[0])) for part in parts)
        is_span: Any = not name and start.size == end.size and (start <= end).all()
        is_span = is_span and (start.size < 3 or np.ptp(start) > np.ptp(end) / 100)  # Not a weight.
        if is_span or not start.size or says(name.get(parts[1][-1]), _END):
            return [u, v, *parts]
    if len(parts) != 1:
        ways = " or ".join(sample.ask(part, u, v) for part in parts) or "a file that has them"
        raise Unreadable(f"which column holds the times? Give {ways}.")
    for j in (j for j in spare if duration is None and headers.is_amount(name.get(j))):
        job.doubts.append(f"For lengths in the unit of the times, give duration={name[j]!r}.")
    return [parts[0], u, v]


def _times(cells: np.ndarray, form: str | None) -> tuple[np.ndarray, str]:
    """Return the times as numbers, with NaN for a cell that is none, and their unit."""
    at, kinds = pd.factorize(cells.ravel())
    example = next((cell for cell in kinds if is_number(cell) or CLOCK.search(cell)), kinds[0])
    if not form and is_number(example):
        return np.array(list(map(amount, kinds)))[at].reshape(cells.shape), "the file's unit"
    with warnings.catch_warnings(action="ignore"):
        guesses = [pd.tseries.api.guess_datetime_format(example, first) for first in (True, False)]
    forms = [form] if form else ["ISO8601"] if example[:4].isdecimal() else filter(None, guesses)
    forms = list(forms) or ["%H:%M:%S", "%H:%M", "%H:%M:%S.%f", "%I:%M %p", "%I:%M:%S %p"]
    found = {x: pd.to_datetime(kinds, format=x, errors="coerce", utc=True) for x in forms}
    most = max(times.notna().sum() for times in found.values())
    best = [x for x in found if found[x].notna().sum() == most]
    seconds = [(found[x] - found[x].min()).total_seconds().to_numpy() for x in best]
    if not np.array_equal(seconds[0], seconds[-1], equal_nan=True):
        ways = " or ".join(f"time_format={x!r}" for x in best)
        raise Unreadable(f"which is the day in {example!r}? Give {ways}.")
    return seconds[0][at].reshape(cells.shape), "seconds"
