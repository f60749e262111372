"""Parses YAML by the 1.2 core schema, so that `no` and `08:30` stay text.

Values are built straight from libyaml's events: limits then apply as the file streams by, and no tag
can construct an object.
"""

from __future__ import annotations

import re
from typing import Any

import yaml

from milkrun_core.files import limits
from milkrun_core.files.syntax import (
    TOO_DEEP,
    TOO_MANY,
    Flaw,
    Keys,
    Parsed,
    SpelledFloat,
    SpelledInt,
    repeated,
    too_long,
)
from milkrun_core.model.errors import InputError

_WORDS = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
}
_NUMBER = re.compile(
    r"(?P<whole>[-+]?[0-9]{1,100})|(?P<based>0x[0-9a-fA-F]{1,100}|0o[0-7]{1,100})"
    r"|(?P<real>[-+]?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?:[eE][-+]?[0-9]+)?)"
    r"|[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN)"
)
_HARD_SPACE = re.compile(r"(^ *|[:-])\xa0")
_BLOCK_LIST = re.compile(r"^(customers|vehicles|events): *(\n *- )", re.MULTILINE)
_NEXT_KEY = re.compile(r"\n\w")
_TAG = "tag:yaml.org,2002:"
_TEXT_TAGS = {"!", f"{_TAG}str"}
_TAGS = {None, *_TEXT_TAGS, *(_TAG + name for name in ("int", "float", "bool", "null", "seq", "map"))}


def parse_yaml(text: str, file: str) -> Parsed:
    """Return the values in `text`. Keys are always text."""
    if len(text) > limits.YAML_BYTES:
        cause = f"the file is larger than YAML's limit of {limits.YAML_BYTES // limits.MEGABYTE} MB"
        raise InputError(cause, file, remedy="Put the matrices in files of their own, or use JSON")
    for block in _BLOCK_LIST.finditer(text):  # parsing up to the limit would take a second
        end = _NEXT_KEY.search(text, block.end())
        if text.count(block[2], block.start(), end.start() if end else len(text)) > limits.ENTRIES:
            raise InputError(too_long(block[1]), file, remedy="Split the work")
    try:
        builder = _Builder(text, file)
        return Parsed(builder.document(), builder.line, builder.repeats)
    except yaml.MarkedYAMLError as error:
        raise _refusal(error, text, file) from None
    except yaml.YAMLError:
        odd = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, odd.start() if odd else 0) + 1
        cause = f"the control character {odd[0] if odd else ''!r} is not allowed"
        raise InputError(cause, file, f"line {line}", "Remove it") from None


def scalar(text: str) -> Any:
    """Return what unquoted text stands for."""
    if text in _WORDS:
        return _WORDS[text]
    match = _NUMBER.fullmatch(text)
    if not match:
        return text
    if match.lastgroup in ("whole", "based"):
        whole = int(text, 10 if match.lastgroup == "whole" else 0)
        return whole if str(whole) == text else SpelledInt(whole).spelled(text)
    real = float(text if match.lastgroup else text.replace(".", ""))
    return real if str(real) == text else SpelledFloat(real).spelled(text)


def _refusal(error: Any, text: str, file: str) -> InputError:
    if "nesting" in error.problem:  # libyaml looks ahead, and may meet its own limit before ours
        return InputError(TOO_DEEP, file, f"line {error.problem_mark.line + 1}")
    lines = text.split("\n")
    mark = error.problem_mark
    line = lines[mark.line] if mark.line < len(lines) else ""
    cause, remedy = f"not valid YAML at {line.strip()[:40]!r}: {error.problem}", "Check indents and brackets"
    if mark.index >= len(text.rstrip()):
        cause, remedy = "the YAML stops short: the file is cut off", "Close every bracket and quote"
    elif line[mark.column : mark.column + 1] == "\t" or "tab" in error.problem:
        cause, remedy = "a tab is used to indent", "Indent with spaces"
    elif spaced := [n for n in range(min(mark.line + 1, len(lines))) if _HARD_SPACE.search(lines[n])]:
        remedy = f"Line {spaced[-1] + 1} has a no-break space, as pasted text may: type a plain one"
    if error.context_mark and error.context_mark.line < mark.line:
        remedy += f", from line {error.context_mark.line + 1} on"
    return InputError(cause, file, f"line {min(mark.line + 1, len(lines))}", remedy)


class _Builder:
    """Turns the parser's events into lists and mappings."""

    def __init__(self, text: str, file: str) -> None:
        self._next = getattr(yaml, "CBaseLoader", yaml.BaseLoader)(text).get_event
        self._file = file
        self._lines: dict[Keys, int] = {}
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = self._aliased = self._mappings = self._deepest = 0
        self.repeats: list[Flaw] = []

    def document(self) -> Any:
        self._next()
        data = None
        while isinstance(self._next(), yaml.DocumentStartEvent):
            first = self._next()
            value = self._value(first, ())
            if data is not None and value is not None:
                raise self._error(first, "a second document starts here", "Remove the `---` above it")
            data = value if data is None else data
            self._next()
        return data

    def line(self, keys: Keys) -> int | None:
        known = (self._lines.get(keys[:length]) for length in range(len(keys), 0, -1))
        return next(filter(None, known), None)

    def _error(self, event: Any, cause: str, remedy: str = "") -> InputError:
        return InputError(cause, self._file, f"line {event.start_mark.line + 1}", remedy)

    def _value(self, event: Any, keys: Keys) -> Any:
        kind = type(event)
        if kind is yaml.AliasEvent:
            return self._alias(event, len(keys))
        if event.tag not in _TAGS:
            cause = f"the tag {event.tag!r} is not supported"
            raise self._error(event, cause, "Remove it, or quote the text")
        before, deepest = self._values, self._deepest
        self._values += 1
        self._deepest = len(keys)
        if kind is yaml.ScalarEvent:
            quoted = event.tag in _TEXT_TAGS if event.tag else event.style
            value = event.value if quoted else scalar(event.value)
        elif len(keys) >= limits.NESTING:
            raise self._error(event, TOO_DEEP)
        else:
            value = self._list(keys) if kind is yaml.SequenceStartEvent else self._mapping(event, keys)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before, self._deepest - len(keys)
        self._deepest = max(deepest, self._deepest)
        return value

    def _alias(self, event: Any, depth: int) -> Any:
        if event.anchor not in self._anchors:
            cause = f"the alias *{event.anchor} names no anchor that ends above it"
            raise self._error(event, cause, "Define the anchor first, or quote the text")
        value, size, height = self._anchors[event.anchor]
        self._values += size
        self._aliased += size
        self._deepest = max(self._deepest, depth + height)
        if self._aliased > limits.ALIASED_VALUES:
            cause = f"aliases stand for more values than the limit of {limits.ALIASED_VALUES:,}"
            raise self._error(event, cause, "Use fewer aliases")
        if self._deepest > limits.NESTING:
            raise self._error(event, TOO_DEEP)
        return value

    def _list(self, keys: Keys) -> list[Any]:
        items: list[Any] = []
        while type(event := self._next()) is not yaml.SequenceEndEvent:
            if len(items) == limits.ENTRIES:
                raise self._error(event, too_long(keys[-1] if keys else 0), "Split the work")
            inner = (*keys, len(items))
            # The cells of a matrix row share the row's line, so they need no entries of their own.
            if type(event) is not yaml.ScalarEvent or len(keys) < 3:
                self._lines[inner] = event.start_mark.line + 1
            items.append(self._value(event, inner))
        return items

    def _mapping(self, start: Any, keys: Keys) -> dict[str, Any]:
        self._mappings += 1
        if self._mappings > limits.MAPPINGS:
            raise self._error(start, TOO_MANY, "Split the work")
        found: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while type(event := self._next()) is not yaml.MappingEndEvent:
            if type(event) is not yaml.ScalarEvent:
                raise self._error(event, "a key must be plain text", "Check brackets and colons")
            inner = (*keys, event.value)
            self._lines[inner] = event.start_mark.line + 1
            value = self._value(self._next(), inner)
            if event.value == "<<" and not event.style:
                for other in value if isinstance(value, list) else [value]:
                    if not isinstance(other, dict):
                        raise self._error(event, "only mappings can be merged with `<<`")
                    merged = other | merged
                continue
            if event.value in found:
                self.repeats.append(repeated(inner))
            found[event.value] = value
        return merged | found if merged else found
