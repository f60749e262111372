"""The dispatcher's word for each term that the planner's sentences take from the files."""

from __future__ import annotations

import re
from collections.abc import Mapping

_TERMS = {
    "this cycle only": "today only",
    "in this cycle": "today",
    "for this cycle": "for today",
    "for the cycle": "for today",
    "next cycle": "next round",
    "later cycles": "later rounds",
    "The progress event": "The report",
    "The failed event": "The report",
    "+1d": " next day",
    "skip_cost": "price for skipping",
    "max_duration": "longest working day",
    "max_driving": "limit on driving",
    "max_distance": "limit on distance",
    "max_stops": "limit on stops",
    "cycle_start": "the start of the day",
    "`divert: true`": "diversions allowed",
    "write at:": "hold the clock at",
    "`": "",
}
_IN_BRACKETS = re.compile(r" \(([^()]+)\)")
_ANY = re.compile("|".join(map(re.escape, _TERMS)))


def plain(sentence: str, names: Mapping[str, str] | None = None) -> str:
    """The sentence without a file's keys, and with `Mill` for `Mill (7)`. Nothing is learnt from it."""

    def without_id(found: re.Match[str]) -> str:
        name = (names or {}).get(found[1])
        return "" if name and sentence.endswith(name, 0, found.start()) else found[0]

    return _ANY.sub(lambda term: _TERMS[term[0]], _IN_BRACKETS.sub(without_id, sentence))
