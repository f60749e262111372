"""What a report is made of. Each kind of result builds a `Page`, and one template writes it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from markupsafe import Markup

from milkrun_core.report.pages.draw.sheet import NARROW, WIDE, Panel, picture
from milkrun_core.report.study import Listing


@dataclass(frozen=True)
class Note:
    """A paragraph."""

    kind: ClassVar[str] = "note"
    text: str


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


Block = Note | Chart | Listing | Picker | Fold


class Section:
    """A heading and what follows it. A table with no rows is left out, and so is a section with no blocks."""

    def __init__(self, title: str, blocks: Iterable[Block]) -> None:
        self.title, self.blocks = title, [it for it in blocks if not isinstance(it, Listing) or it.rows]


@dataclass(frozen=True)
class Page:
    """A report. `figures` are (value, name) pairs; `offprints` are saved as files but not shown."""

    kind: str
    name: str
    answer: str
    figures: Sequence[tuple[str, str]]
    sections: Sequence[Section]
    footnote: str = ""
    offprints: Sequence[Chart] = ()

    def charts(self) -> list[Chart]:
        """Return every chart, in reading order."""
        return [*(block for block in self._blocks() if isinstance(block, Chart)), *self.offprints]

    def tables(self) -> list[Listing]:
        """Return every table, in reading order."""
        return [block for block in self._blocks() if isinstance(block, Listing)]

    def _blocks(self) -> Iterator[Block]:
        return _unfolded([block for section in self.sections for block in section.blocks])


def _unfolded(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from _unfolded(block.blocks) if isinstance(block, Fold) else [block]
