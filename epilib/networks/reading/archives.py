"""From a file to its text, through compression and archives, known by their first bytes."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
from itertools import islice
from pathlib import Path
from typing import Any

from epilib.networks.reading import text, workbooks
from epilib.networks.reading.job import MAX_BYTES, Job, Unreadable, damage, within_limit

_STREAMS: Any = {rb"\x1f\x8b": gzip, rb"BZh\d(1AY&SY|\x17rE8P)": bz2, rb"\xfd7zXZ": lzma}
_PAPERWORK = re.compile(r"^(\.|readme|licen[cs]e|citation|meta\.)|\.(html?|md|pdf|png|jpe?g)$")
_NETWORK = re.compile(r"^out\.|edge|links|\.(mtx|net|paj|gml|graphml|gexf)(\.|$)")


def load(path: Path, job: Job) -> str:
    """Return the text of the innermost file. Nothing is written to disk."""
    data, name = _limited(path.open("rb")), path.name
    with damage("it could not be unpacked"):
        for _ in range(5):
            if module := next((m for magic, m in _STREAMS.items() if re.match(magic, data)), None):
                data = _limited(module.open(io.BytesIO(data)))
                name = re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
            elif data[257:263] in (b"ustar\0", b"ustar "):
                with tarfile.open(fileobj=io.BytesIO(data)) as tar:
                    name = _choose([info.name for info in tar if info.isfile()], job)
                    data = _limited(tar.extractfile(name))
            elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                if _is_workbook(archive := zipfile.ZipFile(io.BytesIO(data))):
                    return workbooks.as_text(data, job)
                name = _choose([name for name in archive.namelist() if name[-1:] != "/"], job)
                data = _limited(archive.open(name))
            else:
                if name.lower().endswith(".adjlist") and not (job.layout or job.columns):
                    job.layout = "neighbours"
                return text.decode(data, job)
    raise Unreadable("it is packed more than four times over. Unpack it first.")


def _limited(stream: Any) -> bytes:
    with stream:
        data = b"".join(islice(iter(lambda: stream.read(10**6), b""), MAX_BYTES // 10**6 + 1))
    within_limit(len(data), MAX_BYTES, "bytes once unpacked")
    return data


def _is_workbook(archive: zipfile.ZipFile) -> bool:
    if {"content.xml", "word/document.xml", "xl/workbook.bin"} & set(archive.namelist()):
        raise Unreadable("it is an office document other than xlsx. Save it as xlsx or CSV.")
    if is_workbook := "xl/workbook.xml" in archive.namelist():
        within_limit(sum(x.file_size for x in archive.infolist()), MAX_BYTES, "bytes once unpacked")
    return is_workbook


def _choose(names: list[str], job: Job) -> str:
    """Return the member that was asked for, or the only one that can be the network."""
    short = {name: name.rpartition("/")[2] for name in names}
    likely = [name for name in names if not _PAPERWORK.search(short[name].lower())]
    likely = [name for name in likely if _NETWORK.search(short[name].lower())] or likely
    found = likely if job.member is None else [n for n in names if job.member in (n, short[n])]
    if len(found) != 1:
        ways = " or ".join(f"member={name!r}" for name in (found or likely or names)[:12])
        fault = "which file is the network?" if found else "that file is not in the archive."
        raise Unreadable(f"{fault} Give {ways}." if names else "the archive is empty.")
    job.notes += [f"Took {found[0]!r} from the archive."] * (len(names) > 1)
    return found[0]
