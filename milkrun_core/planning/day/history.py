"""A mission as whole plans, for those who draw, export or compare it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from milkrun_core.model.instance import Customer, Vehicle
from milkrun_core.model.mission import Decision, Mission, Plan, Risk, Route
from milkrun_core.planning.cycle import route_record
from milkrun_core.planning.day.replay import Change, Step, replay


@dataclass(frozen=True)
class View:
    """A whole plan, with a route for every vehicle that has stops, and the customers on its books."""

    plan: Plan
    customers: Mapping[str, Customer]
    fleet: Mapping[str, Vehicle] = field(default_factory=dict)
    """Every vehicle by name, with any spare that has joined for the cycle."""


@dataclass(frozen=True)
class Snapshot:
    """The plans at the start, where `decision` is None, or around a decision at the local time `now`."""

    decision: Decision | None
    cycle: int
    now: float
    before: View
    """The plan in force just before."""
    current: View
    steady: View
    committed: Mapping[str, int]
    """For each vehicle that has left, how many stops it was committed to, with the one it is heading to."""
    risks: tuple[Risk, ...] = ()
    """Everything that is wrong with `current`."""


@dataclass(frozen=True)
class Outlook:
    """A cycle's whole plan as it stands at the local time `now`, and everything that is wrong with it."""

    cycle: int
    now: float
    view: View
    risks: tuple[Risk, ...]


def outlook(mission: Mission) -> Outlook:
    """How the mission stands at the moment of its last decision."""
    last = snapshots(mission)[-1]
    return Outlook(last.cycle, last.now, last.current, last.risks)


def snapshots(mission: Mission) -> list[Snapshot]:
    """The first plan, then one snapshot for each decision."""
    shots: list[Snapshot] = []
    for step in replay(mission):
        shots.append(snapshot_of(step, shots[-1] if shots else None))
    return shots


def snapshot_of(step: Step, last: Snapshot | None) -> Snapshot:
    """The snapshot of a step, from the one before it."""
    if last is None:
        before = current = steady = _view(step.current.stated, step.current)
    elif step.decision and step.decision.no_effect:
        return replace(last, decision=step.decision, before=last.current)
    else:
        before = last.current if last.cycle == step.before.cycle else last.steady
        current, steady = _view(before.plan, step.current), _view(last.steady.plan, step.steady)
    commitments = step.current.frozen.commitments.values()
    committed = {p.vehicle: len(p.committed) + bool(p.released) for p in commitments if p.depart is not None}
    return Snapshot(step.decision, step.before.cycle, step.before.now, before, current, steady, committed)


def plan_in_force(mission: Mission, *, steady: bool = False) -> Plan:
    """The whole plan after the last decision: for the rest of its cycle, or the `steady` one for later."""
    last = snapshots(mission)[-1]
    return (last.steady if steady else last.current).plan


def _view(old: Plan, change: Change) -> View:
    routes: dict[str, Route] = {route.vehicle: route for route in old.routes}
    for route in change.stated.routes:  # A mission stored by an earlier version states no loads.
        schedule = change.day.schedules.get(route.vehicle)
        load = route.load or next(iter(schedule.loads if schedule else ()), None)
        routes[route.vehicle] = route if load == route.load else route.model_copy(update={"load": load})
    whole = tuple(routes[name] for name in change.frozen.commitments if name in routes and routes[name].stops)
    return View(change.stated.model_copy(update={"routes": whole}), change.day.book, change.day.setup.fleet)


def relift(mission: Mission, arithmetic: str) -> Mission:
    """The same routes and decisions with their times in another arithmetic that plans for the same times."""

    def lifted(change: Change) -> Plan:
        routes = (route_record(change.day, route.vehicle) for route in change.stated.routes)
        return change.stated.model_copy(update={"routes": tuple(routes)})

    first, *steps = replay(mission, arithmetic)
    decisions = tuple(
        decision.model_copy(update={"current": lifted(step.current), "steady": lifted(step.steady)})
        for decision, step in zip(mission.decisions, steps, strict=True)
    )
    return mission.model_copy(
        update={"arithmetic": arithmetic, "plan": lifted(first.current), "decisions": decisions}
    )
