"""How text is spelt in a chart, and how much room it takes."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.ft2font import FT2Font

WIDEST = "DejaVu Sans"
"""Text is given room by this font, since the reader may have any one of `FONTS`. Matplotlib ships it."""
FONTS = f"Helvetica, Arial, Liberation Sans, {WIDEST}, sans-serif"
SIZE = 12


def printable(words: str) -> str:
    """Return the text with control characters spelt out, since XML cannot hold them."""
    if words.isprintable():
        return words
    return "".join(c if c.isprintable() or c in "\n\xa0\u200c\u200d\u3000" else repr(c)[1:-1] for c in words)


def text_width(words: str, size: float = SIZE, *, bold: bool = False) -> float:
    """Return the room that the text needs in any of `FONTS`."""
    return size * sum(_advance(c, bold) for c in printable(words))


@cache
def _advance(c: str, bold: bool) -> float:
    """Return a character's width in ems. One that the font lacks, as in Chinese, is taken to be square."""
    font = _font(bold)
    if not font.get_char_index(ord(c)):
        return 1.0
    least = 0.0  # For some characters Helvetica is the wider.
    if c.isupper():
        least = 0.73
    elif c in "?_":
        least = 0.56
    return max(least, font.load_char(ord(c)).linearHoriAdvance / 2**16 / SIZE)


@cache
def _font(bold: bool) -> FT2Font:
    from matplotlib import get_data_path
    from matplotlib.ft2font import FT2Font

    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    font = FT2Font(str(Path(get_data_path(), "fonts", "ttf", name)))
    font.set_size(SIZE, dpi=72)
    return font


def shorten(words: str, room: float, size: float = SIZE, *, bold: bool = False) -> str:
    """Cut out the middle of a text that is wider than `room`. Ids often differ only at the end."""
    words = printable(words).replace("\n", " ")
    short, keep = words, min(len(words) // 2, 60)
    while text_width(short, size, bold=bold) > room + 0.01 and keep > 0:
        short, keep = f"{words[:keep]}…{words[-keep:]}", keep - 1
    return short
