"""The one family of errors that a user or a plugin can cause."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from os import PathLike

SCREENFUL = 20


class MilkrunError(Exception):
    """Anything that milkrun reports in words, without a traceback."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input. `cause` names the value; `place` is a line, a cell or a key."""

    cause: str
    file: str = ""
    place: str = ""
    remedy: str = ""

    def __str__(self) -> str:
        text = ": ".join(part for part in (self.file, self.place, self.cause) if part)
        return f"{text}. {self.remedy}" if self.remedy else text


class InputError(MilkrunError):
    """Bad input: exit status 2. `faults` holds everything found wrong with it."""

    def __init__(
        self, cause: str | Iterable[Fault], file: str | PathLike[str] = "", place: str = "", remedy: str = ""
    ) -> None:
        found = [Fault(cause, place=place, remedy=remedy)] if isinstance(cause, str) else cause
        self.faults = tuple(replace(fault, file=fault.file or str(file)) for fault in found)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [" ".join(str(fault).splitlines()) for fault in self.faults[:SCREENFUL]]
        if len(self.faults) > SCREENFUL:
            lines.append(f"... and {len(self.faults) - SCREENFUL} more")
        return "\n".join(lines)


class PluginError(MilkrunError):
    """A plugin failed: exit status 3. `status` is `missing`, `unsupported`, `crashed`, `invalid`..."""

    def __init__(self, message: str, status: str = "crashed") -> None:
        super().__init__(message, status)
        self.status = status

    def __str__(self) -> str:
        return str(self.args[0])


class Misfit(ValueError):
    """Raised by a validator for faults inside its value: for each, the keys to it, cause and remedy."""

    def __init__(self, *parts: tuple[tuple[str | int, ...], str, str]) -> None:
        super().__init__("; ".join(cause for _, cause, _ in parts))
        self.parts = parts


def shown(value: object) -> str:
    """A value as a message quotes it: short, on one line, and spelt as in a file."""
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, list | tuple):
        entries = ["[...]" if isinstance(item, list | tuple) else shown(item) for item in value[:6]]
        if len(value) > 6:
            entries.append("...")
        return f"[{', '.join(entries)}]"
    if not isinstance(value, str):
        return reprlib.repr(value)
    return repr(value if len(value) <= 57 else f"{value[:57]}...")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest known one, or else the first few."""
    names = list(known)
    if close := get_close_matches(word, names[:5000], n=1) or [n for n in names if n.lower() == word.lower()]:
        return f"Did you mean {close[0]!r}?"
    first = ", ".join(name if name.isprintable() else repr(name) for name in names[:12])
    if len(names) > 12:
        first += ", ..."
    return f"Known: {first}" if names else ""
