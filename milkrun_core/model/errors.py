"""The one family of errors that a user or a plugin can cause."""

from __future__ import annotations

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
        lines = [str(fault) for fault in self.faults[:SCREENFUL]]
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


def suggestion(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest known one, or else the first few."""
    names = list(known)
    if close := get_close_matches(word, names[:5000], n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Known: {', '.join(names[:12])}{', ...' if len(names) > 12 else ''}" if names else ""
