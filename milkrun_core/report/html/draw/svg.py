"""SVG elements. Whatever is not already `Markup` is escaped, so users' text stays text."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from markupsafe import Markup, escape

if TYPE_CHECKING:
    from matplotlib.ft2font import FT2Font

Point = tuple[float, float]

WIDEST = "DejaVu Sans"
"""Text is given room by this font, since the reader may have any one of `FONTS`. Matplotlib ships it."""
FONTS = f"Helvetica, Arial, Liberation Sans, {WIDEST}, sans-serif"
SIZE = 12
INK, MUTED, RULE, SHADE, PAST, ALERT = "#1c2024", "#5b636b", "#e3e6e9", "#ece4cd", "#8b9299", "#b3261e"


def printable(words: str) -> str:
    """The text with control characters spelt out, since XML cannot hold them."""
    if words.isprintable():
        return words
    return "".join(c if c.isprintable() or c in "\n\xa0\u200c\u200d\u3000" else repr(c)[1:-1] for c in words)


def _number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def tag(name: str, *children: str, **attributes: str | float | None) -> Markup:
    """An element. `stroke_width` is written `stroke-width`; an attribute that is None is left out."""
    written = "".join(
        f' {key.replace("_", "-")}="{escape(printable(value)) if isinstance(value, str) else _number(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    inner = "".join(child if isinstance(child, Markup) else escape(printable(child)) for child in children)
    return Markup(f"<{name}{written}>{inner}</{name}>" if children else f"<{name}{written}/>")


def path(lines: Iterable[Iterable[Point]], *, closed: bool = False, **style: str | float | None) -> Markup:
    """Several lines or polygons of one style as a single element, which keeps large plans light."""
    end = "Z" if closed else ""
    data = "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points) + end for points in lines)
    return tag("path", d=data, **{"fill": "none", **style}) if data else Markup()


def box(left: float, top: float, right: float, bottom: float) -> list[Point]:
    """The corners of a rectangle."""
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def label(x: float, y: float, words: str, anchor: str | None = None, **style: str | float | None) -> Markup:
    """A line of text whose middle is at height `y`."""
    return tag("text", words, x=x, y=y + 4, text_anchor=anchor, **style)


def target(left: float, top: float, width: float, height: float, tip: str) -> Markup:
    """An unseen area that says `tip` when pointed at."""
    return tag(
        "rect", tag("title", tip), x=left, y=top, width=width, height=height, fill_opacity=0, data_tip=""
    )


def text_width(words: str, size: float = SIZE, *, bold: bool = False) -> float:
    """The room that the text needs in any of `FONTS`."""
    return size * sum(_advance(c, bold) for c in printable(words))


@cache
def _advance(c: str, bold: bool) -> float:
    """In ems. A sign that the font lacks, as in Chinese, is taken to be square."""
    font = _font(bold)
    if not font.get_char_index(ord(c)):
        return 1.0
    least = 0.73 if c.isupper() else 0.56 if c in "?_" else 0  # here Helvetica can be the wider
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
    """The text, with its middle cut out if it is wider than `room`: ids often differ only at the end."""
    words = printable(words).replace("\n", " ")
    short, keep = words, min(len(words) // 2, 60)
    while text_width(short, size, bold=bold) > room + 0.01 and keep > 0:
        short, keep = f"{words[:keep]}…{words[-keep:]}", keep - 1
    return short
