"""Guesses the code page of text that is not Unicode, by which reading looks most like words.

General detectors need running prose. A sheet of orders has a few names among its numbers.
"""
# ruff: noqa: RUF001

from __future__ import annotations

import re
from itertools import islice, pairwise

_WESTERN = "éèàçêüöäßñáíóúãõôåøæâîëïûù"
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": "áéíóúýčěřšžůňąćęłńśźżőűăâîşäöü",
    "cp1254": "çğıöşüİ",
    "cp1257": "āčēģīķļņšūžąęėįųõäöü",
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHER_ALPHABETS = {
    "cp1251": "оеаинтсрвлкмдпуяыьгзіц",
    "cp1253": "αάοόιίεέτνσςηήυρπκμλ",
    "cp1255": "יוהלארתבמשנםע",
    "cp1256": "اليمونرتبةعدهسق",
    "cp874": "านรอกเงมยลวดทสิีั่้",
}
_EVERYDAY = {
    "gb18030": (b"\xb0\xa1", b"\xd7\xf9"),
    "cp932": (b"\x82\x9f", b"\x98\x72"),
    "cp950": (b"\xa4\x40", b"\xc6\x7e"),
    "cp949": (b"\xb0\xa1", b"\xc8\xfe"),
}
"""The codes of the characters in common use."""
_SIGNS = "\xa0€£°º²³’‘“”„«»–—…·×§"
_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]*")


def likeliest(data: bytes) -> str | None:
    """The code page that reads `data` best; of equals, the more widely used."""
    lines = islice((line for line in data.splitlines() if not line.isascii()), 200)
    words = [word for line in lines for word in _WORD.findall(line[:2000])][:400]
    pages = sorted((*_LATIN, *_OTHER_ALPHABETS, *_EVERYDAY), key=lambda page: -_score(words, page))
    for page in pages:
        try:
            data.decode(page)
        except UnicodeDecodeError:
            continue
        return page
    return None


def _score(words: list[bytes], page: str) -> float:
    """How usual the words are in this code page, each counting by its bytes outside ASCII."""
    total = 0.0
    for raw in words:
        word = raw.decode(page, "replace")
        marks = [_weight(char, page) for char in word if not char.isascii()]
        total += _shape(word, page) * sum(marks) / len(marks) * sum(byte > 127 for byte in raw)
    return round(total, 6)


def _shape(word: str, page: str) -> float:
    """Whether a word is written in one script, and capitalised as words are."""
    letters = "".join(filter(str.isalpha, word))
    foreign = sum(not char.isascii() for char in letters)
    if any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)):
        return 0.2
    if page in _LATIN:
        return 0.2 if foreign == len(letters) > 1 else 1
    return 0.2 if foreign < len(letters) and not set(letters) & set(_WESTERN) else 1


def _weight(char: str, page: str) -> float:
    if page not in _EVERYDAY:
        usual = _LATIN.get(page) or _OTHER_ALPHABETS[page]
        return (
            1 if char in usual or char.lower() in usual else 0.7 if char in _SIGNS else 0.5 * char.isalpha()
        )
    if char in _WESTERN:
        return 0.95
    first, last = _EVERYDAY[page]
    code = char.encode(page, "replace")
    if not first <= code <= last or (page in ("gb18030", "cp949") and code[-1] < 0xA1):
        return 0.3
    if page == "cp949":  # its syllables share their codes with everyday Chinese; the usual ones are simple
        syllable, final = divmod(ord(char) - ord("가"), 28)
        simple = final in (0, 1, 4, 8, 16, 17, 21) and syllable % 21 in (0, 1, 4, 5, 6, 8, 9, 12, 13, 18, 20)
        return 1.1 if simple else 0.3
    return 0.95
