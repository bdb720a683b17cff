"""`read_contacts`: an edge list with a time, or a start and an end, on each row."""

import os
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from epilib import _arguments
from epilib.networks.contacts import Contacts, timetable
from epilib.networks.reading import columns, edge_lists, headers, names, plain, table
from epilib.networks.reading.cells import CLOCK, amount, is_number, shown
from epilib.networks.reading.job import Job, Unreadable, counted
from epilib.networks.reading.reader import reading

_START, _END = "start begin onset", "end stop finish terminus"
_TIME = "t time timestamp date datetime day ts"


def read_contacts(
    source: str | os.PathLike[str],
    *,
    columns: Sequence[Any] | None = None,
    duration: float | str | None = None,
    time_format: str | None = None,
    missing: Any = None,
    header: bool | None = None,
    separator: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    member: str | None = None,
    sheet: str | None = None,
) -> Contacts:
    """Read rows of ``(t, u, v)`` or ``(u, v, start, end)``, and print how they were read.

    Times keep the file's unit, or are in seconds if they are dates or times of day. The clock
    starts at the first contact. Other arguments, errors and warnings are as in `read_network`.

    Parameters
    ----------
    columns : three or four columns, optional
        In one of the orders above. A date and a time of day in two columns go in a pair.
    duration : float or str, optional
        How long a row lasts from ``t``, or a column that says. The default is the smallest step.
    time_format : str, optional
        How dates are written, as in ``"%d/%m/%Y %H:%M"``.

    Examples
    --------
    >>> import epilib, pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp(), "ward.txt")
    >>> _ = path.write_text("t i j\\n120 7 8\\n140 7 8\\n200 8 9\\n")
    >>> epilib.read_contacts(path).end
    Read ward.txt as timed contacts separated by spaces, from the columns 'i' and 'j', at 't':
    3 nodes and 2 contacts. Times are in the file's unit, from the first contact, at 120.
    Each row lasts 20, the smallest step between times.
    array([ 40., 100.])
    """
    if not isinstance(duration, str | None) and not _arguments.rate("duration", duration):
        raise ValueError("duration=0 leaves no contacts: give a time above zero.")
    job = Job(columns, missing, header, separator, comments, encoding, member, sheet)
    return reading(source, job, lambda text, job: _read(text, job, duration, time_format))


def _read(text: str, job: Job, duration: Any, form: str | None) -> tuple[Contacts, str]:
    rows = table.parse(text, job)
    sample = columns.Sample(rows, *headers.locate(rows, job))
    lasting = [(sample.position("duration", duration),)] if isinstance(duration, str) else []
    parts = sample.parts(job.columns, 3, 4) if job.columns else _guess(sample, duration, job)
    parts = parts if parts[3:] else [*parts[1:], parts[0]]
    if parts[3:] and duration is not None:
        raise Unreadable("its rows have a start and an end, so leave out duration=.")
    cells, at, how = edge_lists.collect(sample, parts + lasting, job)
    links, kept = names.labelled(plain.links("", cells[:, :2]), job, True)
    if not kept.any():
        raise Unreadable("no row names two nodes.")
    cells, at = cells[kept, 2:], at[kept]
    times, unit = _times(cells[:, : len(parts) - 2], form, job)
    times = np.column_stack([times, *(list(map(amount, cells[:, -1])) for _ in lasting)])
    for i, j in np.argwhere(~np.isfinite(times))[:1]:
        raise Unreadable(f"{rows.cite(at[i])} has {shown(cells[i, j])} in place of a time.")
    # Rounding to the digits that a float holds makes 0.1 + 0.2 meet 0.3.
    digits, first = 14 - int(np.log10(np.abs(times).max() + 1)), times[:, 0].argmin()
    start = (times[:, 0] - times[first, 0]).round(digits)
    if lasting or parts[3:]:
        duration = times[:, 1] - (0 if lasting else times[:, 0])
    elif duration is None:
        if not len(steps := np.diff(np.unique(start)).round(digits)):
            raise Unreadable("all its rows have one time, so how long are they? Give duration=.")
        duration = steps.min()
        job.notes.append(f"Each row lasts {duration:g}, the smallest step between times.")
    end = (start + duration).round(digits)
    for i in np.flatnonzero(end < start)[:1]:
        raise Unreadable(f"{rows.cite(at[i])} ends before it starts. Mend it, or give its dates.")
    contacts, loops = timetable(links.names, links.u, links.v, start, end)
    job.notes += [f"Dropped {counted(loops, 'row')} of a node with itself."] * (loops > 0)
    job.doubts += [
        f"{rows.cite(at[i])} has no length, so is no contact."
        for i in np.flatnonzero(end == start)[:1]
    ]
    when = " to ".join(" + ".join(repr(sample.name(j)) for j in part) for part in parts[2:])
    size = f"{counted(contacts.n_nodes, 'node')} and {counted(len(contacts.u), 'contact')}"
    clock = f"Times are in {unit}, from the first contact, at {cells[first, 0]}"
    return contacts, f"timed contacts {how}, at {when}:\n{size}. {clock}."


def _guess(sample: columns.Sample, duration: Any, job: Job) -> list[plain.Part]:
    """Return the columns in the order that the argument ``columns`` gives them."""
    every = range(sample.table.width)
    clocks = [
        j for j in every if sample.sets[j] and all(CLOCK.match(str(x)) for x in sample.sets[j])
    ]
    named = [j for j in every if headers.says(sample.name(j), f"{_TIME} {_START} {_END}")]
    times = [
        j
        for j in every
        if j in clocks
        or j in named
        and sample.numbers(j)
        and not headers.says(sample.name(j), headers.NODE)
    ]
    free = [j for j in every if j not in times and sample.name(j) != duration]
    u, v = columns.choose(sample, free[:2] if edge_lists.konect(sample.table) else free, job)
    spare = [j for j in free if j not in u + v and sample.numbers(j)]
    times = times or (
        spare[-1:] if edge_lists.konect(sample.table) else [j for j in spare if j < u[0]] or spare
    )
    dates = [
        j
        for j in clocks
        if ":" not in sample.cells[j][0] and j + 1 in clocks and ":" in sample.cells[j + 1][0][:3]
    ]
    parts = [(j, j + 1) if j in dates else (j,) for j in times if j - 1 not in dates]
    for j in (
        j
        for j in spare
        if duration is None
        and len(parts) == 1
        and headers.is_amount(sample.name(j))
        and not headers.says(sample.name(j), "weight")
    ):
        raise Unreadable(
            f"if {sample.name(j)!r} is in the unit of the times (seconds, for dates), give duration={sample.name(j)!r}. If not, give duration= a number."
        )
    if len(parts) == 1:
        return [parts[0], u, v]
    if len(parts) == 2:
        parts.sort(key=lambda part: headers.says(sample.name(part[-1]), _END))
        first, second = (sample.name(part[-1]) for part in parts)
        is_named = headers.says(second, _END) or set(clocks) >= set(times)
        if (
            is_named
            or not sample.header
            and len(sample.sets[times[0]]) > 1
            and max(sample.numbers(times[0])) >= min(sample.numbers(times[1]))
            and all(a <= b for a, b in zip(*map(sample.numbers, times)))
        ):
            return [u, v, *parts]
    ways = [sample.ask([part, u, v]) for part in parts] + [sample.ask([u, v, *parts])] * (
        len(parts) == 2
    )
    raise Unreadable(
        f"which column holds the times? Give {' or '.join(ways) or 'a file that has one'}."
    )


def _times(cells: np.ndarray, form: str | None, job: Job) -> tuple[np.ndarray, str]:
    """Return the times as numbers, with NaN for a cell that is none, and their unit."""
    at, kinds = pd.factorize(cells.ravel())
    example = next((cell for cell in kinds if is_number(cell) or CLOCK.search(cell)), kinds[0])
    if not form and is_number(example):
        return np.array([amount(x) if is_number(x) else np.nan for x in kinds])[at].reshape(
            cells.shape
        ), "the file's unit"
    with warnings.catch_warnings(action="ignore"):
        forms = (
            [form]
            if form
            else ["ISO8601"]
            if example[:4].isdecimal()
            else [guess_datetime_format(example, dayfirst=x) for x in (True, False)]
        )
    forms = [x for x in forms if x] or [
        "%H:%M:%S",
        "%H:%M",
        "%H:%M:%S.%f",
        "%I:%M %p",
        "%I:%M:%S %p",
    ]
    readings = {x: pd.to_datetime(kinds, format=x, errors="coerce", utc=True) for x in forms}
    best = [
        x
        for x in readings
        if readings[x].isna().sum() == min(r.isna().sum() for r in readings.values())
    ]
    seconds = [(readings[x] - readings[x].min()).total_seconds().to_numpy() for x in best]
    if not np.array_equal(seconds[0], seconds[-1], equal_nan=True):
        raise Unreadable(
            f"which is the day in {example!r}? Give time_format={best[0]!r} or time_format={best[-1]!r}."
        )
    return seconds[0][at].reshape(cells.shape), "seconds"
