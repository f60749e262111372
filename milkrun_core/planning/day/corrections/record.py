"""The record of a cycle's facts, which is kept apart from its plan."""

from __future__ import annotations

from dataclasses import dataclass

from milkrun_core.planning.route.day import Day
from milkrun_core.plugin.statements import Statement


@dataclass(frozen=True)
class Noted:
    """A fact of the local time `dated` that was decided at `now`, and the vehicles that it touched."""

    id: str | None
    said: tuple[Statement, ...]
    dated: float
    now: float
    vehicles: frozenset[str]
    days: tuple[Day, Day] | None
    """The day before the fact and after the decision on it. Only a fact with an id can be retracted."""
    retracted: bool = False


Record = tuple[Noted, ...]


def position(record: Record, event: str) -> int | None:
    """Where in a record the fact with this id stands."""
    return next((at for at, noted in enumerate(record) if noted.id == event), None)
