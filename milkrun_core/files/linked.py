"""Reads what an instance refers to: sheets of customers and events, matrix files, and an OSRM server."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from milkrun_core.files.document import Document
from milkrun_core.files.matrices import noted
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.files.wording import flaws_of
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.instance import Instance


class Linked:
    """Replaces the references in `data` with what they refer to, and remembers where that came from."""

    def __init__(self, document: Document, data: dict[str, Any], base: Path, clock: Clock) -> None:
        self._document, self._data, self._base, self._clock = document, data, base, clock
        self.flaws: list[Flaw] = []
        self.faults: list[Fault] = []
        self.unread: list[Flaw] = []

    def document(self) -> Document:
        return replace(self._document, data=self._data)

    def finish(self, instance: Instance) -> Instance:
        return instance


SHEET_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def events_document(path: Path, clock: Clock) -> tuple[Document, list[str]]:
    from milkrun_core.files.document import read_document

    document = read_document(path)
    data = document.data
    return replace(
        document, data=data if "events" in data else {"events": data if isinstance(data, list) else [data]}
    ), []
