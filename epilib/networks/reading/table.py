"""From text to rows of cells: comments, separators and quotation marks."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from epilib.networks.reading.cells import ERRORS, is_number
from epilib.networks.reading.job import Job, Unreadable, counted, quoted, within_limit

Part = tuple[int, ...]  # The columns that together hold one name, or one time.
SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_BARE = r"(?:\S|(?<=[^\W\d])\xa0(?=[^\W\d]))+"
_WORD = re.compile(rf""""((?:[^"\\]++|\\.|"")*)"(?!\S)|'([^']*)'(?!\S)|({_BARE})""")


@dataclass
class Table:
    """A file's rows, their line ``numbers`` and its ``comments``, past ``margin`` empty columns.

    Guesses split a few rows, one at a time. Whole columns are parsed by pandas.
    """

    lines: list[str]
    numbers: list[int]
    separator: str
    comments: dict[int, str]
    margin: int = 0
    width: int = 0

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: int) -> list[str]:
        return self.split(self.lines[index])

    def split(self, line: str) -> list[str]:
        """Return the cells of one line."""
        if self.separator == " ":
            return words(line)[self.margin :]
        row = line.split(self.separator)
        if '"' in line:
            row = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        return [cell.strip() for cell in row[self.margin :]]

    def rows(self, start: int = 0) -> Iterator[list[str]]:
        """Yield every row from ``start`` on."""
        return map(self.split, islice(self.lines, start, None))

    def sample(self, start: int = 0, cells: int = 20_000) -> list[list[str]]:
        """Return rows from ``start`` on: all of a small table, and an even spread of a large."""
        step = 1 + len(self) * max(self.width, 2) // cells
        return [self.split(line) for line in self.lines[start::step]]

    def columns(self, start: int, wanted: Iterable[int]) -> dict[int, np.ndarray]:
        """Return some columns from row ``start`` on. A short row's last cells are blank."""
        lines, gap, used = self.lines[start:], self.separator, {j + self.margin for j in wanted}
        if gap == " ":  # pandas knows only one kind of quotation mark, and two of blank.
            is_odd = re.compile(r"[\"']|[^\S \t]").search
            lines = [_requoted(line) if is_odd(line) else line for line in lines]
        text = "\n".join([gap.join(f"c{j}" for j in range(max(used) + 1)), *lines])
        frame = pd.read_csv(
            io.StringIO(text), sep=r"\s+" if gap == " " else gap, usecols=used, index_col=False,
            dtype=object, na_filter=False, skipinitialspace=True, skip_blank_lines=False,
            engine="c" if gap.isascii() else "python",
        )  # fmt: skip
        if len(frame) != len(lines):
            raise Unreadable("a quotation mark is opened and never closed.")
        found = {j - self.margin: pd.factorize(frame[f"c{j}"].fillna("")) for j in used}
        return {j: cells.str.strip().to_numpy(object)[at] for j, (at, cells) in found.items()}

    def ragged(self, start: int, widest: int = 0) -> list[int]:
        """Return the rows that have too few cells, or more than ``width`` and ``widest``."""
        gap, size = self.separator.strip(" ") or None, self.margin + self.width
        odd = (i for i in range(start, len(self)) if len(self.lines[i].split(gap)) != size)
        last = max(self.width, widest)
        return [i for i in odd if len(row := self[i]) < self.width or any(row[last:])]

    def cite(self, index: int) -> str:
        """Name a row by its line, for a message."""
        return f"line {self.numbers[index]} ({quoted(self.lines[index].strip())})"


def words(line: str) -> list[str]:
    """Split at blanks, except within quotation marks, or at a no-break space between letters."""
    if '"' not in line and "'" not in line and "\xa0" not in line:
        return line.split()
    found = _WORD.findall(line)
    return [(a.replace('\\"', '"').replace('""', '"') or b or c).strip() for a, b, c in found]


def _requoted(line: str) -> str:
    return " ".join('"' + word.replace('"', '""') + '"' for word in words(line))


def parse(text: str, job: Job, separator: str | None = None) -> Table:
    """Split a text into rows, leaving out blank ones, comments, and titles of one cell."""
    if hint := re.match(r'(?i)"?sep=(.)"?[,;\t]*(?=\n)', text):  # Excel's way to name it.
        separator, text = hint[1], text[hint.end() :]
    table = _without_comments(text, job, job.separator or separator)
    first = next((i for i, row in enumerate(table.rows()) if len(row) - row.count("") > 1), None)
    first = 0 if job.layout == "neighbours" else first
    if first is None:  # A spreadsheet that did not split a CSV file keeps each row in one cell.
        inner = re.sub(r'(?m)^"(.*)"$', lambda row: row[1].replace('""', '"'), text)
        if inner != text or separator:
            return parse(inner, job)
        raise Unreadable(f"{table.cite(0)} and the rest have one column. Try separator=.")
    for index in range(min(first, 100)):
        _check_title(table, index, first)
    if first:
        job.notes.append(f"Skipped {counted(first, 'row')} as a title, from {table.cite(0)}.")
    del table.lines[:first], table.numbers[:first]

    table.width = len(table[-1])  # For now, so that the samples are of a fair size.
    rows = [*islice(table.rows(), 10), *table.sample()]
    filled = [[i for i, cell in enumerate(row) if cell] or [0] for row in rows]
    [(usual, _)] = Counter(map(len, table.sample(min(len(table) // 3, 10)))).most_common(1)
    table.margin = min(columns[0] for columns in filled)
    widest = max(columns[-1] for columns in filled) + 1
    table.width = (widest if job.layout == "neighbours" else min(usual, widest)) - table.margin
    return table


def _check_title(table: Table, index: int, first: int) -> None:
    """Refuse to skip a row of one cell that is really a node, or an edge written another way."""
    title, names = "".join(table[index]), {c for row in table.sample(first) for c in row[:2]}
    is_count = title.isdecimal() and int(title) in (len(names), len(table) - first)
    halves = [[half.strip() for half in title.split(gap)[:2]] for gap in SEPARATORS if gap in title]
    is_edge = any(names.issuperset(ends) or all(map(is_number, ends)) for ends in halves)
    if is_edge or title in names and not is_count:
        raise Unreadable(f"{table.cite(index)} has one cell, unlike the rows below. Mend it.")


def _without_comments(text: str, job: Job, separator: str | None) -> Table:
    """Set comments aside, but leave names such as ``#41``, ``C#`` and ``Room #2``."""
    lines = text.split("\n")
    within_limit(max(map(len, lines)), 2_000_000, "characters on one line")
    marks = [mark for mark in ("#%" if job.comments is None else job.comments) if mark in text]
    signs = [re.escape(m) + r"(?![^\s#%])" * _begins_names(m, text, job) for m in marks]
    sign = f"(?!{'|'.join(map(re.escape, ERRORS))})(?:{'|'.join(signs) or '(?!)'})"
    is_comment, has_sign = re.compile(rf"\s*{sign}").match, re.compile(sign).search
    comments = {n: x.strip() for n, x in enumerate(lines if marks else (), 1) if is_comment(x)}
    numbers = [n for n, x in enumerate(lines, 1) if x.strip(' \t,;|"\xa0\f') and n not in comments]
    if not numbers:
        raise Unreadable("it has no rows of data." + " Try comments=''." * bool(comments))
    lines = [lines[n - 1] for n in numbers]
    separator = separator or _separator(lines[min(len(lines) // 2, 10) :: 1 + len(lines) // 200])
    table, gap = Table(lines, numbers, separator, comments), re.escape(separator)
    if '"' in text and separator != " ":
        _join_quoted(table)
    # A comment may follow two cells. Where blanks don't separate, it follows a number or a blank.
    last = rf'\s*[\d.]+(?=\s+{sign})|(\s*"[^"]*"|[^"{gap}]+?)(?=\s+{sign}\s+\D)'
    row = rf'((?>\s*"[^"]*"|[^"{gap}]*){gap})+?({last})'
    if separator == " ":
        row = rf'\s*("[^"]*"|\S+)(\s+("[^"]*"|\S+))+?(?=\s+{sign})'
    for index, line in enumerate(table.lines if marks else ()):
        if has_sign(line) and (kept := re.match(row, line)) and kept[0].count('"') % 2 == 0:
            table.lines[index] = kept[0]
            job.notes.append("Comments were cut from the ends of rows.")
    return table


def _begins_names(mark: str, text: str, job: Job) -> bool:
    """Tell whether a row's second cell, or a later one between separators, is like ``#41``."""
    before = r'(?:\S+ +|(?![#%]\s)[^\n]*?[,;|\t] *)"?'
    rows = re.findall(rf"(?m)^ *(?=(.)){before}{re.escape(mark)}\w[^\s!?/]*(?![^\s])", text)
    return job.comments is None and (len(rows) > 1 or any(first != mark for first in rows))


def _separator(lines: list[str]) -> str:
    """Return the separator that most of these lines use."""
    bare = [re.sub(r'"[^"]*"', "x", line).strip(" ") for line in lines]
    found = [s for s in "\t;,|" if 2 * sum(s in line.rstrip(s) for line in bare) >= len(bare)]
    found = found or [s for s in "\t;,|" if all(s in line for line in bare) and " " not in bare[0]]
    is_even = {s: len({line.count(s) for line in bare}) == 1 for s in "\t;,"}
    if "\t" in found and not all(re.search(r"[,;] *\t", line) for line in bare):
        spaced = any(" " in cell.strip() for line in bare for cell in line.split("\t"))
        if all(is_number(cell) for line in bare for cell in line.split()):  # As KONECT mixes them.
            return " " if spaced or not is_even["\t"] else "\t"
        if len({len(line.split()) for line in bare}) > 1:
            return "\t"
        if all(re.match(r"[^\d\s]\S* \S+\t[\d.]+(\t|$)", line) for line in bare):
            raise _either("\t", " ", lines[0])
        spaced = any(" " in c.strip() for line in bare if "\t" in line for c in line.split("\t"))
        return "\t" if spaced or is_even["\t"] else " "
    if ";" in found and "," in found:
        firsts = [line.split(";")[0] for line in bare]
        is_semicolon = all(is_number(cell) or not re.search(r",\S", cell) for cell in firsts)
        if is_even[";"] != is_even[","]:
            return ";" if is_even[";"] else ","
        if not is_semicolon and not all(cell.count(",") > 1 for cell in firsts):
            raise _either(",", ";", lines[0])
        return ";" if is_semicolon else ","
    decimal_commas = r"([^\s,]+\s+){2}([^\s,]+\s+|-?\d+,\d+\s*)+|(-?\d+(,\d+)?(\s+|$)){3,}"
    if "," in found and all(re.fullmatch(decimal_commas, line + " ") for line in bare):
        return " "
    return next((s for s in found if s != "\t"), " ")


def _either(one: str, other: str, line: str) -> Unreadable:
    ways = f"separator={one!r} or separator={other!r}"
    return Unreadable(f"what separates the cells of {quoted(line)}? Give {ways}.")


def _join_quoted(table: Table) -> None:
    """Rejoin the rows in which a quoted cell runs over several lines."""
    gap = re.escape(table.separator)
    closed = re.compile(rf'(?:^|(?<={gap})) *"(?:[^"]|"")*+"')
    rest, table.lines, table.numbers = zip(table.lines, table.numbers), [], []
    for line, number in rest:
        while line.count('"') % 2 and re.search(rf'(?:^|{gap}) *"', closed.sub("x", line)):
            more = next((text for text, _ in islice(rest, 100) if '"' in text), "")
            if not re.match(rf'(?:[^"]|"")*+" *({gap}|$)', more):
                raise Unreadable(f"line {number} opens a quotation mark that is never closed.")
            line += "\n" + more
        table.lines.append(line)
        table.numbers.append(number)
