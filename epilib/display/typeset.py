"""Tables and equations."""

from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from typing import Any

import numpy as np

from epilib.display import output
from epilib.estimates import Estimate


def equation(*sides: Any) -> output.Output:
    """Typeset ``sides`` joined by equals signs. Each is a sympy expression or a string of LaTeX.

    Examples
    --------
    >>> from epilib.symbols import beta, gamma
    >>> equation(r"\\tau", beta / (beta + gamma))
    \\tau = beta/(beta + gamma)
    """
    import sympy

    latex = " = ".join(side if isinstance(side, str) else sympy.latex(side) for side in sides)
    return output.Output(" = ".join(map(str, sides)), {"text/latex": rf"$\displaystyle {latex}$"})


def table(
    rows: Iterable[Any], headers: Iterable[Any] | None = None, *, digits: int = 4
) -> output.Output:
    """Lay out a table.

    Parameters
    ----------
    rows : list of lists, list of dicts, dict, DataFrame or Series
        Sympy expressions and fractions are typeset, floats rounded, and a `sketch` drawn. Strings
        stay plain text, so a node's name is safe: for LaTeX in a cell, use `equation`.
        A dict holds whole columns, or one value for each row. A pandas index is shown unless it
        has no name and runs 0, 1, 2, ...
    headers : list of str, optional
        The columns' names. Maths goes between dollar signs. If the columns have names already,
        these are the default, and ``headers`` either picks some of them or renames them all.
    digits : int
        The significant digits of a float.

    Examples
    --------
    >>> table([["measles", 15.0], ["influenza", 1.2812345]], ["disease", "R₀"])
    disease    R₀
    measles    15
    influenza  1.281
    >>> import pandas as pd
    >>> table(pd.DataFrame({"cases": [12, 3]}, index=["pupils", "staff"]))
            cases
    pupils  12
    staff   3
    """
    if headers is not None:
        headers = _entries("headers", headers)
    rows, headers = _rows_and_headers(rows, headers)
    headers = [" ".join(map(str, h)).strip() if isinstance(h, tuple) else str(h) for h in headers]
    cells = [[_cell(value, digits) for value in _entries("a row", row)] for row in rows]
    for number, row in enumerate(cells):
        if len(row) != len(headers):
            raise ValueError(
                f"rows[{number}] has {len(row)} entries: give one for each of {list(headers)}."
            )
    texts = [list(headers), *([text for text, _ in row] for row in cells)]
    widths = [max(map(len, column)) for column in zip(*texts)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in texts]
    head = "".join(f'<th scope="col">{output.prose(h)}</th>' if h else "<td></td>" for h in headers)
    body = "".join(f"<tr>{''.join(f'<td>{html}</td>' for _, html in row)}</tr>" for row in cells)
    html = (
        '<div class="epilib" style="overflow-x:auto" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )
    return output.Output("\n".join(lines), {"text/html": html})


def _is_single(value: Any) -> bool:
    if isinstance(value, Estimate):
        return not np.ndim(value.mean)
    return isinstance(value, str | bytes) or not np.iterable(value)


def _entries(name: str, given: Any) -> list[Any]:
    """Return the cells of one line of a table. A string is one cell."""
    if isinstance(given, set | frozenset) or (name == "a row" and isinstance(given, Mapping)):
        raise TypeError(f"{name} is a {type(given).__name__}: give a list, in the columns' order.")
    return [given] if _is_single(given) else list(given)


def _rows_and_headers(rows: Any, headers: list[Any] | None) -> tuple[Iterable[Any], list[Any]]:
    """Return any kind of ``rows`` as plain rows, with a header for each column."""
    import pandas as pd

    if isinstance(rows, Mapping) and not isinstance(rows, Set):  # graph.edges is both, and rows.
        if all(map(_is_single, rows.values())):
            return rows.items(), headers or ["", ""]
        if not all(header in rows for header in headers or []):
            raise ValueError(
                "headers are not the keys of rows, so its values could be rows or columns: give "
                "[[key, *values] for key, values in rows.items()], or pandas.DataFrame(rows)."
            )
        rows = pd.DataFrame(dict(rows), dtype=object)
    elif isinstance(rows, pd.Series) and all(map(_is_single, rows)):
        rows = rows.to_frame("" if rows.name is None else rows.name)
    elif not isinstance(rows, pd.DataFrame):
        rows = [rows] if isinstance(rows, str) else list(rows)
        if not rows or not all(isinstance(row, Mapping | pd.Series) for row in rows):
            if headers is None:
                raise TypeError("headers is missing: give a name for each column.")
            return rows, headers
        rows = pd.DataFrame([dict(row) for row in rows], dtype=object)
    return _unframed(rows, list(rows) if headers is None else headers)


def _unframed(frame: Any, headers: list[Any]) -> tuple[Iterable[Any], list[Any]]:
    """Return the rows of a DataFrame, led by its index if that says anything, and the headers."""
    picked = [name for name in frame.index.names if name in headers and name not in frame]
    if picked and all(header in [*picked, *frame] for header in headers):
        frame = frame.reset_index(picked)
    if headers != list(frame) and all(header in list(frame) for header in headers):
        frame = frame[headers]
    names = ["" if name is None else name for name in frame.index.names]
    if len(headers) == frame.shape[1]:
        if names == [""] and list(frame.index) == list(range(len(frame))):
            return frame.itertuples(index=False), headers
        headers = names + headers
    elif len(headers) != len(names) + frame.shape[1]:
        raise ValueError(f"headers={headers} does not fit: give one for each of {list(frame)}.")
    labels = frame.index if len(names) > 1 else zip(frame.index)
    return [(*a, *b) for a, b in zip(labels, frame.itertuples(index=False))], headers


def _cell(value: Any, digits: int) -> tuple[str, str]:
    """Return a value as text and as HTML."""
    if isinstance(value, output.Output):
        return value.text, value.rich.get("text/html") or output.prose(value.rich["text/latex"])
    if isinstance(value, Fraction) or hasattr(value, "free_symbols"):
        import sympy

        return str(value), output.maths(r"\displaystyle " + sympy.latex(sympy.sympify(value)))
    if isinstance(value, float | np.floating):
        is_large = 10**digits <= abs(float(value)) < 1e12
        text = f"{value:,.0f}" if is_large else f"{value:z.{digits}g}".replace("inf", "∞")
    else:
        text = str(value)
    if isinstance(value, Estimate):
        return text, f'<span style="white-space:nowrap">{text}</span>'
    return text, output.plain(text)
