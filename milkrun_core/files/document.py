"""Reads a YAML or JSON file as plain values, and validates it with every error traced to its place."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.files.syntax.json import NotJsonError, parse_json
from milkrun_core.files.text import decode, read_bytes
from milkrun_core.files.wording import flaws_of
from milkrun_core.model.errors import Fault, InputError, shown

Model = TypeVar("Model", bound=BaseModel)
_OPENS_AS_JSON = re.compile(r"\s*[{\[]")


def _nowhere(keys: Keys) -> None:
    return None


@dataclass(frozen=True)
class Document:
    """Plain values, and where each came from. `Document(mapping)` wraps values that no file holds."""

    data: Any
    file: str = ""
    line: Callable[[Keys], int | None] = _nowhere
    repeats: list[Flaw] = field(default_factory=list)
    cell: Callable[[Keys], tuple[str, str] | None] = _nowhere
    """The file and cell of a value that was read from a sheet."""
    notes: tuple[str, ...] = ()
    """What had to be guessed to read the file."""

    def error(self, flaws: Iterable[Flaw]) -> InputError:
        """Return all these flaws as one error, in the order of the file."""
        distinct = sorted(dict.fromkeys(flaws), key=lambda flaw: self.line(flaw.keys) or 0)
        return InputError(map(self._fault, distinct), self.file)

    def _fault(self, flaw: Flaw) -> Fault:
        if cell := self.cell(flaw.keys):
            return Fault(flaw.cause, *cell, flaw.remedy)
        line = self.line(flaw.keys)
        place = ", ".join(filter(None, (f"line {line}" if line else "", self._spell(flaw.keys))))
        return Fault(flaw.cause, self.file, place, flaw.remedy)

    def _spell(self, keys: Keys) -> str:
        """Spell keys as in `customers[id=N5].window`. An entry goes by its id, or else by its index."""
        text, value = "", self.data
        for key in keys:
            if isinstance(key, int):
                value = value[key] if isinstance(value, list | tuple) and key < len(value) else None
                name = value.get("id") if isinstance(value, Mapping) else None
                text += f"[id={_bare(str(name))}]" if isinstance(name, str | int) else f"[{key}]"
            else:
                value = value.get(key) if isinstance(value, Mapping) else None
                text += f".{_bare(key)}"
        return text.removeprefix(".")


def _bare(text: str) -> str:
    return text if text.isprintable() and 0 < len(text) < 40 else shown(text)


def read_document(path: str | PathLike[str]) -> Document:
    """Return the values in a YAML 1.2 or JSON file. An empty file and a repeated key are errors."""
    text, notes = decode(read_bytes(path), path)
    document = replace(parse_document(text, str(path)), notes=tuple(notes))
    if document.repeats:
        raise document.error(document.repeats)
    return document


def parse_document(text: str, file: str = "", *, mission: bool = False) -> Document:
    """Return the values in a text. Repeated keys are left in `repeats`, to be reported with other errors."""
    parsed = None
    named_json = file.lower().endswith(".json")
    if _OPENS_AS_JSON.match(text) or (named_json and text.strip()):
        try:
            parsed = parse_json(text, file, mission=mission)
        except NotJsonError:
            if named_json:
                raise
    if parsed is None:
        from milkrun_core.files.syntax.yaml import parse_yaml

        parsed = parse_yaml(text, file)
    if parsed.data is None:
        raise InputError("the file is empty", file, remedy="`milkrun init` writes samples to start from")
    return Document(parsed.data, file, parsed.line, parsed.repeats)


def require_mapping(document: Document) -> Mapping[str, Any]:
    """Return the document's values, if their top level is a mapping."""
    if not isinstance(document.data, Mapping):
        kind = "a list" if isinstance(document.data, list | tuple) else shown(document.data)
        cause = f"the top level must be a mapping of keys to values, but is {kind}"
        raise InputError(cause, document.file, remedy="`milkrun init` writes samples to start from")
    return document.data


def validate(model: type[Model], document: Document, *, context: Any = None) -> Model:
    """Return the document as a `model`, or an `InputError` with everything that is wrong with it."""
    try:
        valid = model.model_validate(require_mapping(document), context=context)
    except ValidationError as error:
        raise document.error([*document.repeats, *flaws_of(error, model, document.data)]) from None
    if document.repeats:
        raise document.error(document.repeats)
    return valid
