"""Works out what a header may mean: the keys that it names, and its unit."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from milkrun_core.files.sheets.cells.units import UNITS, Unit
from milkrun_core.files.sheets.grid import squash
from milkrun_core.files.sheets.words import (
    DELIVERY,
    LOADS,
    PICKUP,
    RETURNS,
    Form,
    Naming,
    Words,
    group,
    namings,
    says,
    vocabulary,
    words_of,
)

ITSELF, SURE, LIKELY = range(3)
NAMINGS = namings("orders")
_OF_VISITS = {key: NAMINGS[key].without(group("ordering")) for key in ("opens", "closes", "window")}
MONEY, WEIGHT, VOLUME = group("money"), group("weight"), group("volume")
_IDLE_ASIDES = vocabulary("optional required hh mm ss h format local am pm in each per stop order")
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_COMPOUND = re.compile(
    r"(?<![a-z])(km/h|m/s|h?h[:.]mm(?::ss)?|m?m[:.]ss|min:sec|cu\.? ?ft)(?![a-z])", re.IGNORECASE
)
_TIME = re.compile("^time|times?$|zeit|tijd|^temp[so]$|tiempo|czas|tid$|aika$|время|时间")
_LON_FIRST = re.compile(r"(lon|lng|lange).*(lat|breit)|xy|经纬")
AXES = ("lat", "lon", "x", "y", "coordinates")
"""The keys that give a position."""


class Rank(NamedTuple):
    """How well a header names a key. It is the key `ITSELF`, or is `SURE` or `LIKELY`, in so many words."""

    tier: int
    words: int


@dataclass(frozen=True)
class Header:
    """A header taken apart.

    `stem` is its squashed text without the unit, and `ordinal` is the 2 of `opens 2`. `ranks` holds the keys
    of an order that it may name. `doubtful` holds those that it names with a word which may well mean
    something else, as in `Order window`.
    """

    title: str
    stem: str
    unit: Unit | None
    ordinal: int
    ranks: dict[str, Rank]
    doubtful: dict[str, Rank]

    @property
    def time_unit(self) -> str | None:
        """`s`, `min`, `h` or `mmss`, if the header gives one of them."""
        return self.unit.name if self.unit and self.unit.name in ("s", "min", "h", "mmss") else None

    @property
    def measure(self) -> str:
        """What a quantity under this header measures, such as weight or pallets, if the header says."""
        units = (self.unit, *(UNITS.get(word) for word in words_of(self.title) if len(word) > 1))
        stated = next((unit.measure for unit in units if unit and unit.measure in LOADS), "")
        named = "weight" if says(self.title, WEIGHT) else "volume" if says(self.title, VOLUME) else ""
        return stated or named

    @property
    def collects(self) -> bool:
        """Whether the header speaks of goods that are collected."""
        returns = says(self.title, RETURNS) and not says(self.title, DELIVERY)
        return returns or says(self.title, PICKUP - {"laden"})

    @property
    def side(self) -> str:
        """`from` if the header is about where goods come from, `to` if about where they go, else empty."""
        words = set(words_of(self.title)) if self.ranks.keys() & AXES else set()
        if says(self.title, group("destination")) or words & group("to"):
            return "to"
        return "from" if says(self.title, group("origin")) or words & (group("from") - {"de"}) else ""

    @property
    def lon_first(self) -> bool:
        """Whether the header puts the longitude before the latitude."""
        return bool(_LON_FIRST.search(squash(self.title)))

    @property
    def foreign(self) -> bool:
        """Whether the header is about something other than the order, such as a price or an actual time."""
        return not group("not_planned").isdisjoint(words_of(self.title)) or _is_money(self.title)

    @property
    def per_item(self) -> bool:
        """Whether the header gives a weight, a volume or a time for each item, and not for the order."""
        return _is_per_item(self.title)

    @property
    def skill(self) -> str:
        """The skill that a column of yes and no is about, such as `tail lift` in `Tail lift required?`."""
        about = NAMINGS["skills"].telling() | NAMINGS["skills"].company
        return " ".join(word for word in words_of(self.title) if word not in about)

    @property
    def speaks_of_time(self) -> bool:
        """Whether the header has a word for time."""
        return any(map(_TIME.search, words_of(self.title)))

    @property
    def forbids(self) -> bool:
        """Whether the header says when there is to be no visit, as `No delivery before` does."""
        words = words_of(self.title)
        negated = (" ".join(words[at + 1 :]) for at, word in enumerate(words) if word in group("negation"))
        return any(says(rest, DELIVERY | PICKUP) for rest in negated)

    @property
    def may_be_shut(self) -> bool:
        """Whether a range of times under this header may be when the door is shut."""
        closing = self.hints("closes") and not (self.hints("opens") or self.hints("window"))
        return closing or self.forbids or not group("shut").isdisjoint(words_of(self.title))

    def hints(self, key: str) -> bool:
        """Whether one word of the header speaks of `key`, whatever the other words may mean."""
        return not self.foreign and says(self.title, NAMINGS[key].telling())

    def aside(self, key: str) -> str:
        """Return any words in brackets that are neither a unit nor usual beside `key`."""
        known = (
            NAMINGS[key].telling() | NAMINGS[key].company | _IDLE_ASIDES | group("first") | group("second")
        )
        for aside in _BRACKETED.findall(self.title):
            odd = [word for word in words_of(aside) if word not in known and word not in UNITS]
            if squash(aside) not in UNITS and any(word.isalpha() for word in odd):
                return str(aside)
        return ""


def _is_per_item(title: str) -> bool:
    words = words_of(title.replace("/", " per "))
    units = [UNITS[word].measure if word in UNITS else "" for word in words]
    if _is_money(title) or not MONEY.isdisjoint(words):
        return False
    after = [unit for word, unit in zip(words, units[1:], strict=False) if word in group("per")]
    sized = says(title, WEIGHT | VOLUME) or not {"weight", "volume", "time"}.isdisjoint(units)
    return sized and (not LOADS.isdisjoint(after) or not group("each").isdisjoint(words))


def _is_money(title: str) -> bool:
    return any(unicodedata.category(char) == "Sc" for char in title)


@lru_cache(maxsize=4096)
def header(title: str) -> Header:
    """Take a header such as `Service time (min)` or `horaire début 2` apart."""
    plain = _COMPOUND.sub(lambda unit: f"({squash(unit[0])})", unicodedata.normalize("NFKC", title[:120]))
    plain = plain.replace("((", "(").replace("))", ")")
    asides = [squash(aside) for aside in _BRACKETED.findall(plain)]
    beside = [word for aside in _BRACKETED.findall(plain) for word in words_of(aside)]
    words = words_of(_BRACKETED.sub(" ", plain))
    spelt = next((aside for aside in (*asides, *beside) if aside in UNITS), "")
    if len(words) > 1 and words[-1] in UNITS and not _rank("".join(words), "window", NAMINGS["window"]):
        spelt = words.pop()
        if len(words) > 1 and words[-1] in ("in", "en", "em"):
            words.pop()
    stem = "".join(
        word for word in words if word not in group("first") and word not in group("second")
    ) or "".join(asides)
    digits = "" if stem in UNITS else "".join(re.findall("[0-9]", stem + "".join(set(asides) - UNITS.keys())))
    ordinal = int(digits) if digits else 2 if group("second").intersection(words + asides) else 1
    stem = re.sub("[0-9]", "", stem) if digits else stem
    leading = next((word for word in words[:1] if word == "kg" or (len(word) > 3 and word != "second")), "")
    spelt = "t" if asides == ["to"] and says(title, WEIGHT) else spelt
    unit = UNITS.get(spelt) or UNITS.get(stem) or UNITS.get(leading)
    ranks = {key: rank for key, naming in NAMINGS.items() if (rank := _rank(stem, key, naming))}
    if unit and unit.measure in LOADS:
        rank = ranks.get("demand") or _rank(f"{stem}kg", "demand", NAMINGS["demand"])
        ranks = {"demand": rank} if rank else {}
    elif unit and unit.measure == "length":
        ranks = {key: rank for key, rank in ranks.items() if key in ("x", "y")}
    elif unit and unit.measure in ("time", "clock") and ("id" in ranks or stem in ("time", "visit")):
        ranks = {"service": Rank(LIKELY, 1)} if unit.name != "hhmm" or "id" in ranks else {}
    if stem.endswith("date") and ranks.get("closes", (0,))[0] == LIKELY:
        del ranks["closes"]  # The word is not a `d` and the Portuguese `até`.
    if ("deliver" in stem or "date" in ranks) and "y" not in words:
        ranks.pop("y", None)  # This is the last letter of `delivery` or of `day`.
    if title.strip() in ("#", "\N{NUMERO SIGN}"):
        ranks["id"] = Rank(LIKELY, 1)
    if (_is_money(title) or {*MONEY, "actual", "max"}.intersection(beside)) and "cost" not in stem:
        ranks = {}
    if ranks.keys() & {"demand", "service"} and _is_per_item(title):
        ranks = {}
    doubtful = {key: ranks.pop(key) for key in list(ranks) if _may_be_another_time(title, stem, key)}
    return Header(title, stem, unit, ordinal, ranks, doubtful)


def _may_be_another_time(title: str, stem: str, key: str) -> bool:
    """Whether a header for a window may be about when the door is shut, or when orders are taken."""
    if key not in _OF_VISITS:
        return False
    return not group("shut").isdisjoint(words_of(title)) or not _rank(stem, key, _OF_VISITS[key])


def ranks(own: Header, subject: str) -> dict[str, Rank]:
    """Return the keys of a subject, such as `fleets`, that a header may name."""
    if subject == "orders":
        return own.ranks
    if subject == "events":
        return {key: Rank(SURE, 1) for key, each in namings(subject).items() if own.stem in each.telling()}
    return _whole_ranks(own.title, subject)


@lru_cache(maxsize=4096)
def _whole_ranks(title: str, subject: str) -> dict[str, Rank]:
    """Rank a header by all its words, so that `Driving time (yesterday)` is no limit on driving."""
    spelt = re.sub(r"[€$£¥]", " eur ", title.replace("#", " no ").replace("/", " per "))
    if subject != "fleets":
        spelt = title.replace("#", " no ")
    words = [word if word in UNITS else re.sub(r"(?<!\d)\d$", "", word) for word in words_of(spelt)]
    gaps = frozenset(accumulate(map(len, words), initial=0))
    found = {key: _rank("".join(words), key, naming, gaps) for key, naming in namings(subject).items()}
    return {key: rank for key, rank in found.items() if rank}


def _rank(stem: str, key: str, naming: Naming, gaps: frozenset[int] | None = None) -> Rank | None:
    if len(stem) > 40:
        return None
    if stem == key.replace("_", "") and key not in ("due", "pickup", "shipment") and gaps is None:
        return Rank(ITSELF, 0)
    for tier, forms in ((SURE, naming.sure), (LIKELY, naming.likely)):
        if counts := [count for form in forms if (count := _cut(stem, form, naming.company, gaps))]:
            return Rank(tier, min(counts))
    return None


def _cut(stem: str, form: Form, others: Words, gaps: frozenset[int] | None) -> int | None:
    """Cut a stem into the fewest words, so that `Kundennummer` and `readytime` need no spaces.

    There must be a word for each part of the `form`, and the rest must be `others`. Where the `gaps` between
    the header's own words are given, a very short word must fill one of them.
    """
    fewest: dict[tuple[int, frozenset[int]], int] = {(0, frozenset()): 0}
    for end in range(1, len(stem) + 1):
        for (start, met), count in list(fewest.items()):
            word = stem[start:end]
            if gaps and len(word) < 3 and word.isascii() and word != "s" and not {start, end} <= gaps:
                continue
            parts = [number for number, part in enumerate(form) if word in part]
            ways = [met | {number} for number in parts]
            if not parts and word in others:
                ways = [met]
            for way in ways:
                fewest[end, way] = min(count + 1, fewest.get((end, way), count + 1))
    return fewest.get((len(stem), frozenset(range(len(form)))))
