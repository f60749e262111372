"""The dispatcher's word for each term that the planner's sentences take from the files."""

from __future__ import annotations

import re

_TERMS = {
    "this cycle only": "today only",
    "in this cycle": "today",
    "for this cycle": "for today",
    "for the cycle": "for today",
    "next cycle": "next round",
    "later cycles": "later rounds",
    "+1d": " next day",
    "skip_cost": "price for skipping",
    "max_duration": "longest working day",
    "max_driving": "limit on driving",
    "max_distance": "limit on distance",
    "max_stops": "limit on stops",
    "cycle_start": "the start of the day",
    "`divert: true`": "diversions allowed",
    "`": "",
}
_ANY = re.compile("|".join(map(re.escape, _TERMS)))


def plain(sentence: str) -> str:
    """The sentence without a file's keys. Nothing is learnt from it, and any other word stays."""
    return _ANY.sub(lambda term: _TERMS[term[0]], sentence)
