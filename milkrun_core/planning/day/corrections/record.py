"""The record of a cycle's facts, which is kept apart from its plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from milkrun_core.model.instance import Customer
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
    terms: Mapping[str, tuple[Customer, Customer]]
    """The terms before and after it, for each customer whose terms it changed and no request has since."""
    retracted: bool = False


Record = tuple[Noted, ...]


def position(record: Record, event: str) -> int | None:
    """Where in a record the fact with this id stands."""
    return next((at for at, noted in enumerate(record) if noted.id == event), None)


def changed_terms(before: Day, after: Day) -> dict[str, tuple[Customer, Customer]]:
    """The terms that a fact has replaced, by a promise or by the window of a second try."""
    if before.book is after.book:
        return {}
    return {who: (before.book[who], one) for who, one in after.book.items() if one is not before.book[who]}


def overruled(record: Record, who: str) -> Record:
    """The record once a customer's own request has set its terms, which no retraction may then undo."""
    return tuple(
        replace(noted, terms={one: pair for one, pair in noted.terms.items() if one != who})
        if who in noted.terms
        else noted
        for noted in record
    )
