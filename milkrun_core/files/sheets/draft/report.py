"""Defines what a draft tells its user: how each column was read, what was assumed, and what is in doubt."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from milkrun_core.files.write.dump import flow
from milkrun_core.model.errors import Fault
from milkrun_core.model.instance import Instance


class Column(NamedTuple):
    """A column of the orders. `key` is what it is read as; if that is empty, `why` gives the reason.

    `label` is what an answer must say to name this column.
    """

    title: str
    example: str
    key: str
    why: str
    label: str


class Assumption(NamedTuple):
    """A value that the sheet does not settle, under its dotted key, such as `travel.speed`."""

    key: str
    value: Any
    why: str


class Question(NamedTuple):
    """A doubt about the sheet. Setting `key` to `value` gives the reading that the draft did not choose."""

    text: str
    key: str
    value: Any

    @property
    def line(self) -> str:
        """The line to write in the instance, and where. It is empty if the text gives the remedy."""
        if not self.key:
            return ""
        *parents, last = self.key.split(".")
        return f"`{last}: {flow(self.value)}`" + (f" under `{parents[-1]}`" if parents else "")


@dataclass(frozen=True)
class Draft:
    """A drafted instance: its file, its text, and the account of how the sheet was read."""

    path: Path
    sheets: list[str]
    sheet: str
    columns: list[Column]
    assumed: list[Assumption]
    questions: list[Question]
    notes: list[str]
    text: str = ""
    instance: Instance | None = None
    """None if the sheet cannot be read with these columns, for the reasons in `faults`."""
    faults: list[Fault] = field(default_factory=list)
