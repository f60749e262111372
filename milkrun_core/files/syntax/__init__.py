"""Holds what the JSON and YAML parsers share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, Self

from milkrun_core.files import limits

Keys = tuple[str | int, ...]
"""The way from the top of a document to one of its values."""

TOO_DEEP = f"lists and mappings are nested deeper than the limit of {limits.NESTING}"
TOO_MANY = f"the file has more mappings, such as customers, than the limit of {limits.MAPPINGS:,}"


class Flaw(NamedTuple):
    """Something wrong with a value, before it is traced to a line or a cell."""

    keys: Keys
    cause: str
    remedy: str = ""
    certain: bool = False
    """It cannot be the mere consequence of another flaw."""


class Parsed(NamedTuple):
    """A document's values, the line of each, and the keys that it repeats."""

    data: Any
    line: Callable[[Keys], int | None]
    repeats: list[Flaw]


class _Spelled:
    """A number that remembers how it was written, for where it is an id: `007`, `1.10`."""

    text: str

    def spelled(self, text: str) -> Self:
        self.text = text
        return self

    def __str__(self) -> str:
        return self.text


class SpelledInt(_Spelled, int):
    """A whole number written in an unusual way."""


class SpelledFloat(_Spelled, float):
    """A fraction written in an unusual way. A NaN is always one, which tells it from a `null`."""


def too_long(name: str | int) -> str:
    """Say why a long list is refused."""
    what = name if isinstance(name, str) else "entries"
    return f"there are more {what} than the limit of {limits.ENTRIES:,}"


def repeated(keys: Keys) -> Flaw:
    """Return the flaw of a key given twice."""
    return Flaw(keys, f"the key {keys[-1]!r} is repeated", "Keep one of them")
