"""From cells to labels: who is nobody, which names are numbers, and which look like mistakes."""

import re
import unicodedata
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from epilib.networks.reading.job import Job, Links, Unreadable
from epilib.networks.reading.table import ERRORS, NOBODY, Table, amount, is_number, shown

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,14})([.,]0+)?|-?\d(\.\d+)?[eE]\+(0\d|1[0-4])")
_ORNAMENT = re.compile(r"[\u0300-\u036f'’`]|(?<!\d)[\s.,_–-]|[\s.,_–-](?!\d)")


def blank_out(table: Table, pairs: np.ndarray, rows: np.ndarray, key: int | None, job: Job) -> None:
    """Empty the cells that mean nobody. ``key`` is the end, if any, that lists everyone."""

    def line(name: str) -> str:
        return f"line {table.numbers[rows[np.argmax((pairs == name).any(axis=1))]]}"

    for name in (names := [x for x in pd.unique(pairs.ravel()) if x and not job.is_missing(x)]):
        if name in ERRORS or "\n" in name or table.separator == " " and name.rfind('"') == 0:
            way = f" If it means nobody, give {job.also_missing([name])}." * (name in ERRORS[:-1])
            raise Unreadable(f"{line(name)} has {shown(name)} in place of a name. Mend it.{way}")
    words = [x for x in names if x.lower() in NOBODY and x != "Nan" and job.missing != []]
    real = [name for name in names if name not in words]
    suspects = [] if job.missing == [] else _strays(real, () if key is None else pairs[:, key])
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
    if suspects := list(dict.fromkeys(suspects)):
        listed = " and ".join(f"{shown(name)} on {line(name)}" for name in suspects[:3])
        way = f"{job.also_missing(suspects)} if it means nobody, or " * (len(suspects) < 6)
        job.doubts.append(f"Took {listed} as a name. Mend it, or give {way}missing=[] to keep it.")


def _strays(names: list[str], everyone: Any) -> list[str]:
    """Return the few names that are unlike the rest, and those that hold several or a code."""
    words = {x: re.sub(r"^\de\+\d+$|\d+(\.0$)?", "0", x) for x in names if not x.isdecimal()}
    [(usual, _)], known = Counter(words.get(x, "0") for x in names or "0").most_common(1), {*names}
    odd = [name for name in names if words.get(name, "0") != usual and "0" in usual]
    if len(odd) > max(len(names) / 10, min(2, len(names) / 3)):
        odd = [name for name in odd if name[0] == "-" and usual == "0" and len(odd) < 4]
    largest = sorted(float(name) for name in names if words.get(name, "0") == "0")[-2:]
    nines = largest[1:] and largest[1] > 2 * largest[0] and f"{largest[1]:.0f}"
    odd += filter(re.compile(r"(?i:total)|:?---+:?|[\d.]{,9}E\+\d+").fullmatch, words)
    odd += known & {nines, f"{nines}.0"} if re.fullmatch("99+", nines or "") else ()
    odd += sorted(known & {"0", "0.0"} - {*everyone}) if len(everyone) else ()
    return odd + [x for x in words if len(known & {*re.split(r" *[][,;|] *", x)}) > 1]


def labelled(links: Links, job: Job, is_list: bool) -> tuple[Links, np.ndarray]:
    """Leave out nobody's links, and turn names into labels. Also mark the links that were kept."""
    links, kept = _renamed(links, lambda x: None if job.is_missing(x) or is_list > len(x) else x)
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
        if (other := seen.setdefault(re.sub(r"^0*(\d+?)(\.0)?$", r"\1", gist), name)) != name:
            job.doubts.append(f"{shown(other)} and {shown(name)} were kept as different nodes.")
            break
    return links, kept


def _renamed(links: Links, rename: Any) -> tuple[Links, np.ndarray]:
    """Merge the nodes that get one name, and drop those that get none."""
    new, names = pd.factorize(np.array([rename(str(name)) for name in links.names], object))
    kept = (new[links.u] >= 0) & (new[links.v] >= 0)
    weights = None if links.weights is None else links.weights[kept]
    return Links(links.form, names.tolist(), new[links.u[kept]], new[links.v[kept]], weights), kept
