"""The outline of a result. Each kind of result builds one `Page`, which is printed or drawn."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

from markupsafe import Markup

from milkrun_core.report.pages.draw.sheet import NARROW, WIDE, Panel, picture
from milkrun_core.report.tables import ResultTable


@dataclass(frozen=True)
class Note:
    """A paragraph."""

    kind: ClassVar[str] = "note"
    text: str
    tone: Literal["plain", "good", "alert"] = "plain"


@dataclass(frozen=True)
class Chart:
    """A picture, saved as `name`.svg. A phone gets `narrow`; a chart without one is small enough as it is."""

    kind: ClassVar[str] = "chart"
    name: str
    caption: str
    svg: Markup
    narrow: Markup | None = None

    @classmethod
    def of(cls, name: str, title: str, caption: str, *panels: Panel) -> Chart:
        """Draw the panels for both widths."""
        return cls(name, caption, picture(title, panels, WIDE), picture(title, panels, NARROW))


@dataclass(frozen=True)
class Picker:
    """A list of vehicles; choosing one singles it out in the charts beside it."""

    kind: ClassVar[str] = "picker"
    vehicles: Sequence[str]


@dataclass(frozen=True)
class Fold:
    """Blocks that open and close under one line, which may end in a `badge`."""

    kind: ClassVar[str] = "fold"
    title: str
    blocks: Sequence[Block]
    open: bool = False
    badge: str = ""
    alert: bool = False


@dataclass(frozen=True)
class Bars:
    """Series of values from 0 to `top`, which a terminal prints as small bar charts."""

    caption: str
    series: Mapping[str, Sequence[float]]
    top: float


@dataclass(frozen=True)
class OnlyDrawn:
    """Blocks that are made only for a drawn page, as charts are slow to make. A terminal prints `instead`."""

    make: Callable[[], Iterable[Block]]
    instead: Sequence[Note | ResultTable | Bars] = ()


Block = Note | Chart | ResultTable | Picker | Fold | OnlyDrawn


class Section:
    """A heading and what follows it. A table with no rows is left out, and so is a section with no blocks."""

    def __init__(self, title: str, blocks: Iterable[Block]) -> None:
        self.title, self.blocks = title, [it for it in blocks if not isinstance(it, ResultTable) or it.rows]


@dataclass(frozen=True)
class Page:
    """A result. `figures` are (value, name) pairs; `offprints` are saved as files but not shown.

    A terminal prints the name, the answer and the sections.
    """

    kind: str
    name: str
    answer: str
    figures: Sequence[tuple[str, str]]
    sections: Sequence[Section]
    footnote: str = ""
    offprints: Sequence[Chart] = ()

    def drawn(self) -> Page:
        """Return the page with each `OnlyDrawn` made."""
        sections = [Section(section.title, _made(section.blocks)) for section in self.sections]
        return replace(self, sections=sections)

    def charts(self) -> list[Chart]:
        """Return every chart, in reading order."""
        return [*(block for block in self._blocks() if isinstance(block, Chart)), *self.offprints]

    def tables(self) -> list[ResultTable]:
        """Return every table, in reading order."""
        return [block for block in self._blocks() if isinstance(block, ResultTable)]

    def _blocks(self) -> Iterator[Block]:
        return _unfolded([block for section in self.drawn().sections for block in section.blocks])


def _made(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, OnlyDrawn):
            yield from _made(block.make())
        elif isinstance(block, Fold):
            yield replace(block, blocks=list(_made(block.blocks)))
        else:
            yield block


def _unfolded(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from _unfolded(block.blocks) if isinstance(block, Fold) else [block]
