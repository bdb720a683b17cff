"""Whether a table is a matrix, and where its names stand."""

import re
from collections import Counter

import numpy as np

from epilib.networks.reading import headers, plain
from epilib.networks.reading.cells import EMPTY, ERRORS, entry, is_number
from epilib.networks.reading.columns import Sample
from epilib.networks.reading.job import Job, Links, Unreadable
from epilib.networks.reading.table import Table

_TOTALS = ("total", "totals", "grand total", "sum", "all")
_SMALL = 5  # An edge list has up to this many columns of numbers, so a small square may be one.


def matrix(table: Table, job: Job) -> Links | None:
    """Return the table's links if it is a matrix, and None if it is not."""
    last, top = table.width - 1, _top(table, 0, 0)
    if top and table.lines[1:] and job.header is not False and _is_framed(table, top, job):
        return _read(table, 1, 0, top, job)
    if job.layout == "two-mode":
        both = plain.two_mode(range(len(table)), range(table.width), job)
        return plain.matrix(table, 0, dict(enumerate(both[len(table) :])), both[: len(table)], job)
    for has_top, at in (True, 0), (True, last), (True, None), (False, None), (False, 0):
        start = len(table) - table.width + (at is not None)  # The side's names are in column `at`.
        titles = range(start - has_top)
        if not (has_top <= start <= min(10, len(table) - 2) and job.header in (None, has_top)):
            continue
        top = _top(table, start - 1, at) if has_top else []
        is_placed = bool(top) == has_top and not any(_are_entries(table[i][1:]) for i in titles)
        if is_placed and _is_square(table, start, at, top, job):
            job.notes += [f"Skipped {table.cite(i)} as a title." for i in titles]
            return _read(table, start, at, top, job)
    if job.layout or not headers.pairs(table[0]) and _resembles(table):
        ends = Sample(table, None, 0).adjacent_ends()
        way = f"edges, give columns={ends}" if ends else "two kinds of node, give layout='two-mode'"
        odd = "".join(f" See {table.cite(i)}." for i in table.ragged(1)[:1])
        fault = f"its {len(table):,} rows and {table.width:,} columns do not make a square"
        raise Unreadable(f"{fault} matrix. Is it cut short?{odd} If it holds {way}.")
    return None


def _are_entries(cells: list[str], share: float = 1) -> bool:
    return sum(cell in ERRORS or not np.isnan(entry(cell)) for cell in cells) >= share * len(cells)


def _resembles(table: Table) -> bool:
    """Tell whether the rows below the first look more like a matrix's than like edges."""
    rows, is_wide = table.sample(1), table.width > 2 * _SMALL
    cells = [cell for row in rows for cell in row[1 : table.width]]
    entries = [x for x in map(entry, cells) if not np.isnan(x)]
    is_sparse = set(entries) == {0, 1} or entries.count(0) > 0.4 * len(entries) and table.width > 3
    if table.width < 3 or not rows[1:] or not _are_entries(cells, 0.8 if is_wide else 0.95):
        return False
    return is_wide or is_sparse and (table.width > 3 or not any(entry(r[0]) > 1 for r in rows))


def _top(table: Table, index: int, at: int | None) -> list[str]:
    """Return the names above the columns. R's write.table leaves out the corner."""
    row, n = table[index], table.width - (at is not None)
    while row and not row[-1]:
        row.pop()
    names = row[:n] if at else row[-n:]
    return names if n <= len(row) <= table.width and all(names) else []


def _is_serial(names: list[str]) -> bool:
    """Tell whether names only count, as 0, 1, 2 or V1, V2, V3 do."""
    digits = [re.sub(r"^[VX]|\.0$", "", name) for name in names]
    return digits in ([str(i + first) for i in range(len(names))] for first in (0, 1))


def _is_framed(table: Table, top: list[str], job: Job) -> bool:
    """Decide whether names above and on the left frame a table of numbers, of any shape."""
    rows, corner = table.sample(1, 60_000), table[0][0] if table[0][len(top) :] else ""
    side, cells = {row[0] for row in rows}, [cell for row in rows for cell in row[1 : table.width]]
    is_numbered = all(map(is_number, top))
    is_data = is_numbered and (is_number(corner) or corner.lower() in EMPTY - {""})
    if is_data or len(side) < len(rows) or job.layout == "two-mode":
        return job.layout == "two-mode" and not is_data
    if is_numbered and (
        len(set(top)) < len(top) or not corner and _is_serial(top) and top[0] == "0"
    ):
        return False  # A row of weights, or what pandas puts above columns that have no names.
    common = [c for row in rows for name, c in zip(top, row[1:]) if name in side or is_numbered]
    if common and _are_entries(common) and 5 * [*map(entry, common)].count(0) > len(common):
        return len(top) > 1
    if headers.pairs([corner, *top]) or any(map(is_number, top)) or _are_entries(top, 0.5):
        return False
    are_measures = len(top) > 2 and _are_entries(cells) and not any(map(is_number, side))
    return (are_measures or _resembles(table)) and not Sample(table, None, 1).adjacent_ends()


def _look(table: Table, start: int, first: int) -> tuple[bool, bool, bool]:
    """Tell whether a square's first rows are all 0 or 1, zero on the diagonal, and symmetric."""
    n = len(table) - start
    rows = [(table[start + i] + [""] * n)[first : first + n] for i in range(min(n, 50))]
    entries = np.nan_to_num([list(map(entry, row)) for row in rows])
    square = entries[:, : len(rows)]
    return set(entries.flat) <= {0, 1}, not square.diagonal().any(), (square == square.T).all()


def _is_square(table: Table, start: int, at: int | None, top: list[str], job: Job) -> bool:
    """Decide whether the square from row ``start`` on, with these names, is a matrix."""
    n, first = len(table) - start, int(at == 0)
    rows = [table[start + i][first : first + n] for i in range(min(n, 50))]
    side = [] if at is None else ["".join(row[at : at + 1]) for row in table.rows(start)]
    borders = rows[0], [cell for row in rows for cell in row[:1]]  # Either could be names.
    numbered = [names for names in (top, side) if names and all(map(is_number, names))]
    if not (_are_entries(sum(rows, []), 0.85) and all(_are_entries(b, 0.5) for b in borders)):
        return False
    is_binary, is_hollow, is_symmetric = _look(table, start, first)
    is_plain = is_binary or is_hollow and is_symmetric
    if any(len(set(names)) < n for names in numbered) or at and set(top) != set(side):
        return False
    if (
        top
        and side
        and numbered
        and at == 0
        and is_number(table[start - 1][: -n or None][0] if table[start - 1][n:] else "")
    ):
        return top == side and is_binary and n > 2  # The names could be weights.
    if top and set(top) == set(side) and (not numbered or is_plain or n > 3):
        return True
    if numbered and not (top and side or is_plain or _is_serial(numbered[0]) and n > _SMALL):
        return False
    if job.layout or n == 2 or is_plain or headers.pairs(top):
        return bool(job.layout) or n > 2 and is_plain
    sample = Sample(table, top if at is None and top else None, start)
    ends, has_zeros = sample.adjacent_ends(), any(0 in column for column in sample.sets[2:])
    if n > _SMALL and (is_symmetric or has_zeros and (is_hollow or not ends)):
        return True
    way = "layout='edges'" if ends in (None, (0, 1)) else sample.ask(ends)
    question = f"Give layout='matrix' if it is an adjacency matrix, or {way} if it lists edges."
    if n > _SMALL or is_hollow or is_symmetric or sample.loops(0, 1) and has_zeros:
        raise Unreadable(f"its numbers make a square of {n} by {n}. {question}")
    job.doubts.append(f"The table is square, and was read as edges. {question}")
    return False


def _read(table: Table, start: int, at: int | None, top: list[str], job: Job) -> Links:
    """Give a row and a column one name if they are one node, and read the matrix."""
    columns = [j for j in range(table.width) if j != at]
    side = [] if at is None else ["".join(row[at : at + 1]) for row in table.rows(start)]
    corner = table[start - 1][0] if side and top and table[start - 1][len(top) :] else ""
    side = side or top or [str(i) for i in range(len(columns))]
    top = top or side
    for name, times in (Counter(names).most_common(1)[0] for names in (side, top)):
        if times > 1:
            raise Unreadable(f"the matrix has {times} nodes named {name!r}. Rename them.")
    if job.layout == "two-mode" and not set(side).isdisjoint(top):
        both = plain.two_mode(side, top, job)
        side, top = both[: len(side)], both[len(side) :]
    elif len(side) == len(top) and set(side) != set(top) and job.layout != "two-mode":
        # R puts X before a number, and dots for spaces.
        left, right = ([re.sub(r"^x(?=\d)|[\W_]", "", n.lower()) for n in ns] for ns in (side, top))
        _, is_hollow, is_symmetric = _look(table, start, 1)
        is_in_order = (is_hollow or set(side).isdisjoint(top)) and (is_symmetric or not corner)
        if sorted(set(left)) == sorted(right):
            top = [side[left.index(name)] for name in right]
        elif (_is_serial(top) or _is_serial(side)) and is_in_order:
            side = top = side if _is_serial(top) else top
    if not job.layout:
        _question(table.sample(start), side, dict(zip(columns, top)), corner, job)
    return plain.matrix(table, start, dict(zip(columns, top)), side, job)


def _question(
    rows: list[list[str]], side: list[str], top: dict[int, str], corner: str, job: Job
) -> None:
    """Stop unless rows and columns are the same nodes, or plainly the sources and the targets."""
    left, right = ([n for n in names if not job.is_missing(n)] for names in (side, top.values()))
    shared, strays = set(left) & set(right), sorted(set(left) ^ set(right))
    words = [
        n
        for j, n in top.items()
        if n in strays and not _are_entries([c for r in rows for c in r[j : j + 1]])
    ]
    junk = sorted({*words, *(n for n in left[-1:] + right[-1:] if n.casefold() in _TOTALS)})
    fault = "its rows and columns do not make a square of the same nodes"
    if junk:
        ways = job.also_missing(junk) + ", or layout='matrix' to keep it" * (not strays)
        raise Unreadable(f"{fault}: {junk[0]!r} holds totals or remarks. Give {ways}.")
    in_order = sum(a == b for a, b in zip(left, right)) / max(min(len(left), len(right)), 1)
    are_words = shared and in_order < 0.5 and not all(map(is_number, strays))
    if not strays or are_words or in_order < 1 and headers.says(corner, headers.SOURCE):
        return  # As from pandas.crosstab.
    ways = {
        f"{job.also_missing(strays)} if that is no node": in_order == 1
        and len(strays) < 4
        and not any(map(is_number, strays)),
        "layout='matrix' if nothing is misspelt or cut short": shared,
        "layout='two-mode' if they are two kinds of node": all(map(is_number, shared)),
    }
    offered = ", or ".join(way for way in ways if ways[way])
    raise Unreadable(f"{fault}: {strays[0]!r} is on one side only. Give {offered}.")
