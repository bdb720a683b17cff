"""Tables whose rows each hold a node and its neighbours, as a survey of nominations does."""

import re
from collections import Counter

from epilib.networks.reading import headers, names, plain
from epilib.networks.reading.cells import NOBODY, is_number
from epilib.networks.reading.columns import Sample
from epilib.networks.reading.job import Job, Links, Unreadable
from epilib.networks.reading.table import Table

_ORDINAL = re.compile(r"\.?\d+(st|nd|rd|th)?|first|second|third|fourth|fifth|(?<=[ _.])[a-j]$")
_NOMINEE = re.compile(r"nomin|friend|choice|alter|neighbo|peer|pick")


def read(table: Table, job: Job) -> Links | None:
    """Return the links of such a table, and None if it is something else."""
    start, parts = _survey(table, job) if not job.columns else (0, [])
    if not parts and job.layout != "neighbours":
        return None
    if job.weight is not None:
        raise Unreadable("lists of neighbours have no weights: leave out weight=.")
    if job.columns:
        sample = Sample(table, *headers.locate(table, job))
        start, parts = sample.start, sample.parts(job.columns, 2)
    elif not parts and job.header is None and not headers.recurs(table, 0, table[0]):
        is_unlike = is_number(table[-1][0]) and not any(map(is_number, table[0]))
        if is_unlike or headers.are_headings(table[0][:2]):
            raise Unreadable(f"is {table.cite(0)} a header? Give header=True or header=False.")
    start = start or int(bool(job.header))
    pairs, rows = plain.neighbours(table, start, parts)
    names.blank_out(table, pairs, rows, 0 if start else None, job)
    return plain.links("lists of neighbours", pairs)


def _survey(table: Table, job: Job) -> tuple[int, list[plain.Part]]:
    """Find a header like ``id, Friend 1, Friend 2``: return the next row, and those columns."""
    for start in range(1, min(len(table) - 1, 10) if job.header is not False else 0):
        header = table[start - 1]
        stems = [_ORDINAL.sub("", name.casefold()).strip(" _.") for name in header]
        for stem in (stem for stem, times in Counter(stems).items() if times > 1 < len(stem)):
            named = tuple(j for j, other in enumerate(stems) if other == stem)
            rows = [row + [""] * len(stems) for row in table.sample(start, 300_000)]
            chosen = {row[j].removesuffix(".0") for row in rows for j in named} - NOBODY - {"0"}
            for j in reversed(range(named[0] if len(chosen) > 1 else 0)):
                ids, is_worded = {row[j] for row in rows}, _NOMINEE.search(stem)
                if (
                    len(ids) < len(rows)
                    or (ids | chosen) & {*header} - {""}
                    or is_number(header[j])
                ):
                    continue
                selves = sum(row[j] == row[k] for row in rows for k in named) / len(rows)
                is_closed = 2 * len(ids & chosen) > max(len(chosen), len(ids)) and selves < 0.05
                if is_closed and (is_worded or named[2:]) or is_worded and named[2:] and not j:
                    job.notes.append(
                        f"{header[j]!r} names the nodes in {[header[k] for k in named]}."
                    )
                    return start, [(j,), named]
                if is_worded and stems[j] and not job.layout:
                    way = f"layout='neighbours', columns={(j, named)}"
                    job.doubts.append(f"For a survey, give {way}. For edges, give layout='edges'.")
    return 0, []
