"""What the stages of reading share: the options, the limits and the findings."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from epilib import _arguments

MAX_BYTES, MAX_ROWS, MAX_NODES = 250_000_000, 20_000_000, 10_000_000


class Unreadable(ValueError):
    """A fault, or two plausible readings, in words that follow the file's name."""


class Links(NamedTuple):
    """A file's links as listed, from position ``u[e]`` to ``v[e]`` in ``names``."""

    form: str
    names: Sequence[Any]
    u: np.ndarray
    v: np.ndarray
    weights: np.ndarray | None = None


@dataclass
class Job:
    """The caller's options, and what there will be to say: plain ``notes``, and ``doubts``."""

    columns: Any  # Becomes a tuple of columns for each thing that it names.
    weight: Any = None
    layout: str | None = None
    missing: Any = None  # Becomes a list of strings.
    header: bool | None = None
    separator: str | None = None
    comments: str | None = None
    encoding: str | None = None
    member: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        self.notes, self.doubts = list[str](), list[str]()
        for name in "header", "separator", "comments", "encoding", "member", "sheet":
            if not isinstance(given := getattr(self, name), kind := Job.__annotations__[name]):
                raise TypeError(f"{name}={given!r} is of the wrong type: give a {kind}.")
        layouts = ("edges", "neighbours", "matrix", "two-mode")[: 4 if self.columns is None else 2]
        _arguments.option("layout", "edges" if self.layout is None else self.layout, layouts)
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise ValueError(f"separator={self.separator!r} cannot be used: give one such as ','.")
        if self.missing is not None:
            self.missing = [str(cell).strip() for cell in _several(self.missing)]
        if self.columns is not None:
            if isinstance(self.columns, str | set | dict) or not isinstance(self.columns, Iterable):
                raise TypeError(f"columns={self.columns!r} is no list of columns: try (0, 1).")
            self.columns = tuple(map(_several, self.columns)) or [()]

    def is_missing(self, cell: str) -> bool:
        return bool(self.missing) and not {cell, cell.removesuffix(".0")}.isdisjoint(self.missing)

    def also_missing(self, cells: Iterable[str]) -> str:
        return f"missing={[*(self.missing or ()), *cells]}"


def _several(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


@contextmanager
def damage(fault: str) -> Iterator[None]:
    """Blame the file for what a parser raises, since they meet damage with errors of any type."""
    try:
        yield
    except (Unreadable, MemoryError):
        raise
    except Exception as error:
        raise Unreadable(f"{fault} ({type(error).__name__}: {error!s:.200}).") from None


def within_limit(amount: int, limit: int, unit: str) -> None:
    if amount > limit:
        raise Unreadable(f"it passes the limit of {limit:,} {unit}. Use Network.from_edges.")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
