"""From bytes to text with plain line ends."""

import codecs
import re
import unicodedata

from epilib.networks.reading.job import MAX_ROWS, Job, Unreadable, quoted, within_limit

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # Before UTF-16, whose mark it begins with.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp950", "cp949"]
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"%PDF": "a PDF document",
    b"\x93NUMPY": "a numpy array",
    b"MATLAB ": "a MATLAB file",
    b"PAR1\x15": "a Parquet file",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"\x28\xb5\x2f\xfd": "compressed by Zstandard",
}


def decode(data: bytes, job: Job) -> str:
    """Return the file's text, every line ending in a line feed."""
    for magic, kind in _FOREIGN.items():
        if data.startswith(magic):
            raise Unreadable(f"it is {kind}, which is not supported. Save it as xlsx or CSV.")
    encoding = job.encoding or _marked(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise Unreadable(f"encoding={encoding!r} is unknown: try 'cp1252'.") from None
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding or "utf-8", "replace")
        if encoding or _is_mostly_utf8(data):
            line = _line_feeds(before).count("\n") + 1
            raise Unreadable(
                f"line {line} is not valid {encoding or 'utf-8'}. Mend it, or give encoding=."
            ) from None
        text = _from_code_page(data, job)
    text = _line_feeds(text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a"))
    if control := re.search(r"[\0-\x08\x0e-\x1a]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise Unreadable(f"line {line} holds binary data. If the file is text, give encoding=.")
    within_limit(text.count("\n"), MAX_ROWS, "lines")
    return unicodedata.normalize("NFC", text)  # A Mac may store an accent apart from its letter.


def _is_mostly_utf8(data: bytes) -> bool:
    """Recognise damaged UTF-8, whose sound accents a code page would all misspell."""
    wide = re.findall(r"[^\0-\x7f]", data[:1_000_000].decode("utf-8", "replace"))
    damaged = wide.count("\ufffd")
    return len(wide) - damaged > max(2, 2 * damaged)


def _line_feeds(text: str) -> str:
    # The first of these is what Python's csv module leaves on Windows without newline="".
    for ending in "\r\r\n", "\r\n", "\r", "\u2028", "\x85":
        text = text.replace(ending, "\n")
    return text


def _marked(data: bytes) -> str | None:
    """Return the encoding that the file itself shows, if any."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + min(len(data), 2000) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    return declared[1].decode() if declared and declared[1][:3].lower() != b"utf" else None


def _from_code_page(data: bytes, job: Job) -> str:
    """Decode by the likeliest code page. A wrong one misspells names, but moves no link."""
    words = [word for word in re.split(rb"[\s,;\"]+", data[:1_000_000]) if not word.isascii()]
    sample = b" ".join(words[:2000])
    # In the Latin alphabet accents stand among plain letters; other scripts come in runs.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}|(?:[\x80-\xff].){3,}", sample)))
    encodings = sorted(_LATIN, key=lambda name: _oddities(sample.decode(name, "replace")))
    if in_runs > 0.6 * len(sample):
        from charset_normalizer import from_bytes

        guesses = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS)
        encodings = [guess.encoding for guess in guesses] + encodings
    for encoding in encodings:  # The last resort, cp850, gives every byte a meaning.
        try:
            text = data.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    example = quoted(words[0].decode(encoding, "replace")) if words else "an accent"
    job.doubts.append(f"The text is not UTF-8. If {example} is right, give encoding={encoding!r}.")
    return text


def _oddities(text: str) -> int:
    """Count what names seldom hold: symbols, quotation marks and capitals within a word."""
    return sum(
        (a.islower() and b.isupper()) if b.isalpha() else b not in "’–—\xa0°€"
        for a, b in zip(" " + text, text)
        if not b.isascii()
    )
