"""A day's decisions in a dispatcher's words, with those that were undone or taken back."""

from __future__ import annotations

from functools import cached_property
from operator import itemgetter
from typing import Any, Literal

from pydantic import BaseModel

from milkrun_core.missions.live import Live
from milkrun_core.model.mission import Decision, Outcome
from milkrun_core.plugin.disturbance import Fact
from milkrun_core.plugin.registry import registry
from milkrun_core.report.events import event_phrase
from milkrun_core.report.view.words import WallClock
from milkrun_core.service.board.wording import plain
from milkrun_core.service.open_mission import MissionRevision

MOST_EARLIER = 50
"""So many decisions of earlier cycles are listed. Those of the cycle itself all are."""
State = Literal["in force", "taken back", "undone"]


class HistoryEntry(BaseModel):
    """A decision. `at` counts from the start of its cycle."""

    at: float
    cycle: int
    phrase: str
    outcome: Outcome
    fact: bool
    """It tells what has happened, and asks for nothing."""
    state: State
    again: bool
    """It is a request that the report before it has had decided again."""
    risks: int
    """How many things it has put at risk, or made worse."""
    taken_from: tuple[str, ...]
    reported_late: bool
    no_effect: bool
    report: str | None
    """The id by which it can be taken back."""
    redo: int | None
    """The number by which an undone decision can be redone."""
    event: dict[str, Any]


class Chronicle:
    """Words the decisions of a mission."""

    def __init__(self, live: Live) -> None:
        self._live, self._instance = live, live.mission.instance
        self._retracted = live.retracted

    @cached_property
    def names(self) -> dict[str, str]:
        """The name of everyone who is on the books or ever was, and of the depots, by id."""
        names = {site.id: site.name for site in self._instance.positions() if site.id and site.name}
        for decision in self._live.mission.decisions:
            names |= _newcomer(decision)
        return names

    @cached_property
    def _by_id(self) -> dict[str, Decision]:
        decisions = self._live.mission.decisions
        return {_id_of(decision) or "": decision for decision in decisions}

    def entry(self, decision: Decision, undone: int | None = None) -> HistoryEntry:
        """One decision. If it is no longer part of the mission, `undone` is its number."""
        event, name = decision.event, _id_of(decision)
        fact = issubclass(registry().disturbance(event.kind), Fact)
        state: State = "in force"
        if undone is not None:
            state = "undone"
        elif name in self._retracted:
            state = "taken back"
        return HistoryEntry(
            at=event.at % self._instance.period,
            cycle=decision.cycle,
            phrase=self._phrase(decision),
            outcome=decision.outcome,
            fact=fact,
            state=state,
            risks=sum(risk.new for risk in decision.risks),
            taken_from=decision.taken_from,
            reported_late=decision.reported_late,
            no_effect=decision.no_effect,
            report=name if fact and event.kind != "retract" and state == "in force" else None,
            redo=undone,
            again=decision.again,
            event=event.model_dump(mode="json"),
        )

    def _phrase(self, decision: Decision) -> str:
        if decision.event.kind == "retract":
            mistake = self._by_id.get(str(getattr(decision.event, "event", None)))
            return f"Taken back: {self._phrase(mistake) if mistake else 'a report'}"
        instance = self._instance
        names = self.names
        if decision.event.kind == "order":
            names = names | _newcomer(decision)
        bases = [site.id for site in (instance.depot, *instance.depots, *instance.points)]
        return plain(event_phrase(decision, WallClock.of(instance.clock), names, bases))


def history(latest: MissionRevision, cycle: int, last: int) -> list[HistoryEntry]:
    """The decisions from a cycle to the `last`, newest first. Those undone stand where they were made."""
    chronicle = Chronicle(latest.live)
    places: list[tuple[float, Decision, int | None]] = [
        (count, decision, None) for count, decision in enumerate(latest.live.mission.decisions, 1)
    ]
    places += [(one.after + 0.5, one.decision, one.number) for one in latest.undone]
    entries: list[HistoryEntry] = []
    places.sort(key=itemgetter(0))
    for _, decision, number in reversed(places):
        if decision.cycle <= last and (decision.cycle >= cycle or len(entries) < MOST_EARLIER):
            entries.append(chronicle.entry(decision, number))
    return entries


def _id_of(decision: Decision) -> str | None:
    name = getattr(decision.event, "id", None)
    return None if name is None else str(name)


def _newcomer(decision: Decision) -> dict[str, str]:
    customer = getattr(decision.event, "customer", None)
    if isinstance(customer, dict) and customer.get("name"):
        return {customer["id"]: customer["name"]}
    return {}
