"""Tables whose rows each hold a node and its neighbours, as a survey of nominations does."""

import re
from collections import Counter

from epilib.networks.reading import headers, names, plain
from epilib.networks.reading.cells import NOBODY, is_number
from epilib.networks.reading.columns import Sample
from epilib.networks.reading.job import Job, Links, Unreadable
from epilib.networks.reading.table import Part, Table

_ORDINAL = re.compile(r"\.?\d+(st|nd|rd|th)?|best|first|second|third|fourth|fifth|(?<=[ _.])[a-j]$")
_NOMINEE = re.compile(r"nomin|friend|choice|alter|neighbo|peer|pick")


def read(table: Table, job: Job) -> Links | None:
    """Return the links of such a table, and None if it is something else."""
    start, parts = (0, []) if job.columns else _survey(table, job)
    if not parts and job.layout != "neighbours":
        rows = [row for row in table.sample(1) if not job.columns]
        owners, named = {row[0] for row in rows}, [cell for row in rows for cell in row[1:] if cell]
        is_closed = len(owners) == len(rows) and owners.union(table[0][:1]).issuperset(named)
        if is_closed and len({*map(len, rows)}) > 1 and all(len({*r}) == len(r) for r in rows):
            raise Unreadable("its rows seem to be a node's neighbours. Give layout='neighbours'.")
        return None
    if job.weight is not None:
        raise Unreadable("lists of neighbours have no weights: leave out weight=.")
    if job.columns:
        sample = Sample(table, *headers.locate(table, job))
        start, parts = sample.start, sample.parts(job.columns, 2)
    elif not parts and job.header is None and not headers.recurs(table, 0, table[0]):
        is_unlike = is_number(table[-1][0]) and not is_number(table[0][-1])
        if is_unlike or headers.are_headings(table[0][:2]):
            raise Unreadable(f"is {table.cite(0)} a header? Give header=True or header=False.")
    pairs, at = plain.neighbours(table, start or int(bool(job.header)), parts)
    names.blank_out(table, pairs, at, 0 if start or job.header else None, job)
    return plain.links("lists of neighbours", pairs)


def _survey(table: Table, job: Job) -> tuple[int, list[Part]]:
    """Find a header like ``id, Friend 1, Friend 2``: return the next row, and those columns."""
    for start in range(1, min(len(table) - 1, 10) if job.header is not False else 0):
        header = table[start - 1]
        stems = [_ORDINAL.sub("", name.casefold()).strip(" _.") for name in header]
        for stem in (stem for stem, n in Counter(stems).items() if n > 1 and stem not in "vx"):
            named = tuple(j for j, other in enumerate(stems) if other == stem)
            rows = [row + [""] * len(stems) for row in table.sample(start, 300_000)]
            cells = [row[j].removesuffix(".0") for row in rows for j in named]
            chosen = {cell for cell in cells if cell.lower() not in NOBODY}
            is_other = any(set(pair).isdisjoint(named) for pair in headers.pairs(header))
            for j in reversed(range(0 if is_other or chosen <= {"0", "1"} else named[0])):
                ids, is_worded = {row[j] for row in rows}, _NOMINEE.search(stem)
                if len(ids) < len(rows) or (ids | chosen) & {*header} or not stems[j]:
                    continue
                selves = sum(row[j] == row[k] for row in rows for k in named) / len(rows)
                is_closed = len(ids & chosen) > 0.6 * len(chosen) and selves < 0.05
                is_broad = is_closed and 2 * len(chosen) > len(ids)  # Unlike the numbers of rows.
                is_plain = named[2:] or not is_number(min(ids)) or not chosen.issuperset(cells)
                if is_closed and is_plain or is_worded and (is_broad or named[2:] and not j):
                    job.notes.append(f"Each {header[j]!r} names {[header[k] for k in named]}.")
                    return start, [(j,), named]
                if (is_worded or is_broad) and not job.layout:
                    way = f"layout='neighbours', columns={(j, named)}"
                    job.doubts.append(f"For a survey, give {way}. For edges, give layout='edges'.")
    return 0, []
