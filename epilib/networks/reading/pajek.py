"""Pajek's files and UCINET's DL files: a count of nodes, their labels, and then the links.

networkx's Pajek parser merges vertices that share a label, and skips ``*Edgeslist`` in silence.
"""

import re
from itertools import product
from typing import Any

import numpy as np

from epilib.networks.reading import plain
from epilib.networks.reading.job import MAX_NODES, Job, Links, Unreadable, quoted, within_limit
from epilib.networks.reading.table import words

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_OTHERS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(form: str, text: str, job: Job) -> Links:
    """Read the one network in a Pajek file or project."""
    names: list[str] = []
    found: list[Any] = []
    section, first_mode, rows = "", 0, 0
    for number, line in enumerate([*text.split("\n"), "*network"], 1):
        cells = words(line)
        keyword = cells[0].lower() if cells else "%"
        if keyword.startswith(("%", "#")) or keyword == "*vertices" and section in _OTHERS:
            continue
        try:
            if keyword == "*vertices":
                if names:
                    raise Unreadable(f"line {number} begins a second network. Save just one.")
                names = _counting(int(cells[1]))
                first_mode = int(cells[2]) if cells[2:] and cells[2].isdecimal() else 0
            if keyword in ("*network", "*vertices", *_LINKS, *_OTHERS):
                if section == "*matrix" and rows != (needed := first_mode or len(names)):
                    raise Unreadable(
                        f"its matrix has {rows:,} of {needed:,} rows. Is it cut short?"
                    )
                section, rows = keyword, 0
            elif section == "*vertices":
                names[_vertex(cells[0], names)] = cells[1] if cells[1:] else cells[0]
            elif section == "*matrix":
                row = zip(range(first_mode, len(names)), cells, strict=True)
                found += [(rows, j, cell, number) for j, cell in row if float(cell)]
                rows += 1
            elif section in _LINKS:
                u, is_list = _vertex(cells[0], names), section.endswith("list")
                value = "1" if is_list or not cells[2:] or cells[2] in "clwpsaAhkr" else cells[2]
                found += [
                    (u, _vertex(v, names), value, number)
                    for v in (cells[1:] if is_list else [cells[1]])
                ]
        except Unreadable:
            raise
        except (ValueError, IndexError):
            fault = f"line {number}, {quoted(line.strip())}, does not fit the {section} section"
            raise Unreadable(f"{fault} of a file with vertices 1 to {len(names):,}.") from None
    if len(set(names)) < len(names):
        job.notes.append("Some nodes share a label, so all are named by their numbers.")
        names = _counting(len(names))
    return plain.numbered(form, names, found, job)


def _counting(n: int) -> list[str]:
    within_limit(n, MAX_NODES, "nodes")
    return [str(i + 1) for i in range(n)]


def _vertex(cell: str, names: list[str]) -> int:
    if not 1 <= int(cell) <= len(names):
        raise ValueError(f"there is no node {cell}")
    return int(cell) - 1


def read_dl(form: str, text: str, job: Job) -> Links:
    """Read a full or half matrix, or a list of edges or of neighbours, among one kind of node."""
    head, data = re.split(r"(?i)\bdata\s*:", text, maxsplit=1)
    settings = " ".join(re.split(r"[\s,=]+", head.lower()))
    size = re.search(r"\bn (\d+)", settings)
    shape = (re.findall(r"\bformat (\w+)", settings) or ["fullmatrix"])[0]
    halves = {"fullmatrix": np.not_equal, "upperhalf": np.less, "lowerhalf": np.greater}
    if (
        not size
        or shape not in (*halves, "edgelist1", "nodelist1")
        or re.search(r"\bnm (?!1\b)", settings)
    ):
        raise Unreadable("it is a DL file of several matrices or kinds of node. Export it as CSV.")
    names, is_embedded = _counting(int(size[1])), "embedded" in settings
    lists = re.findall(
        r"(?is)(?<!level )labels\s*:(.*?)(?=(?:\w+ +)?labels\s*(?::|embedded)|\Z)", head
    )
    labels, first = [cell for part in lists[:1] for cell in _cells(part)], head.count("\n") + 1
    rows = [(n, _cells(line)) for n, line in enumerate(data.split("\n"), first) if line.strip(" !")]
    found = []
    if shape in halves:
        cells = iter([(n, cell) for n, row in rows for cell in row])
        labels = [next(cells)[1] for _ in names] if is_embedded else labels
        has_diagonal = not re.search(r"diagonal absent", settings)
        for i, j in product(range(len(names)), repeat=2):
            if j == 0 and is_embedded and next(cells, (0, ""))[1] != labels[i]:
                raise Unreadable(f"row {i + 1} of its matrix is not labelled {labels[i]!r}.")
            if halves[shape](i, j) or i == j and has_diagonal:
                n, cell = next(cells, (0, ""))
                found += [(i, j, cell, n)] * bool(cell and float(cell))
        if not cell or next(cells, None):
            raise Unreadable(
                f"its entries do not fill a matrix of {size[1]} rows. Is it cut short?"
            )
    else:
        named = [cell for _, row in rows for cell in (row[:2] if shape == "edgelist1" else row)]
        position = {name: i for i, name in enumerate(dict.fromkeys(labels + named * is_embedded))}
        labels = list(position)
        for n, row in rows:
            u, *others = (
                position[c] if is_embedded else _vertex(c, names)
                for c in (row[:2] if shape == "edgelist1" else row)
            )
            found += [
                (u, v, row[2] if shape == "edgelist1" and row[2:] else "1", n) for v in others
            ]
    if labels and not len(set(labels)) == len(labels) == len(names):
        raise Unreadable(f"it declares {len(names):,} nodes, but has {len(set(labels)):,} labels.")
    return plain.numbered(form, labels or names, found, job)


def _cells(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s,]+)', text)]
