"""From text to rows of cells: comments, separators, quotation marks, and what a cell can mean."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import pandas as pd

from epilib.networks.reading.job import Job, Unreadable, counted, within_limit

Part = tuple[int, ...]  # The columns that together hold one name, or one time.
SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
EMPTY = frozenset(["", "-", ".", "?", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"])
NOBODY = EMPTY | {"--", "\\n", "missing", "nobody", "unk", "unknown", "not known", "imported"}
NO_VALUE = "#FORMULA!"
ERRORS = ("#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", NO_VALUE)
CLOCK = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}(?![.\d])|\d\d?(:\d\d){1,2}(?![:\d])")
_NUMBER = re.compile(r"[-+−]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_ANSWERS = {"true": 1.0, "yes": 1.0, "x": 1.0, "false": 0.0, "no": 0.0}
_BARE = r"(?:\S|(?<=[^\W\d])\xa0(?=[^\W\d]))+"
_WORD = re.compile(rf""""((?:[^"\\]++|\\.|"")*)"(?!\S)|'([^']*)'(?!\S)|({_BARE})""")


class Table:
    """A file's rows, with their line ``numbers``. Guesses split a few, and pandas parses all."""

    def __init__(self, rows: dict[int, str], separator: str, comments: dict[int, str]) -> None:
        self.numbers, self.lines = list(rows), list(rows.values())
        self.separator, self.comments = separator, comments
        self.konect = "".join(re.findall(r"^%\s*(a?sym|bip)\b", next(iter(comments.values()), "")))
        self.margin = self.width = 0  # The empty columns on the left, and the others.

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: int) -> list[str]:
        return self.split(self.lines[index])

    def split(self, line: str) -> list[str]:
        if self.separator == " ":
            return words(line)[self.margin :]
        row = line.split(self.separator)
        if '"' in line:
            row = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        return [cell.strip() for cell in row[self.margin :]]

    def rows(self, start: int = 0) -> Iterator[list[str]]:
        return map(self.split, islice(self.lines, start, None))

    def sample(self, start: int = 0, cells: int = 20_000) -> list[list[str]]:
        """Return rows from ``start`` on: all of a small table, and an even spread of a large."""
        step = 1 + len(self) * max(self.width, 2) // cells
        return [self.split(line) for line in self.lines[start::step]]

    def columns(self, start: int, wanted: Iterable[int]) -> dict[int, np.ndarray]:
        """Return some columns from row ``start`` on. A short row's last cells are blank."""
        lines, gap, used = self.lines[start:], self.separator, {j + self.margin for j in wanted}
        for i, x in enumerate(lines if gap == " " else ()):
            if '"' in x or "'" in x or not x.isascii():  # pandas knows fewer quotes and blanks.
                lines[i] = " ".join('"' + word.replace('"', '""') + '"' for word in words(x))
        text = "\n".join([gap.join(f"c{j}" for j in range(max(used) + 1)), *lines])
        frame = pd.read_csv(
            io.StringIO(text), sep=r"\s+" if gap == " " else gap, usecols=used, index_col=False,
            dtype=object, na_filter=False, skipinitialspace=True, skip_blank_lines=False,
            engine="c" if gap.isascii() else "python",
        )  # fmt: skip
        if len(frame) != len(lines):
            raise Unreadable("a quotation mark is opened and never closed.")
        found = {j - self.margin: frame.pop(f"c{j}").fillna("").tolist() for j in used}
        return {j: np.array([x.strip() for x in found[j]], dtype=object) for j in found}

    def ragged(self, start: int, widest: int = 0) -> list[int]:
        """Return the rows that have too few cells, or more than ``width`` and ``widest``."""
        gap, size = self.separator.strip(" ") or None, self.margin + self.width
        odd = (i for i in range(start, len(self)) if len(self.lines[i].split(gap)) != size)
        last = max(self.width, widest)
        return [i for i in odd if len(row := self[i]) < self.width or any(row[last:])]

    def cite(self, index: int) -> str:
        return f"line {self.numbers[index]} ({shown(self.lines[index].strip())})"


def is_number(cell: str) -> bool:
    return cell.isdecimal() or _NUMBER.fullmatch(cell) is not None


def amount(cell: str) -> float:
    """Return the value of a number, 1 for a yes and 0 for a no, or else NaN."""
    if is_number(cell):
        return float(cell.replace(",", ".").replace("−", "-"))
    return _ANSWERS.get(cell.casefold(), float("nan"))


def entry(cell: str) -> float:
    """Return the `amount` of a cell in a matrix, where an empty one is no link."""
    return 0.0 if cell.casefold() in EMPTY or cell.casefold() == "inf" else amount(cell)


def shown(cell: str) -> str:
    stored = "a formula with no stored value (open the workbook, recalculate and save it)"
    return stored if cell == NO_VALUE else repr(cell[:60])


def words(line: str) -> list[str]:
    """Split at blanks, except within quotation marks, or at a no-break space between letters."""
    if '"' not in line and "'" not in line and "\xa0" not in line:
        return line.split()
    found = _WORD.findall(line)
    return [(a.replace('\\"', '"').replace('""', '"') or b or c).strip() for a, b, c in found]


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
    names = {cell for row in (table.sample(first) if first else ()) for cell in row[:2]}
    for index in range(min(first, 100)):  # A title must be no node, nor an edge of another form.
        title = "".join(table[index])
        halves = [[x.strip() for x in title.split(gap)[:2]] for gap in SEPARATORS if gap in title]
        is_edge = any(names.issuperset(ends) or all(map(is_number, ends)) for ends in halves)
        if is_edge or title in names - {str(len(names)), str(len(table) - first)}:
            raise Unreadable(f"{table.cite(index)} has one cell, unlike the rows below. Mend it.")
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


def _without_comments(text: str, job: Job, separator: str | None) -> Table:
    """Set comments aside, but leave names such as ``#41``, ``C#`` and ``Room #2``."""
    lines = text.split("\n")
    within_limit(max(map(len, lines)), 2_000_000, "characters on one line")
    marks = [mark for mark in ("#%" if job.comments is None else job.comments) if mark in text]
    named = [m for m in marks if job.comments is None and _begins_names(m, text)]
    signs = [re.escape(mark) + r"(?![^\s#%])" * (mark in named) for mark in marks]
    sign = f"(?!{'|'.join(map(re.escape, ERRORS))})(?:{'|'.join(signs) or '(?!)'})"
    is_comment, has_sign = re.compile(rf"\s*{sign}").match, re.compile(sign).search
    comments = {n: x.strip() for n, x in enumerate(lines if marks else (), 1) if is_comment(x)}
    rows = {n: x for n, x in enumerate(lines, 1) if x.strip(' \t,;|"\xa0\f') and n not in comments}
    if not rows:
        raise Unreadable("it has no rows of data." + " Try comments=''." * bool(comments))
    spread = islice(rows.values(), min(len(rows) // 2, 10), None, 1 + len(rows) // 200)
    gap = re.escape(separator := separator or _separator(list(spread)))
    rows = _joined(rows, gap) if '"' in text and separator != " " else rows
    table = Table(rows, separator, comments)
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


def _begins_names(mark: str, text: str) -> bool:
    """Tell whether a row's second cell is like ``#41``, or two rows have two such cells each."""
    name = rf'(?<![^\s,;|"]){mark}(?!N/A|[A-Z/0]+[!?])\w'
    second = re.search(rf'(?m)^[^\s#%][^\s,;|]*(?:(?: [^\n\t,;|]*)?[,;|\t] *| +)"?{name}', text)
    return bool(second or re.findall(rf"(?m)^(?![#%]\s).*?{name}.*?{name}", text)[1:])


def _separator(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "x", line).strip(" ") for line in lines]
    found = [s for s in "\t;,|" if 2 * sum(s in line.rstrip(s) for line in bare) >= len(bare)]
    found = found or [s for s in "\t;,|" if all(s in line for line in bare) and " " not in bare[0]]
    is_even = {s: len({line.count(s) for line in bare}) == 1 for s in "\t;,"}
    ways = ""
    if "\t" in found and not all(re.search(r"[,;] *\t", line) for line in bare):
        spaced = any(" " in c.strip() for line in bare if "\t" in line for c in line.split("\t"))
        if all(is_number(cell) for line in bare for cell in line.split()):  # As KONECT mixes them.
            return " " if spaced or not is_even["\t"] else "\t"
        is_uneven = len({len(line.split()) for line in bare}) > 1
        if is_uneven or not all(re.match(r"[^\d\s]\S* \S+(\t[\d.]+)+$", x) for x in bare):
            return "\t" if is_uneven or spaced or is_even["\t"] else " "
        ways = "separator='\\t' or separator=' '"
    elif ";" in found and "," in found:
        firsts = [line.split(";")[0] for line in bare]
        is_semicolon = all(is_number(cell) or not re.search(r",\S", cell) for cell in firsts)
        if is_even[";"] != is_even[","] or is_semicolon or all(x.count(",") > 1 for x in firsts):
            return ";" if (is_semicolon if is_even[";"] == is_even[","] else is_even[";"]) else ","
        ways = "separator=',' or separator=';'"
    if ways:
        raise Unreadable(f"what separates the cells of {shown(lines[0])}? Give {ways}.")
    decimal_commas = r"([^\s,]+\s+){2}([^\s,]+\s+|-?\d+,\d+\s*)+|(-?\d+(,\d+)?(\s+|$)){3,}"
    if "," in found and all(re.fullmatch(decimal_commas, line + " ") for line in bare):
        return " "
    return next((s for s in found if s != "\t"), " ")


def _joined(rows: dict[int, str], gap: str) -> dict[int, str]:
    """Rejoin the rows in which a quoted cell runs over several lines."""
    closed = re.compile(rf'(?:^|(?<={gap})) *"(?:[^"]|"")*+"')
    rest, joined = iter(rows.items()), {}
    for number, line in rest:
        while line.count('"') % 2 and re.search(rf'(?:^|{gap}) *"', closed.sub("x", line)):
            more = next((text for _, text in islice(rest, 100) if '"' in text), "")
            if not re.match(rf'(?:[^"]|"")*+" *({gap}|$)', more):
                raise Unreadable(f"line {number} opens a quotation mark that is never closed.")
            line += "\n" + more
        joined[number] = line
    return joined
