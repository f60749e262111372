"""Loads the words of headers and cells, which are kept as data in the TOML files beside this one.

A file of headers has a table for each key. A header names the key if it has a word of `sure` or of
`likely`, and otherwise only words of `with`. Where an entry has parts joined by `+`, the header needs a
word of each part. `holds` is the kind of cell that the column must hold. `$name` stands for a group of
words, and `-word` takes a word out again.
"""

from __future__ import annotations

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from milkrun_core.files.sheets.grid import squash

Words = frozenset[str]
Form = tuple[Words, ...]
"""A way to name a key, which takes a word of each of these sets."""

COUNTS = frozenset(("pallets", "pieces", "boxes", "parcels", "cages"))
LOADS = COUNTS | {"weight", "volume"}
"""The measures in which goods are given."""

_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])")


class Naming(NamedTuple):
    """The headers of one key."""

    sure: tuple[Form, ...]
    likely: tuple[Form, ...]
    company: Words
    holds: str

    def telling(self) -> Words:
        """Return the words that point to the key."""
        return frozenset(word for form in self.sure + self.likely for part in form for word in part)

    def without(self, words: Words) -> Naming:
        """Return the headers that need none of these words."""
        sure = tuple(tuple(part - words for part in form) for form in self.sure)
        likely = tuple(tuple(part - words for part in form) for form in self.likely)
        return Naming(sure, likely, self.company - words, self.holds)


@cache
def data(name: str) -> dict[str, Any]:
    """Return the content of one of the files."""
    return tomllib.loads(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


def vocabulary(*lines: str) -> Words:
    """Return the words of these lines, squashed, with each `$name` replaced by its group."""
    words: set[str] = set()
    for word in " ".join(lines).split():
        name = word.removeprefix("-")
        found = group(name[1:]) if name.startswith("$") else {squash(name)}
        words = words - found if word.startswith("-") else words | found
    return frozenset(words)


@cache
def group(name: str) -> Words:
    """Return a group of words. `time_units` and its like are the spellings of the units of a measure."""
    if name == "goods":
        return frozenset(word for word in group("load_units") if len(word) > 2)
    if name.endswith("_units"):
        measures = LOADS if name == "load_units" else [name.removesuffix("_units")]
        units = (unit for measure in measures for unit in data("units")[measure].items())
        return vocabulary(*(f"{unit} {spellings}" for unit, (_, spellings) in units))
    return vocabulary(data("groups")[name])


def _forms(entry: str | list[str]) -> tuple[Form, ...]:
    lines = [entry] if isinstance(entry, str) else entry
    return tuple(tuple(map(vocabulary, line.split("+"))) for line in lines)


@cache
def namings(subject: str) -> dict[str, Naming]:
    """Return the headers of each key of `orders`, `fleets`, `events`, `legs` or `logs`."""
    found = {}
    for key, entry in data(subject).items():
        sure, likely = _forms(entry.get("sure", [])), _forms(entry.get("likely", []))
        alone = (form[0] for form in sure + likely if len(form) == 1)
        company = vocabulary(entry.get("with", "")).union(*alone)
        found[key] = Naming(sure, likely, company, entry.get("holds", ""))
    return found


def words_of(label: str) -> list[str]:
    """Split a header or a label into squashed words, also where it is written in camel case."""
    return [word for word in map(squash, _BREAK.split(unicodedata.normalize("NFKC", label[:200]))) if word]


def says(label: str, known: Words) -> bool:
    """Whether a label has one of these words. A long word, or a Chinese one, may be part of a compound."""
    whole = squash(label[:200])
    return not known.isdisjoint((whole, *words_of(label))) or any(
        (len(word) > 5 or (len(word) > 1 and word > "\u2e80")) and word in whole for word in known
    )


DELIVERY, PICKUP, RETURNS = group("delivery"), group("pickup"), group("returns")
DEPOT, BASE, FLEET = group("depot"), group("base"), group("fleet")
CANCELLED, NOT_DUE, YES, NO = group("cancelled"), group("not_due"), group("yes"), group("no")
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAYS = {word: number for number, day in enumerate(_WEEK) for word in group(day)}
"""The days of the week, with Monday as 0."""
