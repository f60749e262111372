"""Parses JSON within the limits and finds repeated keys. Lines are worked out only for an error."""

from __future__ import annotations

import json
import re
from bisect import bisect_left
from functools import cached_property
from typing import Any

from milkrun_core.files import limits
from milkrun_core.files.syntax import TOO_DEEP, TOO_MANY, Flaw, Keys, Parsed, SpelledFloat, repeated, too_long
from milkrun_core.model.errors import InputError

_LONG_RUN = re.compile(r'\[(\s*\[)?[^][{}"]{10000}')
_GAP = re.compile(r"[\s,:]*")


class NotJsonError(InputError):
    """The text breaks JSON's syntax, and may still be YAML."""


def parse_json(text: str, file: str, *, mission: bool = False) -> Parsed:
    """Return the values in `text`. Those of a `mission` are not counted."""
    if not mission:
        _refuse_bulk(text, file)
    twice: dict[int, list[str]] = {}
    count = 0

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal count
        count += 1
        if count > limits.MAPPINGS and not mission:
            raise InputError(TOO_MANY, file, remedy="Split the work")
        found = dict(pairs)
        if len(found) < len(pairs):
            unseen = set(found)
            twice[id(found)] = again = []
            for key, _ in pairs:
                unseen.remove(key) if key in unseen else again.append(key)
            kept.append(found)
        return found

    kept: list[dict[str, Any]] = []  # a freed mapping's id could pass to another
    try:
        data = json.loads(text, object_pairs_hook=mapping, parse_constant=_constant)
    except json.JSONDecodeError as error:
        raise _refusal(error, file) from None
    except RecursionError:
        raise InputError(TOO_DEEP, file) from None
    except ValueError:
        raise InputError("a number has thousands of digits", file, remedy="Shorten it") from None
    repeats: list[Flaw] = []

    def inspect(value: Any, keys: Keys) -> None:
        if len(keys) >= limits.NESTING:
            raise InputError(TOO_DEEP, file)
        if isinstance(value, list):
            if len(value) > limits.ENTRIES and not mission:
                raise InputError(too_long(keys[-1] if keys else 0), file, remedy="Split the work")
            if {list, dict}.isdisjoint(map(type, value)):
                return
        repeats.extend(repeated((*keys, key)) for key in twice.get(id(value), ()))
        for key, item in enumerate(value) if isinstance(value, list) else value.items():
            if isinstance(item, list | dict):
                inspect(item, (*keys, key))

    if isinstance(data, list | dict):
        inspect(data, ())
    return Parsed(data, _Lines(text).line, repeats)


def _refuse_bulk(text: str, file: str) -> None:
    """Refuse what would take gigabytes to parse, by counting characters."""
    for run in _LONG_RUN.finditer(text):
        cells = text.count(",", run.start(), text.find("]", run.start())) + 1
        if cells > (limits.PLACES if run[1] else limits.ENTRIES):
            row = f"a matrix has {cells:,} columns, more than the limit of {limits.PLACES:,}"
            line = text.count("\n", 0, run.start()) + 1
            raise InputError(row if run[1] else too_long(0), file, f"line {line}", "Split the work")
    if text.count("[") + text.count('"') // 2 > limits.LISTS_AND_TEXTS:
        cause = f"the file has more lists and texts than the limit of {limits.LISTS_AND_TEXTS:,}"
        cause = TOO_MANY if text.count("{") > limits.MAPPINGS else cause
        raise InputError(cause, file, remedy="Split the work")


def _constant(word: str) -> float:
    return SpelledFloat(word).spelled(word)


def _refusal(error: json.JSONDecodeError, file: str) -> NotJsonError:
    place = f"line {error.lineno}, column {error.colno}"
    rest = error.doc[error.pos : error.pos + 200]
    if error.msg.startswith("Unterminated") or re.fullmatch(r"[\w.+-]{0,5}\s*", rest):
        return NotJsonError("the JSON stops short: the file is cut off", file, place, "Save or copy it again")
    cause = f"not valid JSON at {rest.splitlines()[0][:30]!r}: {error.msg.removesuffix(' at').lower()}"
    remedy = "JSON needs straight double quotes, and allows no comments and no comma after a last entry"
    return NotJsonError(cause, file, place, remedy)


class _Lines:
    """Finds a value's line by skipping over the values before it."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._children: dict[int, dict[str | int, tuple[int, int]]] = {}

    @cached_property
    def _ends(self) -> list[int]:
        return [match.start() for match in re.finditer("\n", self._text)]

    def line(self, keys: Keys) -> int | None:
        shown, start = None, self._skip(0)
        for key in keys:
            if start not in self._children:
                self._children[start] = self._scan(start)
            if key not in self._children[start]:
                break
            shown, start = self._children[start][key]
        return None if shown is None else bisect_left(self._ends, shown) + 1

    def _skip(self, offset: int) -> int:
        gap = _GAP.match(self._text, offset)
        return gap.end() if gap else offset

    def _scan(self, start: int) -> dict[str | int, tuple[int, int]]:
        """Where each entry of the list or mapping at `start` begins, and where its value does."""
        found: dict[str | int, tuple[int, int]] = {}
        read, offset = json.JSONDecoder().raw_decode, self._skip(start + 1)
        while self._text[start] in "[{" and self._text[offset] not in "]}":
            key, after = read(self._text, offset) if self._text[start] == "{" else (len(found), offset)
            found[key] = offset, self._skip(after)
            offset = self._skip(read(self._text, self._skip(after))[1])
        return found
