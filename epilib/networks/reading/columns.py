"""Which columns of a list hold the nodes."""

from itertools import combinations, permutations
from typing import Any

from epilib import _arguments
from epilib.networks.reading import headers
from epilib.networks.reading.cells import CLOCK, NOBODY, amount, is_number
from epilib.networks.reading.job import Job, Unreadable
from epilib.networks.reading.plain import Part
from epilib.networks.reading.table import Table

_TICK = 20  # SocioPatterns' sensors report once in this many seconds.


class Sample:
    """A table's header and first row of data, and the ``values`` in a spread of its rows."""

    def __init__(self, table: Table, header: list[str] | None, start: int) -> None:
        if start == len(table):
            hint = " If names begin with # or %, give comments=''." * bool(table.comments)
            raise Unreadable(f"it has a header and no edges.{hint}")
        self.table, self.header, self.start = table, header, start
        rows = [row + [""] * table.width for row in table.sample(start, 60_000)]
        self.cells = list(zip(*rows))[: table.width]
        known = {c for column in self.cells for c in column if c.casefold() not in NOBODY}
        value = {cell: amount(cell) if is_number(cell) else cell for cell in known}
        self.values = [list(map(value.get, column)) for column in self.cells]
        self.sets = [set(column) - {None} for column in self.values]
        self.size = len(rows)

    def numbers(self, j: int) -> list[float]:
        """Return a column's numbers, or none if more than a tenth of it is words."""
        found = [x for x in self.values[j] if isinstance(x, float)]
        return found if len(found) > 0.9 * (self.size - self.values[j].count(None)) else []

    def shared(self, i: int, j: int) -> float:
        """Return the share of two columns' names that are in both."""
        return len(self.sets[i] & self.sets[j]) / max(len(self.sets[i] | self.sets[j]), 1)

    def loops(self, i: int, j: int) -> float:
        """Return the share of rows in which two columns agree."""
        return sum(x == y is not None for x, y in zip(self.values[i], self.values[j])) / self.size

    def is_flags(self, j: int) -> bool:
        """Tell whether a column holds only 0 and 1, or yes and no."""
        return all(amount(str(x)) in (0, 1) for x in self.sets[j])

    def are_possible(self, i: int, j: int) -> bool:
        """Tell whether two columns could hold nodes, rather than flags, measurements or times."""
        both = self.sets[i] | self.sets[j]
        is_measure = any(isinstance(x, float) and x % 1 for x in both) and self.shared(i, j) < 0.3
        are_flags = self.is_flags(i) and self.is_flags(j) and self.size > 2
        return not (is_measure or are_flags or all(CLOCK.match(str(x)) for x in both))

    def are_likely(self, i: int, j: int) -> bool:
        """Tell whether two columns draw on one set of names and differ, as an edge's ends do."""
        is_varied = len(self.sets[i]) > 1 < len(self.sets[j]) and not self.is_flags(j)
        return (
            is_varied
            and self.shared(i, j) > 0
            and self.loops(i, j) < 0.1
            and self.are_possible(i, j)
        )

    def adjacent_ends(self) -> tuple[int, int] | None:
        """Return two neighbouring columns that are like ends, and unlike a matrix's entries."""
        pairs = [(j, j + 1) for j in range(min(self.table.width, 30) - 1)]
        return next((p for p in pairs if self.are_likely(*p) and not self.loops(*p)), None)

    def name(self, j: int) -> Any:
        """Return what to call a column in an argument."""
        return self.header[j] if self.header and self.header.count(self.header[j]) == 1 else j

    def ask(self, parts: Any) -> str:
        """Return the argument that chooses these columns, or these groups of them."""
        groups = [tuple(map(self.name, p if isinstance(p, tuple) else [p])) for p in parts]
        return f"columns={tuple(group if group[1:] else group[0] for group in groups)}"

    def position(self, argument: str, column: Any) -> int:
        """Return the position of a column that the caller named."""
        names, last = self.header or [], max(self.table.width, len(self.header or ())) - 1
        if isinstance(column, str):
            alike = [j for j, name in enumerate(names) if name.lower() == column.strip().lower()]
            found = [j for j in alike if names[j] == column] or alike
        else:
            found = [column] * (_arguments.count(argument, column) <= last)
        if len(found) != 1:
            fault = f"{argument}={column!r} is not one column of {(names or self.table[0])[:12]}"
            raise Unreadable(f"{fault}. Give a name, or a position from 0 to {last}.")
        return int(found[0])

    def parts(self, columns: Any, *sizes: int) -> list[Part]:
        """Return the positions that a ``columns`` argument stands for."""
        parts = [tuple(self.position("columns", column) for column in part) for part in columns]
        if len(parts) not in sizes or len(set(parts) - {()}) < len(parts):
            raise Unreadable(f"columns= needs {' or '.join(map(str, sizes))} different columns.")
        return parts

    def which(self, pairs: Any) -> Unreadable:
        """Ask which columns hold the nodes, and offer only those that could."""
        offered = [p for p in pairs if self.are_likely(*p)] or [
            p for p in pairs[:2] if self.are_possible(*p)
        ]
        ways = " or ".join(dict.fromkeys(map(self.ask, offered[:4]))) or "them as columns="
        return Unreadable(f"which two columns hold the nodes? Give {ways}.")


def choose(sample: Sample, free: list[int], job: Job) -> list[Part]:
    """Return the two ends, among the ``free`` columns: by the header, or else by the values."""
    header, table = sample.header, sample.table
    if len(free) < 2:
        raise Unreadable(f"most rows, such as {table.cite(-1)}, do not name two nodes.")
    ranks = {p: rank for p, rank in headers.pairs(header).items() if set(p) <= set(free)}
    ranks = {p: rank for p, rank in ranks.items() if not free[2:] or sample.are_possible(*p)}
    if ranks:
        return _by_header(sample, [p for p in ranks if ranks[p] == min(ranks.values())], free, job)
    if header and not (free := _line_list(sample, free) or free)[2:] and table.width > 2:
        return [(j,) for j in free]
    if header:
        named = [j for j in free if not headers.is_attribute(header[j])]
        if named[1:] and [name.casefold() for name in header[:2]] != ["id", "name"]:
            free = named
        elif table.width == 2 or not headers.recurs(table, sample.start, table[sample.start][:2]):
            fault = f"its header, {header[:8]}, suggests a table of nodes and not of edges"
            raise Unreadable(f"{fault}. If two columns do hold edges, name them with columns=.")
    return [(j,) for j in (_by_values(sample, free[:12], job) if free[2:] else free)]


def _by_header(sample: Sample, best: list[Any], free: list[int], job: Job) -> list[Part]:
    """Take the best pair of headings, unless it names a node only together with another."""
    pair = min(best, key=lambda pair: sample.loops(*pair))
    homes = {j: (j, j) for j in free if headers.says(sample.name(j), headers.HOME)}
    homes |= {j: p for p in headers.pairs(sample.header, True) for j in p if j in homes}
    for other in [*headers.pairs(sample.header), *homes.values()]:
        both = {x for i, j in zip(pair, other) for x in zip(*(sample.values[k] for k in (i, j)))}
        both = {names for names in both if None not in names}
        if len(both) > 1.15 * len(dict(both)) and (
            other[0] in homes or sample.are_possible(*other)
        ):
            way = sample.ask([tuple(sorted(end)) for end in zip(pair, other)])
            why = f"{sample.name(pair[0])!r} may name a node only with {sample.name(other[0])!r}"
            if other[0] != other[1] and (sample.loops(*pair) or sample.loops(*other) and best[1:]):
                raise Unreadable(f"{why}, since neither tells everyone apart. Give {way}.")
            job.doubts.append(f"{why}: if so, give {way}. If not, give {sample.ask(pair)}.")
    rivals = [p for p in combinations(free[:12], 2) if p != pair and sample.loops(*pair) > 0.3]
    if best[1:] or any(sample.are_likely(*p) and not set(p) & set(pair) for p in rivals):
        raise sample.which(best + rivals)
    return [(j,) for j in pair]


def _line_list(sample: Sample, free: list[int]) -> list[int]:
    """Find the columns of a table of cases that give each case, and who infected it."""
    scores = {}
    for case, source in permutations(free[:60], 2):
        is_named = headers.says(sample.name(source), headers.INFECTOR)
        is_named = is_named and headers.says(sample.name(case), headers.NODE)
        is_key = len(sample.sets[case]) == sample.size
        are_words = sum(isinstance(x, str) for x in sample.sets[case] & sample.sets[source]) > 1
        if (is_named or is_key and are_words) and sample.shared(case, source):
            if sample.loops(case, source) < 0.1 and sample.are_possible(case, source):
                scores[min(case, source), max(case, source)] = 2 * is_named + is_key + are_words
    best = [pair for pair in scores if scores[pair] == max(scores.values())]
    return list(best[0]) if len(best) == 1 else []


def _by_values(sample: Sample, free: list[int], job: Job) -> list[int]:
    """Take the first two columns, unless the first is a time or others are more like nodes."""
    a, b, c = free[:3]
    ab, bc, numbers = sample.shared(a, b), sample.shared(b, c), list(map(sample.numbers, free[:3]))
    kinds = [(bool(column), all(x.is_integer() for x in column)) for column in numbers]
    is_time = all(CLOCK.match(str(x)) for x in sample.sets[a]) and not ab
    if numbers[0] and kinds[1] == kinds[2]:
        is_clear = (
            sample.size >= 20 and len(sample.sets[a]) > 1 and (not sample.loops(b, c) or bc > 0.8)
        )
        is_time = kinds[0] != kinds[1] and bc > ab or _are_ticks(*numbers)
        if is_time or is_clear and bc >= 0.4 and ab < bc / 3:
            if not is_time and sample.are_likely(a, b) and not sample.loops(a, b):
                job.doubts.append(f"If the first column is no time, give {sample.ask((a, b))}.")
            return [b, c]
        is_sorted = numbers[0] == sorted(numbers[0]) and not sample.loops(b, c)
        is_rival = bc > ab or bc > max(0.5, 0.8 * ab)
        if (
            bc >= 0.4
            and ab < bc / 3
            or is_rival
            and (is_sorted or sample.loops(a, b) > sample.loops(b, c))
        ):
            raise sample.which([(a, b), (b, c)])
    if is_time:
        return _by_values(sample, free[1:], job) if free[3:] else [b, c]
    for size in (3, 2) if not ab and not numbers[0] else ():
        u, v = tuple(free[:size]), tuple(free[size : 2 * size])
        if len(v) == size and all(map(sample.shared, u, v)):
            raise Unreadable(f"each name seems to take {size} cells. Give {sample.ask([u, v])}.")
    pairs = sorted(combinations(free, 2), key=lambda pair: -sample.shared(*pair))
    rivals = [
        p for p in pairs if p != (a, b) and sample.shared(*p) > 0.7 * ab and sample.are_likely(*p)
    ]
    is_beaten = any(
        sample.shared(*p) >= max(0.2, 5 * ab) and ({a, b} & set(p) or not ab) for p in rivals
    )
    is_unlike = not ab and (kinds[0][0] != kinds[1][0] or not numbers[2] and sample.size > 3)
    if is_beaten or is_unlike or sample.is_flags(b) and not sample.are_possible(a, b):
        raise sample.which([(a, b), (b, c), *rivals])
    for pair in [p for p in rivals if not sample.loops(*p) and (sample.size > 9 or not numbers[2])][
        :1
    ]:
        job.doubts.append(
            f"Other columns could be the nodes: give {sample.ask((a, b))} or {sample.ask(pair)}."
        )
    return [a, b]


def _are_ticks(t: list[float], i: list[float], j: list[float]) -> bool:
    """Recognise seconds since 1970, and SocioPatterns' ticks, ahead of two columns of nodes."""
    ends, times = {*i, *j}, set(t)
    if min(t) >= 1e8 and max(t) < 1e13 and max(ends, default=0) < min(t) / 100:
        return True
    if ends and all(x % 10 == 0 for x in i) or any((x - t[0]) % _TICK for x in times):
        return False
    if len(times) >= 5 or len(times) >= 3 and t[0] % _TICK == 0 and t == sorted(t):
        return True
    return len(times) > 1 and not times & ends and bool(set(i) & set(j) or not ends)
