"""The controls of `explore`."""

from collections.abc import Iterable
from numbers import Real
from typing import Any


class Control:
    """Some values to choose among, each with the text that stands for it."""

    def __init__(self, values: Iterable[Any], label: str = "", *, start: Any = None) -> None:
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise TypeError(f"values={values!r} is not a list: give the values to choose among.")
        if isinstance(values, set | frozenset):  # A set's order changes from process to process.
            values = sorted(values, key=None if all(isinstance(v, Real) for v in values) else str)
        self.values = tuple(values)
        self.label = label
        self.texts = tuple(map(_text, self.values))
        if len(self.values) < 2 or len(set(self.texts)) < len(self.texts):
            raise ValueError(f"values={list(self.texts)} is no choice: give two or more, unalike.")
        if start is not None and _text(start) not in self.texts:
            raise ValueError(f"start={start!r} is not on offer: give one of {list(self.texts)}.")
        self.start = 0 if start is None else self.texts.index(_text(start))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.label}: {', '.join(self.texts)})"


class Slider(Control):
    """A slider over ``values``, with a plain-text ``label``, that begins at ``start``.

    Examples
    --------
    >>> Slider([0.5, 1, 2], "β/γ", start=1)
    Slider(β/γ: 0.5, 1, 2)
    """


class Choice(Control):
    """A drop-down list of ``values``, with a plain-text ``label``, that begins at ``start``.

    Examples
    --------
    >>> Choice(["SIR", "SIS"], "model")
    Choice(model: SIR, SIS)
    """


def as_control(name: str, given: Any) -> Control:
    """Return the labelled control that a keyword argument of `explore` stands for."""
    if not isinstance(given, Control):
        values = Control(given).values
        are_numbers = all(isinstance(v, Real) and not isinstance(v, bool) for v in values)
        if are_numbers and list(values) not in (sorted(values), sorted(values, reverse=True)):
            raise ValueError(f"{name}={given!r} is out of order: list every value of the slider.")
        given = Slider(values) if are_numbers else Choice(values)
    return type(given)(given.values, given.label or name, start=given.values[given.start])


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 1000 else f"{value:z.4g}"
    return str(value)
