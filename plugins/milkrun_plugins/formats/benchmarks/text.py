"""Reads the lines of numbers that benchmark files are made of."""

from __future__ import annotations

import math

from milkrun_core.plugin import InputError


def lines(text: str, first: int = 1) -> list[tuple[int, str]]:
    """Return the lines that hold something, each with its number."""
    numbered = enumerate(text.split("\n"), start=first)
    return [(line, words) for line, words in numbered if words.strip() not in ("", "EOF")]


def numbers(text: str, line: int, count: int | None = None) -> list[float]:
    """Return the finite numbers on a line. If `count` is given, there must be exactly that many."""
    found = []
    for word in text.split():
        try:
            found.append(float(word))
        except ValueError:
            found.append(math.nan)
        if not abs(found[-1]) <= 1e12 or "_" in word:
            remedy = "Write it in digits, with a point for decimals"
            raise InputError(f"{word[:40]!r} is not a usable number", place=f"line {line}", remedy=remedy)
    if count is not None and len(found) != count:
        cause = f"{text.strip()[:60]!r} has {len(found)} numbers where {count} are needed"
        raise InputError(cause, place=f"line {line}", remedy="Complete the line; the file may be cut off")
    return found


def whole(value: float, what: str, line: int) -> int:
    """Return a number that counts or names something."""
    if value < 0 or value % 1:
        raise InputError(f"{what} is {value:g}", place=f"line {line}", remedy="Give a whole number")
    return int(value)


def ending_notes(text: str) -> list[str]:
    """Warn of a file that may be cut off inside its last number. These formats have no closing mark."""
    whole_line = not text[-1:].isdigit() or text.endswith("-1")
    return [] if whole_line else ["The file's last line has no line end. Check that it is not cut off."]
