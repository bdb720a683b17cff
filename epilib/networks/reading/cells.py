"""What one cell can mean."""

import re

EMPTY = frozenset(["", "-", ".", "?", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"])
NOBODY = EMPTY | {"--", "\\n", "missing", "nobody", "unk", "unknown", "not known", "imported"}
NO_VALUE = "#FORMULA!"
ERRORS = ("#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", NO_VALUE)
CLOCK = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\d\d?:\d\d")

_NUMBER = re.compile(r"[-+−]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_ANSWERS = {"true": 1.0, "yes": 1.0, "x": 1.0, "false": 0.0, "no": 0.0}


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
    """Return a piece of a file, short enough for a message."""
    stored = "a formula with no stored value (open the workbook, recalculate and save it)"
    return stored if cell == NO_VALUE else repr(cell[:60])
