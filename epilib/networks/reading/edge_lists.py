"""Tables with an edge on each row."""

import re
from dataclasses import replace

import numpy as np

from epilib.networks.reading import columns, headers, names, plain
from epilib.networks.reading.cells import EMPTY, amount, is_number
from epilib.networks.reading.columns import Sample
from epilib.networks.reading.job import Job, Links, Unreadable, counted
from epilib.networks.reading.plain import Part
from epilib.networks.reading.table import SEPARATORS, Table


def konect(table: Table) -> str:
    """Return the kind of network that the first line names, if the file is KONECT's."""
    return "".join(re.findall(r"^%\s*(sym|asym|bip)\b", next(iter(table.comments.values()), "")))


def read(sample: Sample, has_two_names: bool, job: Job) -> Links:
    """Read an edge list. One from networkx ``has_two_names`` on each row, however many words."""
    table, is_asked = sample.table, job.weight is not None and job.weight is not True
    taken = [sample.position("weight", job.weight)] if is_asked else []
    free = [j for j in range(table.width) if j not in taken]
    ends = sample.parts(job.columns, 2) if job.columns else None
    if has_two_names and not ends and (free[2:] or table.ragged(0)):
        halves = [tuple(free[: len(free) // 2]), tuple(free[len(free) // 2 :])]
        is_even = not table.ragged(0) and all(map(sample.shared, *halves)) and len(free) % 2 == 0
        way = f"Give {sample.ask(halves)}" if is_even else "Save it again with commas between cells"
        raise Unreadable(f"its names seem to hold blanks, which also separate its cells. {way}.")
    ends = ends or columns.choose(sample, free[:2] if konect(table) else free, job)
    spare = [j for j in range(table.width) if j not in ends[0] + ends[1]]
    if job.weight is True:
        taken = [j for j in spare if headers.is_amount(sample.name(j))] or spare
    if taken[1:] or job.weight is not None and not set(taken) & set(spare):
        raise Unreadable(
            f"which column holds the weights? Give {_weights(sample, taken if taken[1:] else spare)}."
        )
    cells, rows, form = collect(sample, [*ends, *zip(taken)], job)
    links = plain.links(f"an edge list {form}", cells[:, :2])
    if taken:
        given = np.where((cells[:, :2] == "").any(axis=1), "0", cells[:, 2])
        weights = plain.weights(given, lambda i: table.cite(rows[i]), job)
        links = replace(
            links, form=f"{links.form}, weighted by {sample.name(taken[0])!r}", weights=weights
        )
    elif job.layout != "edges" and spare:
        links = _without_zeros(links, sample, spare, rows, job)
    if konect(table) == "bip":
        (left, u), (right, v) = (np.unique(end, return_inverse=True) for end in (links.u, links.v))
        both = plain.two_mode(*([links.names[i] for i in side] for side in (left, right)), job)
        return replace(links, names=both, u=u, v=v + len(left))
    if links.names[5:] and not (
        job.columns or headers.pairs(sample.header) or np.isin(links.u, links.v).any()
    ):
        job.doubts.append(
            f"No name is in both columns. If both are nodes, give {sample.ask(ends)}."
        )
    return links


def _weights(sample: Sample, some: list[int]) -> str:
    return " or ".join(f"weight={sample.name(j)!r}" for j in some[:6]) or "no weight=, as none does"


def collect(sample: Sample, parts: list[Part], job: Job) -> tuple[np.ndarray, np.ndarray, str]:
    """Return the cells of the two ends (blank for nobody) and of other parts, their rows, and how."""
    table, start, header = sample.table, sample.start, sample.header
    repeat = table.lines[start - 1].casefold() if header and start else None  # In joined files.
    rows = start + np.flatnonzero([line.casefold() != repeat for line in table.lines[start:]])
    cells = plain.cells(table, start, parts)[rows - start]
    pairs, (u, v) = cells[:, :2], (sample.name(part[0]) for part in parts[:2])
    is_blank, last = pairs == "", max(parts[0] + parts[1])
    for i in np.flatnonzero(is_blank.any(axis=1)) if "" not in (job.missing or ()) else ():
        is_end = is_blank.sum() == 1 == is_blank[-1, 1] and parts[1][-1] == table.width - 1
        if len(table[rows[i]]) <= last or is_end and not headers.says(v, headers.SOURCE):
            fault = f"{table.cite(rows[i])} does not name two nodes, and may be cut short"
            raise Unreadable(f"{fault}. If the other is nobody, give {job.also_missing([''])}.")
    filled = pairs[~is_blank[:, 0], 0]
    if (
        1 < len(rows) - len(filled)
        and len(set(filled)) == len(filled)
        and pairs[0, 0]
        and not job.missing
    ):
        job.doubts.append("Blanks were read as nobody: give missing=[''], or fill in merged cells.")
    if job.columns is None and not konect(table):
        _check_rows(sample, parts[:2], set(pairs.ravel()), job)
    infects = [
        headers.says(name, "infector infected") and not headers.says(name, "infectee")
        for name in (u, v)
    ]
    names.blank_out(table, pairs, rows, infects.index(False) if sum(infects) == 1 else None, job)
    u, v = (" + ".join(repr(sample.name(j)) for j in part) for part in parts[:2])
    form = f"separated by {SEPARATORS.get(table.separator, repr(table.separator))}"
    if header or table.width > 2:
        form += f", from the columns {u} and {v}" + " (counting from 0)" * (not header)
    return cells, rows, form


def _check_rows(sample: Sample, ends: list[Part], known: set[str], job: Job) -> None:
    """Question the rows that were skipped or differ in length, where that could hide a node."""
    table, are_numbers = sample.table, bool(sample.numbers(ends[0][0]))

    def could_be_node(cell: str) -> bool:
        return cell.isdecimal() if are_numbers else bool(cell) and not is_number(cell)

    if sample.start > bool(sample.header):
        row, place = table[sample.start - 1], table.cite(sample.start - 1)
        if not (sample.header or job.header or row[table.width + 2 :] or are_numbers) and known & {
            *row
        }:
            raise Unreadable(f"{place} may be an edge. Quote its names, or give header=True.")
        job.notes.append(f"Skipped {table.cite(0)}, which is no edge.")
    for number, text in table.comments.items() if job.comments is None and not are_numbers else ():
        if text[1:2].strip() and len(row := table.split(text)) == table.width and known & {*row}:
            job.doubts.append(f"Took line {number} as a comment: if an edge, give comments=''.")
            break
    ragged = table.ragged(sample.start, len(sample.header or ()))
    for row, index in ((table[index], index) for index in ragged):
        lacking = [cell for column in sample.cells[len(row) :] for cell in column[:20]]
        odd = [
            c
            for c in row[table.width :]
            if c and (sample.header or could_be_node(c) or not is_number(c))
        ]
        odd += filter(could_be_node, [] if sample.header else lacking)
        if odd or not all(could_be_node(c) for (j, *_) in ends for c in row[j : j + 1]):
            raise uneven(sample, index, ends)
    if ragged:
        job.notes.append(f"Some rows have more or fewer cells, first {table.cite(ragged[0])}.")


def uneven(sample: Sample, index: int, ends: list[Part]) -> Unreadable:
    """Return the error for a row of the wrong length, with the ways out that could be right."""
    table, advice = sample.table, "Put quotation marks round any name that holds the separator."
    if len(set(sample.cells[0])) == sample.size:
        advice += " If each row is a node and its neighbours, give layout='neighbours'."
    elif sample.are_likely(ends[0][0], ends[1][0]) and (
        sample.numbers(0) or table.separator != " "
    ):
        advice += f" If the other cells are only remarks, give {sample.ask(ends)}."
    return Unreadable(f"{table.cite(index)} does not have the usual {table.width} cells. {advice}")


def _without_zeros(
    links: Links, sample: Sample, spare: list[int], rows: np.ndarray, job: Job
) -> Links:
    """Heed a column with 0 for no link if every pair is listed, and otherwise point it out."""
    n, m = len(links.names), len(rows)
    lists_all = m > 3 and m in (n * n, n * (n - 1), n * (n - 1) // 2, n * (n + 1) // 2)
    lists_all = lists_all and len(np.unique(links.u * n + links.v)) == m
    paired = {j for pair in headers.pairs(sample.header, True) for j in pair}

    def is_zero(cell: str) -> bool:
        return amount(cell) == 0 or lists_all and cell.casefold() in EMPTY

    def may_be_tie(j: int) -> bool:
        numbers, zeros = sample.numbers(j), sum(map(is_zero, sample.cells[j]))
        is_third = spare == [2] and not sample.header and numbers != sorted(numbers)
        is_other = j in paired or sample.header and headers.is_attribute(sample.header[j])
        is_amount = sample.is_flags(j) or numbers and (lists_all or is_third)
        return bool(0 < zeros < sample.size and is_amount and not is_other)

    amounts = [j for j in spare if headers.is_amount(sample.name(j))]
    ties = [j for j in amounts if any(map(is_zero, sample.cells[j]))][:1]
    ties = ties or list(filter(may_be_tie, spare))
    if lists_all and ties[1:]:
        raise Unreadable(
            f"every pair is listed, so which column says who is linked? Give {_weights(sample, ties)}."
        )
    for j in ties[:1] or amounts[:1]:
        cells = plain.cells(sample.table, sample.start, [(j,)])[rows - sample.start, 0]
        unlinked = np.isin(cells, np.array(list(filter(is_zero, set(cells))), dtype=object))
        zeros = f"{counted(int(unlinked.sum()), 'row')} of weight 0 in column {sample.name(j)!r}"
        if lists_all and unlinked.any():
            job.notes.append(f"Every pair is listed, so {zeros} gave no link.")
            return replace(links, u=links.u[~unlinked], v=links.v[~unlinked])
        if unlinked.any():
            ways = f"{_weights(sample, ties or [j])} if 0 means no link, or layout='edges' if not"
            job.doubts.append(f"{zeros} gave links too. Give {ways}.")
    if lists_all and n > 3 and not amounts:
        job.doubts.append(
            "Every pair is listed, and was linked. If that is right, give layout='edges'."
        )
    return links
