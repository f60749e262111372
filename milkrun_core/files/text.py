"""Reads a file as text, in whatever encoding it was saved."""

from __future__ import annotations

import codecs
import os
import re
from os import PathLike
from pathlib import Path

from milkrun_core.files import limits
from milkrun_core.model.errors import InputError, suggestion

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 949, 950)),
    *("gb18030", "mac_roman", "cp850"),
)
# As Windows-1252: a run of accents, a sign inside a word, or an accented capital after a small letter.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4}|[A-Za-z][\x82-\x89\x8b\xa1-\xa8\xb9\xb3\xbc-\xbf][a-z]|[a-z][\x8a\x8e\xc0-\xde]"
)
_SAVE_AGAIN = "Save it again as UTF-8 text"


def read_bytes(path: str | PathLike[str], limit: int = limits.FILE_BYTES) -> bytes:
    """A file's content, refused unread if it is past `limit`."""
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe states no size, so it is read only as far as the limit.
            data = b"" if size > limit else file.read(size + 1 if size else min(limit, limits.FILE_BYTES) + 1)
    except FileNotFoundError:
        raise InputError("there is no such file", path, remedy=neighbour(Path(path))) from None
    except IsADirectoryError:
        raise InputError("this is a folder", path, remedy="Name a file in it") from None
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be read: {getattr(error, 'strerror', error)}", path) from None
    if size > limit or (not size and len(data) > min(limit, limits.FILE_BYTES)):
        raise InputError(
            f"the file is larger than the limit of {limit / limits.MEGABYTE:g} MB",
            path,
            remedy="Check that it is the right file, or split the work",
        )
    return data


def read_text(path: str | PathLike[str], limit: int = limits.FILE_BYTES) -> str:
    """A file's text, with no byte-order mark and with `\\n` for every line end."""
    return decode(read_bytes(path, limit), path)[0]


def decode(data: bytes, file: str | PathLike[str] = "") -> tuple[str, list[str]]:
    """The text in `data`, and a note for the user if its encoding had to be guessed."""
    notes = []
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_wide(data)
    if not marked and b"\0" in data:
        raise InputError("this is not a text file", file, remedy=_SAVE_AGAIN)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        encoding = None if marked else _code_page(data)
        if encoding is None:
            line = data.count(b"\n", 0, error.start) + 1
            cause = f"the text is cut off or is not valid {(marked or 'utf-8').upper()}"
            raise InputError(cause, file, f"line {line}", _SAVE_AGAIN) from None
        text = data.decode(encoding)
        word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[max(0, error.start - 20) :])
        notes.append(
            f"{Path(file).name} is not UTF-8 and was read as {encoding}, which gives "
            f"{word[0] if word else ''!r}. If that is wrong, save it as UTF-8."
        )
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def _unmarked_wide(data: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero halves of its ASCII characters."""
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) * 6 < len(data[:2000]) or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _code_page(data: bytes) -> str | None:
    """Western European if that reads like words: detectors are unreliable on a few accents."""
    sample = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][@-~\x80-\xff]*", _around_accents(data)))
    fitting = [name for name in _CODE_PAGES if _decodes(sample, name)]
    if "cp1252" not in fitting or _NOT_WESTERN.search(sample):
        from charset_normalizer import from_bytes

        fitting = [match.encoding for match in from_bytes(sample, cp_isolation=fitting)] + fitting
    return next((name for name in fitting if _decodes(data, name)), None)


def _around_accents(data: bytes) -> bytes:
    """The first lines that are not ASCII, of bounded length."""
    lines = (line[:400] for line in data.splitlines() if not line.isascii())
    return b"\n".join(line for line, _ in zip(lines, range(200), strict=False))


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def neighbour(path: Path) -> str:
    """The remedy for a missing file: the nearest name in its folder."""
    try:
        advice = suggestion(path.name, sorted(entry.name for entry in path.parent.iterdir()))
    except (OSError, ValueError):
        advice = ""
    return advice if advice.startswith("Did") else "Check the path"
