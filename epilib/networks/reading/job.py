"""What the stages of reading share: the options, the limits and the findings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from epilib import _arguments

MAX_BYTES = 250_000_000
MAX_ROWS = 20_000_000
MAX_NODES = 10_000_000


class Unreadable(ValueError):
    """A fault, or two plausible readings, in words that follow the file's name."""


@dataclass
class Job:
    """The caller's options, and what there will be to say: plain ``notes``, and ``doubts``."""

    weight: Any
    layout: str | None
    columns: Any  # Becomes a tuple of columns for each thing that it names.
    missing: Any = None  # Becomes a list of strings.
    header: bool | None = None
    separator: str | None = None
    comments: str | None = None
    encoding: str | None = None
    member: str | None = None
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not isinstance(self.header, bool | None):
            raise TypeError(f"header={self.header!r} is not True or False: give one, or none.")
        for name in "separator", "comments", "encoding", "member", "sheet":
            if not isinstance(getattr(self, name), str | None):
                raise TypeError(f"{name}={getattr(self, name)!r} is not text: give a string.")
        if self.layout is not None:
            _arguments.option("layout", self.layout, ("edges", "matrix", "two-mode", "neighbours"))
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise ValueError(f"separator={self.separator!r} cannot be used: give one such as ','.")
        if self.missing is not None:
            self.missing = [str(cell).strip() for cell in _several(self.missing)]
        if self.columns is not None:
            if isinstance(self.columns, set | dict) or not _several(self.columns)[1:]:
                raise TypeError(f"columns={self.columns!r} is no list of columns: try (0, 1).")
            if self.layout in ("matrix", "two-mode"):
                raise ValueError(f"columns= is for lists: leave out it or layout={self.layout!r}.")
            self.columns = tuple(map(_several, self.columns))

    def is_missing(self, cell: str) -> bool:
        """Tell whether the caller said that this cell means nobody."""
        return bool(self.missing) and not {cell, cell.removesuffix(".0")}.isdisjoint(self.missing)

    def also_missing(self, cells: Iterable[str]) -> str:
        """Return the argument that would leave these cells out too."""
        return f"missing={[*(self.missing or ()), *cells]}"


def _several(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


@dataclass(frozen=True)
class Links:
    """A file's links as listed, from position ``u[e]`` to ``v[e]`` in ``names``."""

    form: str
    names: Sequence[Any]
    u: np.ndarray
    v: np.ndarray
    weights: np.ndarray | None = None


def within_limit(amount: int, limit: int, unit: str) -> None:
    """Refuse an ``amount`` beyond its limit."""
    if amount > limit:
        raise Unreadable(f"it passes the limit of {limit:,} {unit}. Use Network.from_edges.")


def counted(number: int, noun: str) -> str:
    """Return, for instance, ``1 row`` or ``1,200 rows``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(text: str) -> str:
    """Return a piece of a file, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
