"""Where a list begins, and what its header says."""

import re
from collections import Counter

from epilib.networks.reading.cells import EMPTY, is_number
from epilib.networks.reading.job import Job, Unreadable
from epilib.networks.reading.table import Table

_PAIRS = re.findall(
    r"(\w+)/(\w+)",
    """source/target from/to src/dst src/dest src/tgt src/trg source/destination source/dest
    origin/destination origin/dest sender/receiver sender/recipient ego/alter infector/infectee
    caller/callee follower/followee parent/child head/tail von/nach quelle/ziel source/cible
    origen/destino i/j u/v 1/2 a/b one/two first/second""",
)
NODE = """actor animal author case character contact friend id ind individual name neighbor
    neighbour node nodeid participant partner patient person protein pupil student user vertex"""
AMOUNT = "contacts duration hours meetings min minutes seconds strength weight"
_COUNTS = "weights w value count freq frequency n"
_ATTRIBUTE = f"""{_COUNTS} weight age class date datetime day distance duration gender generation
    group index interaction label relation role score sex t time timestamp type unnamed year"""
HOME = "class family farm herd hh home house household school site village"
INFECTOR = "infector infected infectedby source parent"
SOURCE = " ".join([INFECTOR, *(first for first, _ in _PAIRS)])
_MAX_TITLE_ROWS = 30


def terms(name: object) -> list[str]:
    """Split a column's name into lower-case words: ``FromNodeId`` is from, node and id."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).casefold())


def says(name: object, vocabulary: str) -> bool:
    """Tell whether a column's name has one of these words."""
    return not set(terms(name)).isdisjoint(vocabulary.split())


def is_attribute(name: str) -> bool:
    """Tell whether a column's name shows that it holds no nodes. Row numbers have no name."""
    return not terms(name) or says(name, _ATTRIBUTE) and not says(name, NODE)


def is_amount(name: object) -> bool:
    """Tell whether a column's name shows that it measures a link, so that zero may mean none."""
    return str(name).casefold() in _COUNTS.split() or says(name, AMOUNT)


def pairs(header: list[str] | None, attributes: bool = False) -> dict[tuple[int, int], int]:
    """Return the columns whose names differ as an edge's ends do, each with a rank: 0 is best."""
    names, ranks = [terms(name) for name in (header or [])[:100]], {}
    flat = {"".join(name): i for i, name in reversed(list(enumerate(names)))}
    for i, name, (first, second) in ((i, n, p) for i, n in enumerate(names) for p in _PAIRS):
        joined = "".join(name)
        stem = (
            joined.removeprefix(first) if joined.startswith(first) else joined.removesuffix(first)
        )
        if first not in name and stem != joined and stem in NODE.split():
            name = [first, stem] if joined.startswith(first) else [stem, first]
        if first in name:
            k = name.index(first)
            partner, rest = "".join([*name[:k], second, *name[k + 1 :]]), name[:k] + name[k + 1 :]
            third = partner[:-1] + {"1": "3", "a": "c"}.get(first, "?")  # V1, V2, V3 only count.
            is_end = (attributes or not says(rest, _ATTRIBUTE)) and (rest or first != "1")
            if partner in flat and third not in flat and is_end:
                ranks[i, flat[partner]] = 3 - (not rest) * 3 - ("id" in rest) - says(rest, NODE)
    return ranks


def locate(table: Table, job: Job) -> tuple[list[str] | None, int]:
    """Return the names of the columns, if they have any, and the index of the first edge."""
    if job.header is False:
        return None, 0
    wanted = {
        c.strip().casefold() for part in job.columns or () for c in part if isinstance(c, str)
    }
    for index in range(min(len(table), _MAX_TITLE_ROWS)):
        if wanted <= {*map(str.casefold, table[index])} if wanted else _names_ends(table, index):
            return _aligned(table, index), index + 1
    start = next(i for i in range(len(table)) if not _is_title(table, i)) or job.header
    if start := int(start or _begins_with_header(table, job)):
        return _aligned(table, start - 1), start
    above = [text.lstrip("#% \t") for n, text in table.comments.items() if n < table.numbers[0]]
    for text in above[:-6:-1]:  # SNAP and numpy.savetxt put the header in a comment.
        for names in table.split(text), re.split(r"[\s,;]+", text):
            if len(names) == table.width and (wanted or pairs(names)):
                return names, 0
    return None, 0


def recurs(table: Table, index: int, cells: list[str]) -> bool:
    """Tell whether any of these cells appears in a later row that is no copy of this one."""
    later = [line for line in table.lines[index + 1 :] if line != table.lines[index]]
    return any(c in line and c in table.split(line) for c in cells if c for line in later)


def _are_nodes(table: Table, index: int, cells: list[str]) -> bool:
    """Tell whether cells recur, or are formed like those below, as ``P07`` is like ``P12``."""

    def shape(cell: str) -> str:
        return (
            "aA"[cell.isupper()] if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+", "0", cell)
        )

    later = {c for row in table.sample(index + 1, 3000) if row != table[index] for c in row}
    return set(map(shape, cells)) <= set(map(shape, later)) or recurs(table, index, cells)


def _names_ends(table: Table, index: int) -> bool:
    """Tell whether a row names the two ends, and is not itself an edge such as ``n1 n2``."""
    row, ranks = table[index], pairs(table[index])
    is_prose = table.separator == " " and len(row) > len(table[min(index + 1, len(table) - 1)])
    if not ranks or is_prose or len(row) - row.count("") < table.width - 2:
        return False
    if any(len(table[i]) == len(row) and recurs(table, i, table[i]) for i in range(index)):
        return False
    names = [row[j] for j in min(ranks, key=ranks.__getitem__)]
    return tuple(map(str.casefold, names)) in _PAIRS[:2] or not _are_nodes(table, index, names)


def _aligned(table: Table, index: int) -> list[str] | None:
    """Return a header with a name for each column, or None if it is more of a title."""
    row = table[index]
    if 1 < len(row) == table.width - 1:  # R's write.table gives the row names no heading.
        firsts = [below[0] for below in table.sample(index + 1)]
        is_r = table.lines[index].startswith('"') or pairs(row) and firsts[:2] == ["1", "2"]
        row = ["", *row] if is_r and len(set(firsts)) == len(firsts) else row
    is_prose = table.separator == " " and row[table.width :] and not pairs(row[: table.width])
    return None if len(row) < table.width or is_prose else row


def _is_title(table: Table, index: int) -> bool:
    """Tell whether a row is too wide or narrow for an edge, or has words above all the numbers."""
    row, below = table[index], table.sample(min(len(table) // 2, _MAX_TITLE_ROWS), 3000)
    counts = [sum(is_number("".join(r[j : j + 1])) for r in below) for j in range(len(row))]
    filled = [
        sum("".join(r[j : j + 1]).lower() not in EMPTY for r in below) for j in range(len(row))
    ]
    above = [cell for cell, n, of in zip(row, counts, filled) if n > 0.8 * of]
    has_words = not EMPTY.issuperset(map(str.casefold, above)) and not any(map(is_number, above))
    is_misfit = (len(row) < table.width or any(row[table.width :])) and not is_number(row[0])
    if index == min(len(table) - 1, _MAX_TITLE_ROWS) or not (has_words or is_misfit):
        return False
    return not recurs(table, index, [cell for cell in row[:2] if not is_number(cell)])


def are_headings(cells: list[str]) -> bool:
    """Tell whether cells read like ``Name, Friend``."""
    return all(says(cell, f"{NODE} {_ATTRIBUTE} {INFECTOR}") for cell in cells)


def _begins_with_header(table: Table, job: Job) -> bool:
    """Decide about a first row that has the same form as the others."""
    row, below = table[0][: table.width], [other[:2] for other in table.sample(1) if other[1:]]
    names = [cell for cell in row if not is_number(cell) and cell.casefold() not in EMPTY]
    serial, ends = list(map(str, range(len(row)))), [cell for pair in below for cell in pair]
    if not below:
        return (
            len(names) > max(5, len(row) / 2)
            or are_headings(row)
            and not re.search(r"\d", "".join(row))
        )
    if (
        row == ["", *serial[:-1]]
        or row == serial
        and table.separator != " "
        and (not all(map(is_number, ends)) or all("." in other[-1] for other in table.sample(1)))
    ):
        return True  # pandas numbers the columns that have no names.
    if (
        len(row) in (2, 3)
        and row[0] == row[-2]
        and row[-1] == str(len(table) - 1)
        and row[0].isdecimal()
    ):
        ids = {int(cell) for other in table.rows(1) for cell in other[:2] if cell.isdecimal()}
        is_size = (
            len(table) > 3
            and ids
            and (int(row[0]) == len(ids) or int(row[0]) / 2 <= max(ids) <= int(row[0]))
        )
        if is_size and (row[2:] or table.width > 2 or int(row[1]) not in ids):
            return True
    if not names or _are_nodes(table, 0, names):
        return False
    has_digits = [bool(re.search(r"\d", cell)) for cell in ("".join(row), *ends)]
    if len(names) == len(row) - row.count("") and (
        are_headings(names[:2]) or below[2:] and all(has_digits[1:]) > has_digits[0]
    ):
        return True
    if (
        table.lines[0] in table.lines[1:]
        or any(map(is_number, row))
        and not all(map(is_number, ends))
    ):
        return False
    # An edge that touches no other is believable only where there are more like it.
    question = f"{table.cite(0)} a header or an edge? Give header=True or header=False."
    uses = Counter(name for pair in set(map(frozenset, below)) for name in pair)
    if sum(uses[u] == uses[v] == 1 for u, v in below) < len(below) / 10:
        raise Unreadable(f"its first names appear nowhere else, so is {question}")
    job.doubts.append(f"The first row was taken as an edge, but is {question}")
    return False
