"""Reads a file as text, in whatever encoding it was saved."""

from __future__ import annotations

import codecs
import os
import re
from contextlib import suppress
from itertools import islice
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
_STRAY = re.compile("[\udc80-\udcff]")
_SOUND = re.compile("[^\x00-\x7f\udc80-\udcff]")
_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]*")
_WESTERN = "éèàçêüöäßñáíóúãõôåøæâîëïûù€£°º²³\u2019"
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": "áéíóúýčěřšžůňąćęłńśźżőűăâîşäöü",
    "cp1254": "çğ\u0131öşü\u0307",
    "cp1257": "āčēģīķļņšūžąęėįųõäöü",
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "gb18030", "cp932", "cp950", "cp949"]
_SAVE_AGAIN = "Save it again as UTF-8 text"


def read_bytes(path: str | PathLike[str], limit: int = limits.FILE_BYTES) -> bytes:
    """Return a file's content, refused unread if it is past `limit`."""
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe states no size, so it is read only as far as the limit.
            expected = size or min(limit, limits.FILE_BYTES)
            data = b"" if size > limit else file.read(expected + 1)
    except FileNotFoundError:
        raise InputError("there is no such file", path, remedy=neighbour(Path(path))) from None
    except IsADirectoryError:
        raise InputError("this is a folder", path, remedy="Name a file in it") from None
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be read: {getattr(error, 'strerror', error)}", path) from None
    if size > limit or (not size and len(data) > min(limit, limits.FILE_BYTES)):
        cause = f"the file is larger than the limit of {limit / limits.MEGABYTE:g} MB"
        raise InputError(cause, path, remedy="Check that it is the right file, or split the work")
    return data


def read_text(path: str | PathLike[str], limit: int = limits.FILE_BYTES) -> str:
    """Return a file's text, with no byte-order mark and with `\\n` for every line end."""
    return decode(read_bytes(path, limit), path)[0]


def decode(data: bytes, file: str | PathLike[str] = "") -> tuple[str, list[str]]:
    """Return the text in `data`, and a note for the user if its encoding had to be guessed."""
    notes = []
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_wide(data)
    if not marked and b"\0" in data:
        raise InputError("this is not a text file", file, remedy=_SAVE_AGAIN)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        guess = None if marked not in (None, "utf-8") else _guess(data.removeprefix(codecs.BOM_UTF8))
        if guess is None:
            line = data.count(b"\n", 0, error.start) + 1
            cause = f"the text is cut off or is not valid {(marked or 'utf-8').upper()}"
            raise InputError(cause, file, f"line {line}", _SAVE_AGAIN) from None
        text, encoding = guess
        at = len(data[: error.start].decode(errors="ignore").lstrip("\ufeff"))
        word = re.split(r"\W", text[max(0, at - 20) : at])[-1]
        word += re.findall(r"^.?\w{0,20}", text[at : at + 21])[0]
        notes.append(
            f"{Path(file).name} is not plain UTF-8 and was read as {encoding}, which gives {word!r}. "
            "If that is wrong, save it as UTF-8."
        )
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def _unmarked_wide(data: bytes) -> str | None:
    """Recognise UTF-16 without a mark by the zero halves of its ASCII characters."""
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) * 6 < len(data[:2000]) or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _guess(data: bytes) -> tuple[str, str] | None:
    """Return the text, and how it was read. UTF-8 with a few stray bytes stays UTF-8."""
    escaped = data.decode("utf-8", "surrogateescape")
    sample = escaped[:1_000_000]
    if len(_SOUND.findall(sample)) > 2 * len(_STRAY.findall(sample)):
        mended = _STRAY.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), escaped)
        return mended, "UTF-8 with a few bytes of cp1252"
    page = _code_page(data)
    return None if page is None else (data.decode(page), page)


def _code_page(data: bytes) -> str | None:
    """Guess the code page from the words that are not ASCII, as the numbers of a sheet would drown them.

    charset-normalizer tells the other scripts apart. On a few names it confuses the Latin code pages, so
    those are compared by how many of their letters are usual ones.
    """
    lines = islice((line for line in data.splitlines() if not line.isascii()), 200)
    sample = b" ".join([word for line in lines for word in _WORD.findall(line[:2000])][:400])

    def usual(page: str) -> int:
        words = sample.decode(page, "replace").split()
        letters = "".join(word.lower() if word.istitle() or word.isupper() else word for word in words)
        return sum(map(_LATIN[page].count, letters))

    pages = sorted(_LATIN, key=usual, reverse=True)
    if sum(byte > 127 for byte in sample) > 0.6 * len(sample.replace(b" ", b"")) > 2:
        from charset_normalizer import from_bytes

        matches = from_bytes((sample + b" ") * 10, cp_isolation=_OTHER_SCRIPTS)
        pages[:0] = [match.encoding for match in matches]
    for page in pages:
        with suppress(UnicodeDecodeError):
            data.decode(page)
            return page
    return None


def neighbour(path: Path) -> str:
    """Return the remedy for a missing file: the nearest name in its folder."""
    try:
        advice = suggestion(path.name, sorted(entry.name for entry in path.parent.iterdir()))
    except (OSError, ValueError):
        advice = ""
    return advice if advice.startswith("Did") else "Check the path"
