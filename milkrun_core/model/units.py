"""Reads a figure that states its unit, such as `200 km`, `0.50 per mile`, `9 h` or `30 mph`."""

from __future__ import annotations

import re
from typing import Literal

from milkrun_core.model.errors import shown

LengthUnit = Literal["m", "km", "mi"]
METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344}
SECONDS = {"s": 1, "min": 60, "h": 3600}
_SPELLINGS = {
    "m": "m metre metres meter meters",
    "km": "km kms kilometre kilometres kilometer kilometers",
    "mi": "mi mile miles",
    "s": "s sec second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_SPEEDS = {"km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": METRES["mi"] / 1000, "m/s": 3.6}
_FIGURE = re.compile(r"\s*(?P<number>\d+(?:\.\d*)?|\.\d+)\s*(?P<per>/\s*|per\s+)?(?P<word>[a-z][a-z/]*)\s*")
_WORD_AFTER_DIGITS = re.compile(r"\d[^\da-z]*(?!e[-+]?\d)[a-z]")


def states_unit(value: object) -> bool:
    """Whether a value is meant as a figure with a unit, even if it cannot be read, such as `0,5 km`."""
    return isinstance(value, str) and ":" not in value and bool(_WORD_AFTER_DIGITS.search(value.lower()))


def converted(text: str, unit: str, *, rate: bool = False) -> float:
    """Return a length or a duration in `unit`. With `rate`, return a price for one `unit`."""
    sizes = METRES if unit in METRES else SECONDS
    found = _FIGURE.fullmatch(text.lower())
    given = _UNITS.get(found["word"], "") if found else ""
    if found is None or given not in sizes or bool(found["per"]) != rate:
        measure = "length" if unit in METRES else "time"
        wanted = f"a price by {measure}" if rate else f"a {measure}"
        forms = ", ".join(f"'2.5 {'per ' * rate}{name}'" for name in sizes)
        raise ValueError(f"{shown(text)} is not {wanted}: write it like one of {forms}")
    factor = sizes[unit] / sizes[given] if rate else sizes[given] / sizes[unit]
    return _tidy(float(found["number"]) * factor)


def km_an_hour(text: str) -> float:
    """Return a speed in km/h."""
    found = _FIGURE.fullmatch(text.lower())
    if found is None or found["per"] or found["word"] not in _SPEEDS:
        raise ValueError(f"{shown(text)} is not a speed: write it like '50 km/h', '30 mph' or '14 m/s'")
    return _tidy(float(found["number"]) * _SPEEDS[found["word"]])


def _tidy(number: float) -> float:
    """Drop the last digits, which only binary fractions put there."""
    return float(f"{number:.12g}")
