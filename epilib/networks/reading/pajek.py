"""Pajek and UCINET DL files. networkx would merge vertices of one label, and skip *Edgeslist."""

import re
from typing import Any

from epilib.networks.reading import plain
from epilib.networks.reading.job import MAX_NODES, Job, Links, Unreadable, within_limit
from epilib.networks.reading.table import words

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_OTHERS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_DL_LABELS = re.compile(r"(?is)(?<!level )labels\s*:(.*?)(?=(?:\w+ +)?labels\s*[:e]|\w+\s*=|\Z)")


def read(form: str, text: str, job: Job) -> Links:
    """Read the one network in a Pajek file or project."""
    names: list[str] = []
    found: list[Any] = []
    section, first_mode, rows = "", 0, 0
    for number, cells in enumerate(map(words, [*text.split("\n"), "*network"]), 1):
        keyword = cells[0].lower() if cells else "%"
        if keyword.startswith(("%", "#")) or keyword == "*vertices" and section in _OTHERS:
            continue
        if keyword == "*vertices" and names:
            raise Unreadable(f"line {number} begins a second network. Save just one.")
        if keyword == "*vertices":
            names = _counting(int(cells[1]))
            first_mode = int(cells[2]) if cells[2:] and cells[2].isdecimal() else 0
        if keyword[:1] == "*" and keyword in ("*network", "*vertices", *_LINKS, *_OTHERS):
            if section == "*matrix" and rows != (needed := first_mode or len(names)):
                raise Unreadable(f"its matrix has {rows:,} of {needed:,} rows. Is it cut short?")
            section, rows = keyword, 0
        elif section == "*vertices":
            names[_vertex(cells[0], names, number)] = cells[:2][-1]
        elif section == "*matrix":
            if len(cells) != len(names) - first_mode:
                raise Unreadable(f"line {number} does not have one entry for each vertex.")
            found += [(rows, j, x, number) for j, x in enumerate(cells, first_mode) if float(x)]
            rows += 1
        elif section in _LINKS:  # A value may follow an edge, and then a letter for its look.
            ends = cells if section.endswith("list") else [*cells, ""][:2]
            is_bare = len(cells) <= len(ends) or cells[2].isalpha() and cells[3:]
            u, *others = [_vertex(cell, names, number) for cell in ends]
            found += [(u, v, "1" if is_bare else cells[2], number) for v in others]
    if len(set(names)) < len(names):
        job.notes.append("Some nodes share a label, so all are named by their numbers.")
        names = _counting(len(names))
    return plain.numbered(form, names, found, job)


def read_dl(form: str, text: str, job: Job) -> Links:
    """Read a full or half matrix, or a list of edges or of neighbours, among one kind of node."""
    head, data = re.split(r"(?i)\bdata\s*:", text, maxsplit=1)
    settings, is_embedded = _DL_LABELS.sub("", head.lower()), "embedded" in head.lower()
    told = dict(re.findall(r"\b(n[mrc]?|format|diagonal)[\s=]+(\w+)", settings))
    shape, size = told.get("format", "fullmatrix"), told.get("n") or told.get("nr", "")
    sides = {"fullmatrix": (-1, 1), "upperhalf": (1,), "lowerhalf": (-1,)}.get(shape, ())
    is_known = sides or re.fullmatch("(edge|node)list1?|[en]l1", shape)
    if not is_known or told.get("nc", size) != size or told.get("nm", "1") != "1":
        raise Unreadable(f"DL files of several matrices or modes are not read ({told}). Try CSV.")
    names, labels = _counting(int(size)), _cells("".join(_DL_LABELS.findall(head)[:1]))
    rows = list(enumerate(map(_cells, data.split("\n")), head.count("\n") + 1))
    cells, found, n = [(cell, line) for line, row in rows for cell in row], [], len(names)
    if sides:
        if is_embedded:  # A row of labels, and then one ahead of each row of numbers.
            labels, cells, step = [cell for cell, _ in cells[:n]], cells[n:], len(cells) // n - 1
            if [cell.lower() for cell, _ in cells[::step]] != [cell.lower() for cell in labels]:
                raise Unreadable("its rows and columns need the same labels, in the same order.")
            del cells[::step]
        sides += (0,) * (told.get("diagonal") != "absent")
        if len(cells) != sum(n * (n - 1) // 2 if side else n for side in sides):
            raise Unreadable(f"its entries do not fill a matrix of {n:,} rows. Is it cut short?")
        places = ((i, j) for i in range(n) for j in range(n) if (j > i) - (j < i) in sides)
        found = [(*place, *cell) for place, cell in zip(places, cells) if float(cell[0])]
    position = {label: i for i, label in enumerate(labels)}
    for line, row in ((line, row) for line, row in rows if row and not sides):
        ends, value = (row[:2], [*row, "1"][2]) if shape[0] == "e" else (row, "1")
        numbers = [str(position.setdefault(x, len(position)) + 1) for x in ends if is_embedded]
        u, *others = (_vertex(cell, names, line) for cell in numbers or ends)
        found += [(u, v, value, line) for v in others]
    if position and len(position) != n:
        raise Unreadable(f"it declares {n:,} nodes, but has {len(position):,} labels.")
    return plain.numbered(form, list(position) or names, found, job)


def _counting(n: int) -> list[str]:
    within_limit(n, MAX_NODES, "nodes")
    return [str(i + 1) for i in range(n)]


def _vertex(cell: str, names: list[str], line: int) -> int:
    if not (cell.isdecimal() and 0 <= (position := int(cell) - 1) < len(names)):
        raise Unreadable(f"line {line} has {cell!r} where it needs one of 1 to {len(names):,}.")
    return position


def _cells(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s,]+)', text)]
