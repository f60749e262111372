"""Lets the rules of the whole be checked in the same run as the values: a user sees all faults at once."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError

from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.clock import Clock
from milkrun_core.model.instance import Instance
from milkrun_core.model.values import LARGEST

LISTS = ("customers", "vehicles", "points", "depots")
_DEPTHS: dict[str | int, int] = {"depot": 2, "travel": 2, **dict.fromkeys(LISTS, 3)}
"""How many keys deep the value lies that is removed for a fault in each section."""
PLACEHOLDERS = {"period": LARGEST, "depot": {"id": "?"}, "vehicles": [{"id": "?"}]}


def salvage(data: dict[str, Any], faulty: list[Keys], clock: Clock) -> Instance | None:
    """Return the instance without the values at the keys `faulty`. Required ones get placeholders."""
    data = dict(data)
    for key in LISTS:
        if isinstance(data.get(key), list | tuple):
            data[key] = [dict(item) if isinstance(item, Mapping) else item for item in data[key]]
    data |= {key: dict(data[key]) for key in ("depot", "travel") if isinstance(data.get(key), Mapping)}
    for keys in filter(None, faulty):
        *way, last = keys[: _DEPTHS.get(keys[0], 1)]
        with suppress(LookupError, TypeError):
            holder: Any = data
            for step in way:
                holder = holder[step]
            if isinstance(last, int):
                holder[last] = {"id": f"?{keys[:2]}"}
            elif way and last == "id":
                holder[last] = f"?{keys[:2]}"
            else:
                del holder[last]
    try:
        return Instance.model_validate(PLACEHOLDERS | data, context=clock)
    except ValidationError:
        return None


def independent(found: list[Flaw], faulty: list[Keys]) -> list[Flaw]:
    """Return the flaws of a salvaged instance that were not caused by removing its faulty values."""
    entries = {_entry(keys) for keys in faulty}
    lost = {what for keys in faulty for what in _lost(keys)}
    return [
        flaw
        for flaw in found
        if flaw.certain or (_entry(flaw.keys) not in entries and not lost & _needs(flaw.keys))
    ]


def _entry(keys: Keys) -> Keys:
    return keys[: 1 if keys[:1] == ("depot",) else 2]


def _lost(keys: Keys) -> set[str]:
    """Return what can no longer be relied on once the value at `keys` is gone."""
    if keys in (("time_unit",), ("cycle_start",)):
        return {"clock"}
    if len(keys) == 1:  # perhaps a misspelt section
        keys = tuple(get_close_matches(str(keys[0]), (*LISTS, "depot", "travel"), n=1, cutoff=0.7))
    if not keys:
        return set()
    if keys[0] == "profiles":
        return {"places", "names"}
    if keys[0] == "travel" or keys[-1] in ("x", "y", "lat", "lon"):
        return {"places"}
    if keys == _entry(keys) or keys[-1] in ("id", "count", "split"):
        return {"names", "places", "capacities"}
    return {"capacities"} if "capacity" in keys else set()


def _needs(keys: Keys) -> set[str]:
    """Return what a flaw at `keys` relies on."""
    if keys[-1] in ("shift", "windows", "split", "spread"):
        return {"clock"}
    if keys[-1] in ("demand", "pickup", "capacity"):
        return {"capacities"}
    naming = ("customer", "vehicle", "after", "vehicles", "start", "end", "reload_at", "profile")
    named = keys[0] == "routes" or (len(keys) > 1 and keys[-1] in naming)
    return {"names"} if named else {"places"}
