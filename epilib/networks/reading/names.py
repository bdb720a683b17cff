"""From cells to labels: who is nobody, which names are numbers, and which look like mistakes."""

import re
import unicodedata
from collections.abc import Callable

import numpy as np
import pandas as pd

from epilib.networks.reading.cells import ERRORS, NOBODY, amount, is_number, shown
from epilib.networks.reading.job import Job, Links, Unreadable
from epilib.networks.reading.table import Table

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,14})([.,]0+)?|-?\d(\.\d+)?[eE]\+(0\d|1[0-4])")
_ORNAMENT = re.compile(r"[\u0300-\u036f'’`]|(?<!\d)[\s.,_–-]|[\s.,_–-](?!\d)")


def blank_out(table: Table, pairs: np.ndarray, rows: np.ndarray, key: int | None, job: Job) -> None:
    """Empty the cells that mean nobody. ``key`` is the end, if any, that lists everyone."""

    def line(name: str) -> str:
        return f"line {table.numbers[rows[np.argmax((pairs == name).any(axis=1))]]}"

    names = [name for name in pd.unique(pairs.ravel()) if name and not job.is_missing(name)]
    for name in names:
        if name in ERRORS or "\n" in name or table.separator == " " and re.match('"[^"]*$', name):
            way = f" If it means nobody, give {job.also_missing([name])}." * (name in ERRORS[:-1])
            raise Unreadable(f"{line(name)} has {shown(name)} in place of a name. Mend it.{way}")
    words = [x for x in names if x.lower() in NOBODY and x != "Nan" and job.missing != []]
    real = [name for name in names if name not in words]
    suspects = [] if job.missing == [] else _strays(real, None if key is None else pairs[:, key])
    first = [(name, table.lines[i]) for pair, i in zip(pairs[:99], rows) for name in pair if name]
    are_quoted = all(f'"{name}"' in text or name in words for name, text in first)  # As R writes.
    for word in words:
        is_word, where = pairs == word, f"{word!r} on {line(word)}"
        is_bare = is_word & [[are_quoted and f'"{word}"' not in table.lines[i]] for i in rows]
        is_unlike = len({re.sub(r"\d+", "0", name) for name in real}) == 1 < len(real)
        if is_bare.any() or all(map(is_number, real)):
            job.notes.append(f"{where} means nobody.")
        elif is_unlike or key is not None and not is_word[:, key].any():
            job.doubts.append(f"Took {where} as nobody. If it is a name, give missing=[].")
        else:
            suspects.append(word)
            continue
        pairs[is_bare if is_bare.any() else is_word] = ""
    if suspects:
        listed = " and ".join(f"{shown(name)} on {line(name)}" for name in suspects[:5])
        ways = f"{job.also_missing(suspects[:20])} if it means nobody, or missing=[] if not"
        job.doubts.append(f"Took {listed} as a name. Give {ways}.")


def _strays(names: list[str], everyone: np.ndarray | None) -> list[str]:
    """Return a few words or negative codes among numbered nodes, and a 999 or 0 that stands out."""
    odd = [name for name in names if not name.removesuffix(".0").isdecimal()]
    if len(odd) > max(len(names) / 10, min(2, len(names) / 3)):
        odd = [name for name in odd if re.fullmatch(r"-\d+(\.0)?", name)]
        odd *= len(odd) <= min(3, len(names) / 2)
    *others, longest = sorted(["", *names], key=len)
    if re.fullmatch(r"999+(\.0)?", longest) and len(longest) > len(others[-1]):
        odd.append(longest)
    zeros = {"0", "0.0"}.intersection(names)
    return odd + sorted(zeros.difference(everyone) if everyone is not None else ())


def labelled(links: Links, job: Job, is_list: bool) -> tuple[Links, np.ndarray]:
    """Leave out nobody's links, and turn names into labels. Also mark the links that were kept."""
    links, kept = _renamed(links, lambda name: "" if job.is_missing(name) else name)
    if is_list and not "".join(links.names).isdecimal() and all(map(_WHOLE.fullmatch, links.names)):
        # numpy, pandas and R write a whole column's 7 as 7.0 or 7.000e+00.
        is_float = np.array([bool(re.fullmatch(r"-?\d+[.,]0+", name)) for name in links.names])
        is_mixed = any(0 < is_float[end].sum() < len(end) for end in (links.u, links.v))
        if not is_mixed and all(amount(name).is_integer() for name in links.names):
            links = _renamed(links, lambda name: str(int(amount(name))))[0]
    if all(map(_INTEGER.fullmatch, links.names)):
        return links._replace(names=list(map(int, links.names))), kept
    seen: dict[str, str] = {}
    for name in links.names:
        gist = _ORNAMENT.sub("", unicodedata.normalize("NFKD", name).casefold()) or name
        if (other := seen.setdefault(re.sub(r"^(\d+)\.0$", r"\1", gist), name)) != name:
            job.doubts.append(f"{shown(other)} and {shown(name)} were kept as different nodes.")
            break
    return links, kept


def _renamed(links: Links, rename: Callable[[str], str]) -> tuple[Links, np.ndarray]:
    """Merge the nodes that get one name, and drop those that get none."""
    new, names = pd.factorize(np.array([rename(str(name)) or None for name in links.names], object))
    kept = (new[links.u] >= 0) & (new[links.v] >= 0)
    weights = None if links.weights is None else links.weights[kept]
    return Links(links.form, names.tolist(), new[links.u[kept]], new[links.v[kept]], weights), kept
