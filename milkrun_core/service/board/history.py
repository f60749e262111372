"""Decisions in a dispatcher's words, with customers' names in place of their ids."""

from __future__ import annotations

import re

from milkrun_core.missions.live import Live
from milkrun_core.model.mission import Decision
from milkrun_core.report.events import event_phrase
from milkrun_core.service.board.picture import Json

MOST_ENTRIES = 200
# An id may be a number like any other in a reason, so it is replaced only where the words around it say so.
_SUBJECT = re.compile(
    r"(?:^|(?<=[.:;] ))\S+(?= (?:is|can|counts|has|would|will|needs) )|(?<=goods for )[^\s,;]+"
)


def history(live: Live, most: int = MOST_ENTRIES) -> list[Json]:
    """The latest decisions, newest first."""
    instance, decisions, shot = live.mission.instance, live.mission.decisions, live.snapshot
    customers = (*instance.customers, *shot.before.customers.values(), *shot.current.customers.values())
    names = {customer.id: customer.name for customer in customers if customer.name}

    def entry(decision: Decision) -> Json:
        return {
            "at": decision.event.at % instance.period,
            "cycle": decision.cycle,
            "kind": decision.event.kind,
            "phrase": event_phrase(decision, instance.clock, names).replace("this cycle only", "today only"),
            "outcome": decision.outcome,
            "proved": decision.proved,
            "reason": _SUBJECT.sub(lambda match: names.get(match[0], match[0]), decision.reason or ""),
            "reportedLate": decision.reported_late,
            "warning": decision.warning,
            "toRing": len(decision.ring),
        }

    return [entry(decision) for decision in decisions[: -most - 1 : -1]]
