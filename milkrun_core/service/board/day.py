"""All that the board draws of a day, and the answer to a question about it."""

from __future__ import annotations

import math
import zlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from pydantic import BaseModel

from milkrun_core.missions.live import Live
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Instance, Vehicle
from milkrun_core.model.mission import Decision, Offer, Risk
from milkrun_core.model.units import METRES
from milkrun_core.planning.day.history import Outlook
from milkrun_core.report.view.build import plan_view
from milkrun_core.report.view.model import PlanView, RiskView, RouteView, SiteView, UnservedView
from milkrun_core.report.view.words import WallClock, risk_words
from milkrun_core.service.board.heading import Heading, heading
from milkrun_core.service.board.history import Chronicle, HistoryEntry, history
from milkrun_core.service.board.ringing import ToRing, calls
from milkrun_core.service.board.wording import plain
from milkrun_core.service.clock import ClockChange, LocalTime, end_of
from milkrun_core.service.open_mission import MissionRevision, OpenMission, Trial

CostUnit = Literal["money", "time", "length", ""]


class Member(BaseModel):
    """A vehicle of the day's fleet. Its `terms` are its keys, with every time as a number."""

    id: str
    spare: bool
    terms: dict[str, Any]
    capacity: tuple[float, ...] | None
    shift: tuple[float, float] | None
    skills: tuple[str, ...]
    hourly_cost: float


class BoardDay(Heading):
    """A cycle as the board draws it. It is still true while the service gives the same `stamp`."""

    stamp: str
    revision: int
    running: int
    """The cycle that the clock is in."""
    ahead: LocalTime | None
    """The time of the last decision, where the running clock has yet to reach it."""
    clock_change: ClockChange | None
    """A change of summer time before the routes are over. Their times do not allow for it."""
    cost: float
    bases: tuple[SiteView, ...]
    routes: tuple[RouteView, ...]
    unserved: tuple[UnservedView, ...]
    risks: tuple[RiskView, ...]
    calls: list[ToRing]
    fleet: list[Member]
    history: list[HistoryEntry]
    just_undone: int | None
    """The number of the decision whose undoing was the last change."""
    questions: list[str]
    """The doubts about the day's sheets that nobody has answered."""
    notes: tuple[str, ...]
    cost_in: CostUnit
    km_in_length: float | None
    places: list[tuple[str, str]]
    """With matrices, the places that a new position must be one of, each with a name to show."""


class TrialAnswer(BaseModel):
    """What would follow from an event, tried at `revision`. The verdict is in the risks of `after`."""

    entry: HistoryEntry
    revision: int
    proved: bool
    today_only: bool
    """It was asked for later cycles too, but they cannot take it."""
    reason: str
    warning: str
    offer: Offer | None
    presumed: list[str]
    """The names of the stops that nobody has reported, but which the answer takes as served."""
    unmet: list[str]
    again: list[HistoryEntry]
    """The requests that were put off on a presumption, and are now decided again."""
    before: PlanView
    after: PlanView


def stamp_of(opened: OpenMission, latest: MissionRevision, cycle: int | None) -> str:
    """A text that changes whenever the board has something else to show."""
    clock, shown = opened.clock, opened.shown_time()
    minute = math.floor(((clock.clock.start or 0) + shown.time * SECONDS[clock.clock.unit]) / 60)
    ticks = zlib.crc32(ascii(opened.rung(cycle or shown.cycle)).encode())
    return f"{latest.revision} {shown.cycle} {minute} {clock.held} {ticks}"


def day_of(opened: OpenMission, cycle: int | None) -> BoardDay:
    """The running cycle, or an earlier one as it was run."""
    latest = opened.latest
    stamp, live, running = stamp_of(opened, latest, cycle), latest.live, opened.shown_time().cycle
    past = end_of_cycle(opened, cycle) if cycle is not None and _is_over(opened, cycle) else None
    head, instance = heading(opened, past), live.mission.instance
    outlook = live.outlook(opened.clock.at(LocalTime(head.cycle, head.now)))
    view, own = _view(live, outlook), instance.fleet()
    lead = (live.now - opened.clock.moment()) * SECONDS[instance.time_unit]
    return BoardDay(
        **dict(head),
        stamp=stamp,
        revision=latest.revision,
        running=running,
        ahead=opened.clock.split(live.now) if head.pace in ("live", "waiting") and lead > 60 else None,
        clock_change=opened.clock.change(head.cycle, end_of(outlook.view.plan, instance.period)),
        cost=view.cost,
        bases=view.bases,
        routes=view.routes,
        unserved=view.unserved,
        risks=view.risks,
        calls=calls(view, opened.rung(head.cycle)),
        fleet=[_member(name, terms, name not in own, instance) for name, terms in outlook.view.fleet.items()],
        history=history(latest, head.cycle, past.cycle if past else max(running, opened.cycle_in_use())),
        just_undone=latest.just_undone,
        questions=list((instance.questions or {}).values()),
        notes=instance.notes,
        cost_in=_cost_unit(instance),
        km_in_length=METRES[instance.lengths_in] / 1000 if instance.lengths_in else None,
        places=_places(instance),
    )


def _is_over(opened: OpenMission, cycle: int) -> bool:
    """Whether the clock has left a cycle, or midnight has passed and so have its routes."""
    if cycle < opened.shown_time().cycle:
        return True
    return opened.clock.held is None and cycle == opened.cycle_in_use() and opened.is_past()


def end_of_cycle(opened: OpenMission, cycle: int) -> LocalTime:
    """When a cycle's routes were over and its last decision was made."""
    live, period = opened.latest.live, opened.clock.clock.period
    decided = [one.event.at % period for one in live.mission.decisions if one.cycle == cycle]
    last = LocalTime(cycle, max(decided, default=0.0))
    plan = live.outlook(opened.clock.at(last)).view.plan
    return LocalTime(cycle, max(last.time, end_of(plan, period)))


def answer_of(trial: Trial) -> TrialAnswer:
    """What a trial comes to."""
    before, after, decision = trial.before, trial.after, trial.decision
    at, chronicle = max(trial.now, decision.event.at), Chronicle(after)
    entry = chronicle.entry(decision)
    return TrialAnswer(
        entry=entry,
        revision=before.revision,
        proved=decision.proved,
        today_only=decision.lasting is False,
        reason=plain(decision.reason or "", chronicle.names),
        warning=plain(decision.warning or "", chronicle.names),
        offer=decision.offer,
        presumed=[chronicle.names.get(stop, stop) for stop in decision.presumed],
        unmet=[chronicle.names.get(customer, customer) for customer in decision.unmet],
        again=[chronicle.entry(one) for one in trial.decisions[1:]],
        before=_view(before.live, before.live.outlook(at)),
        after=_view(after, _with_news(after.outlook(at), trial.decisions)),
    )


def _with_news(outlook: Outlook, decisions: Sequence[Decision]) -> Outlook:
    """Mark those risks of a moment that some decisions have caused."""

    def about(risk: Risk) -> tuple[str | None, ...]:
        return risk.kind, risk.vehicle, risk.customer

    new = {about(risk) for decision in decisions for risk in decision.risks if risk.new}
    return replace(
        outlook, risks=tuple(risk.model_copy(update={"new": about(risk) in new}) for risk in outlook.risks)
    )


def _view(live: Live, outlook: Outlook) -> PlanView:
    view = plan_view(live.mission.instance, outlook, pinned=live.pinned_in(outlook.cycle))
    names = {who: customer.name for who, customer in outlook.view.customers.items() if customer.name}
    clock = WallClock.of(view.clock)
    risks = tuple(
        risk.model_copy(update={"words": plain(risk_words(risk, clock, risk.name), names)})
        for risk in view.risks
    )
    unserved = tuple(left.model_copy(update={"reason": plain(left.reason, names)}) for left in view.unserved)
    return view.model_copy(update={"risks": risks, "unserved": unserved})


def _member(name: str, vehicle: Vehicle, spare: bool, instance: Instance) -> Member:
    return Member(
        id=name,
        spare=spare,
        terms=vehicle.model_dump(mode="json", exclude_none=True, exclude={"id", "count"}),
        capacity=vehicle.capacity,
        shift=vehicle.shift,
        skills=vehicle.skills,
        hourly_cost=vehicle.time_cost * 3600 / SECONDS[instance.time_unit],
    )


def _cost_unit(instance: Instance) -> CostUnit:
    travel, vehicles = instance.travel, instance.vehicles
    if any(vehicle.distance_cost is not None for vehicle in vehicles):
        return "money"
    if travel.cost is not None or any(each.fixed_cost or each.time_cost for each in vehicles):
        return ""
    if travel.distance is None:
        return "time"
    return "length" if instance.lengths_in else ""


def _places(instance: Instance) -> list[tuple[str, str]]:
    names = {instance.place_of(site): site.name for site in reversed(instance.positions()) if site.name}
    return [(place, names.get(place, place)) for place in instance.place_names()]
