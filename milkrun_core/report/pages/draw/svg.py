"""SVG elements. Whatever is not already `Markup` is escaped, so users' text stays text."""

from __future__ import annotations

from collections.abc import Iterable

from markupsafe import Markup, escape

from milkrun_core.report.pages.draw.lettering import printable

Point = tuple[float, float]

INK, MUTED, RULE, SHADE, PAST, ALERT = "#1c2024", "#5b636b", "#e3e6e9", "#ece4cd", "#8b9299", "#b3261e"


def _number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def tag(name: str, *children: str, **attributes: str | float | None) -> Markup:
    """Return an element. `stroke_width` is written `stroke-width`, and an attribute of None is left out."""
    written = "".join(
        f' {key.replace("_", "-")}="{escape(printable(value)) if isinstance(value, str) else _number(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    inner = "".join(child if isinstance(child, Markup) else escape(printable(child)) for child in children)
    return Markup(f"<{name}{written}>{inner}</{name}>" if children else f"<{name}{written}/>")


def path(lines: Iterable[Iterable[Point]], *, closed: bool = False, **style: str | float | None) -> Markup:
    """Draw several lines or polygons of one style as a single element, which keeps large plans light."""
    end = "Z" if closed else ""
    data = "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points) + end for points in lines)
    return tag("path", d=data, **{"fill": "none", **style}) if data else Markup()


def moved(x: float, y: float, body: Markup) -> Markup:
    """Return a drawing with its origin at a point."""
    return tag("g", body, transform=f"translate({x:.1f} {y:.1f})")


def box(left: float, top: float, right: float, bottom: float) -> list[Point]:
    """Return the corners of a rectangle."""
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def label(x: float, y: float, words: str, anchor: str | None = None, **style: str | float | None) -> Markup:
    """Return a line of text whose middle is at height `y`."""
    return tag("text", words, x=x, y=y + 4, text_anchor=anchor, **style)


def target(left: float, top: float, width: float, height: float, tip: str) -> Markup:
    """Return an unseen area that says `tip` when it is pointed at."""
    return tag(
        "rect", tag("title", tip), x=left, y=top, width=width, height=height, fill_opacity=0, data_tip=""
    )
