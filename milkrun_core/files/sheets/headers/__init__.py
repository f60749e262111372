"""What a header may mean."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from milkrun_core.files.sheets.grid import squash
from milkrun_core.files.sheets.headers.words import FIRST, NAMINGS, SECOND, TIME_UNITS, UNITS, Naming

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_BREAK = re.compile(r"[\s_/,.:-]+|(?<=[a-z])(?=[A-Z])")


@dataclass(frozen=True)
class Header:
    """`ranks` holds the keys that it may name, the surer the lower; `ordinal` is the 2 of `opens 2`."""

    title: str
    stem: str
    unit: str
    ordinal: int
    ranks: dict[str, tuple[int, int]]

    @property
    def time_unit(self) -> str | None:
        """`s`, `min` or `h`, if the header gives one."""
        return TIME_UNITS.get(self.unit)


@lru_cache(maxsize=4096)
def header(title: str) -> Header:
    """Takes a header such as `Service time (min)` or `horaire début 2` apart."""
    plain = unicodedata.normalize("NFKC", title[:120])
    asides = [squash(aside) for aside in _BRACKETED.findall(plain)]
    words = [word for word in map(squash, _BREAK.split(_BRACKETED.sub(" ", plain))) if word]
    unit = next((aside for aside in asides if aside in UNITS), "")
    if len(words) > 1 and words[-1] in UNITS and words[-2] != "opening":
        unit = words.pop()
        if len(words) > 1 and words[-1] in ("in", "en"):
            words.pop()
    stem = "".join(word for word in words if word not in FIRST and word not in SECOND) or "".join(asides)
    digits = "" if stem in UNITS else "".join(re.findall("[0-9]", stem + "".join(set(asides) - UNITS)))
    ordinal = int(digits) if digits else 2 if SECOND.intersection(words + asides) else 1
    stem = re.sub("[0-9]", "", stem) if digits else stem
    ranks = {key: rank for key, naming in NAMINGS.items() if (rank := _rank(stem, key, naming))}
    if "demand" not in ranks and (rank := _rank(stem + unit, "demand", NAMINGS["demand"])):
        ranks = {"demand": rank}
    if unit in TIME_UNITS and ("id" in ranks or stem in ("time", "visit")):
        ranks.pop("id", None)
        ranks["service"] = (2, 1)
    if title == "#":
        ranks["id"] = (2, 1)
    return Header(title, stem, unit or (stem if stem in UNITS else ""), ordinal, ranks)


def _rank(stem: str, key: str, naming: Naming) -> tuple[int, int] | None:
    """Cuts the stem into the key's words, so that `Kundennummer` and `readytime` need no spaces."""
    if stem == key:
        return 0, 0
    if len(stem) > 40:
        return None
    best = {0: (3, 0)}
    for end in range(1, len(stem) + 1):
        ways = []
        for start, (tier, words) in best.items():
            word = stem[start:end]
            own = 1 if word in naming.sure else 2 if word in naming.likely else 3
            if own < 3 or word in naming.company:
                ways.append((min(tier, own), words + 1))
        if ways:
            best[end] = min(ways)
    rank = best.get(len(stem))
    return rank if rank and rank[0] < 3 else None
