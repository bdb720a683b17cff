"""Excel workbooks, turned into the text of a table."""

import csv
import io
import re
import unicodedata
import warnings
from typing import Any

from epilib.networks.reading.job import MAX_ROWS, Job, Unreadable, damage, within_limit
from epilib.networks.reading.table import NO_VALUE


def as_text(data: bytes, job: Job) -> str:
    """Return the sheet that holds the network as CSV, with a line for each of its rows."""
    from openpyxl import load_workbook

    with damage("it is not a valid xlsx workbook"), warnings.catch_warnings(action="ignore"):
        values, formulas = (load_workbook(io.BytesIO(data), True, data_only=x) for x in (1, 0))
        for sheet in values.worksheets + formulas.worksheets:
            sheet.reset_dimensions()  # Many programs record them wrongly.
        sheet = _choose(values.worksheets, job)
        rows = _rows(sheet, formulas[sheet.title], job)
    filled = (j + 1 for row in rows for j, cell in enumerate(row) if cell)
    width, text = max(filled, default=0), io.StringIO()
    within_limit(width * len(rows), 10 * MAX_ROWS, "cells")
    csv.writer(text, lineterminator="\n").writerows((row + [""] * width)[:width] for row in rows)
    job.separator = job.separator or ("," if width > 1 else None)
    return unicodedata.normalize("NFC", text.getvalue())


def _choose(sheets: list[Any], job: Job) -> Any:
    """Return the sheet that was asked for, or the only one that can be the network."""
    found = [s for s in sheets if job.sheet is None or s.title.casefold() == job.sheet.casefold()]
    for sign in (
        lambda sheet: any(cell is not None for row in sheet.values for cell in row),
        lambda sheet: sheet.sheet_state == "visible",
        lambda sheet: re.search(r"(?i)\b(edges?|edgelist|links|ties|adjacency)\b", sheet.title),
        lambda sheet: any(len(row) - row.count(None) > 1 for row in sheet.values),
    ):
        found = list(filter(sign, found)) or found
    if len(found) != 1:
        ways = " or ".join(f"sheet={sheet.title!r}" for sheet in found or sheets)
        raise Unreadable(f"which sheet is the network? Give {ways}.")
    job.notes.append(f"The table is the sheet {found[0].title!r} of an xlsx workbook.")
    return found[0]


def _rows(values: Any, formulas: Any, job: Job) -> list[list[str]]:
    rows, cells, results = [], 0, set()
    for row, written in zip(values.iter_rows(), formulas.iter_rows()):
        rows.append([_shown(cell, other.data_type == "f") for cell, other in zip(row, written)])
        results |= {cell for cell, other in zip(rows[-1], written) if other.data_type == "f"}
        within_limit(cells := cells + len(row) + 1, MAX_ROWS, "cells")
    if NO_VALUE in results or results == {"0"}:  # Some programs store 0 in place of a result.
        job.doubts.append("Its formulas lack values. Open the workbook, recalculate and save it.")
    return rows


def _shown(cell: Any, is_formula: bool) -> str:
    """Return a cell as Excel shows it: 7 and not 7.0, and 007 under the format 000."""
    if cell.value is None:
        return NO_VALUE if is_formula and cell.data_type == "n" else ""
    if type(cell.value) in (int, float) and float(cell.value).is_integer():
        form = cell.number_format or ""
        return str(int(cell.value)).zfill(0 if form.strip("0") else len(form))
    return re.sub(r"[\r\n]+", " ", str(cell.value)).strip()
