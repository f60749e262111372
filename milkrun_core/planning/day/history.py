"""A mission as whole plans, for those who draw, export or compare it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from milkrun_core.model.instance import Customer, Vehicle
from milkrun_core.model.mission import Decision, Mission, Plan, Risk, Route
from milkrun_core.planning.cycle import Solved, plan_record, report_fields, route_record
from milkrun_core.planning.day.replay import Change, Step, replay, uncollected
from milkrun_core.planning.day.risks import risks_of, risks_since
from milkrun_core.planning.day.state import IN_FORCE, MissionState
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.schedule import Schedule
from milkrun_core.plugin.vetting import disturbance_of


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

    @property
    def all_well(self) -> bool:
        """Whether nothing is at risk, and everyone is served on time, in this cycle and in later ones."""
        plans = self.current.plan, self.steady.plan
        routes = [route for plan in plans for route in plan.routes]
        late = any(stop.late and not stop.within_grace for route in routes for stop in route.stops)
        left_out = any(not entry.skipped for plan in plans for entry in plan.unserved)
        return not (self.risks or late or left_out or any(route.late for route in routes))


@dataclass(frozen=True)
class Outlook:
    """A cycle's whole plan as it stands at the local time `now`, and everything that is wrong with it."""

    cycle: int
    now: float
    view: View
    risks: tuple[Risk, ...]


@uncollected()
def outlook(mission: Mission) -> Outlook:
    """How the mission stands at the moment of its last decision."""
    shot = None
    for step in replay(mission):
        shot = snapshot_of(step, shot)
    assert shot is not None
    return outlook_at(step.after, shot, (shot.cycle - 1) * mission.instance.period + shot.now)


def outlook_at(last: MissionState, shot: Snapshot, moment: float) -> Outlook:
    """How a mission stands at a moment of any cycle, if nothing more is heard. It solves nothing."""
    cycle = int(moment // last.setup.instance.period) + 1
    known = last.in_cycle(cycle)
    state = known.at(max(moment, known.clock))
    day, planned = state.current, known.current if known.cycle == cycle else known.steady
    plan = (shot.current if cycle == last.cycle else shot.steady).plan
    if cycle < last.cycle:
        plan = plan_record(Solved(planned, IN_FORCE))
    routes = {route.vehicle: route for route in plan.routes}
    for name in day.setup.fleet:
        if day.schedules.get(name) is not planned.schedules.get(name) or (
            name in day.broken and name not in routes
        ):
            routes[name] = route_record(day, name)
    whole = tuple(as_of(routes[name], state.now) for name in day.setup.fleet if name in routes)
    view = View(plan.model_copy(update={"routes": whole}), day.book, day.setup.fleet)
    return Outlook(cycle, state.now, view, risks_of(day, state.now))


def as_of(route: Route, now: float) -> Route:
    """A route with the stops marked that are presumed served by the local time `now`."""
    if route.tracked:
        return route
    marked = {}
    for at, stop in enumerate(route.stops):
        if stop.start[0] >= now:
            break
        if not (stop.reported is not None or stop.presumed or stop.passing):
            marked[at] = stop.model_copy(update={"presumed": True})
    if not marked:
        return route
    stops = tuple(marked.get(at, stop) for at, stop in enumerate(route.stops))
    return route.model_copy(update={"stops": stops})


@uncollected()
def snapshots(mission: Mission) -> list[Snapshot]:
    """The first plan, then one snapshot for each decision."""
    shots: list[Snapshot] = []
    for step in replay(mission):
        shots.append(snapshot_of(step, shots[-1] if shots else None))
    return shots


def snapshot_of(step: Step, last: Snapshot | None) -> Snapshot:
    """The snapshot of a step, from the one before it."""
    if last is None:
        before = current = steady = _view(step.current.stated, step.current, step)
    elif step.decision and (step.decision.no_effect or step.before.cycle < step.after.cycle):
        return replace(last, decision=step.decision, before=last.current)
    else:
        before = last.current if last.cycle == step.before.cycle else last.steady
        routes = tuple(as_of(route, step.before.now) for route in before.plan.routes)
        before = replace(before, plan=before.plan.model_copy(update={"routes": routes}))
        current, steady = _view(before.plan, step.current, step), _view(last.steady.plan, step.steady, step)
    committed = _Committed(step.current.frozen)
    now, decision = step.before.now, step.decision
    risks = decision.risks if decision and decision.edition > 1 else risks_of(step.current.day, now)
    return Snapshot(decision, step.before.cycle, now, before, current, steady, committed, risks)


class _Committed(Mapping[str, int]):
    """`Snapshot.committed`. It is worked out when it is read, as few snapshots' ever is."""

    def __init__(self, frozen: FrozenDay) -> None:
        self._frozen = frozen

    @cached_property
    def _counts(self) -> dict[str, int]:
        out = (one for one in self._frozen.commitments.values() if one.depart is not None)
        return {one.vehicle: len(one.committed) + bool(one.released) for one in out}

    def __getitem__(self, vehicle: str) -> int:
        return self._counts[vehicle]

    def __iter__(self) -> Iterator[str]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)


def plan_in_force(mission: Mission, *, steady: bool = False) -> Plan:
    """The whole plan after the last decision: for the rest of its cycle, or the `steady` one for later."""
    last = snapshots(mission)[-1]
    return (last.steady if steady else last.current).plan


def _view(old: Plan, change: Change, step: Step) -> View:
    """The whole plan after a change. The `old` plan has its presumed stops marked already."""
    routes: dict[str, Route] = {route.vehicle: route for route in old.routes}
    now = change.frozen.now
    for route in change.stated.routes:  # A mission stored by an earlier version states no loads.
        schedule = change.day.schedules.get(route.vehicle)
        load = route.load or next(iter(schedule.loads if schedule else ()), None)
        laden = route if load == route.load else route.model_copy(update={"load": load})
        routes[route.vehicle] = as_of(laden, now)
    if step.decision and step.decision.edition == 1:
        routes = {
            name: as_of(_with_reports(route, change.day.schedules.get(name)), now)
            for name, route in routes.items()
        }
    names = (name for name in change.frozen.commitments if name in routes and routes[name].stops)
    whole = tuple(routes[name] for name in names)
    return View(change.stated.model_copy(update={"routes": whole}), change.day.book, change.day.setup.fleet)


def _with_reports(route: Route, schedule: Schedule | None) -> Route:
    """A route of a decision that did not store what was reported, with that filled in."""
    if schedule is None or not schedule.confirmed:
        return route
    stops = list(route.stops)
    for at, visit in enumerate(schedule.visits[: schedule.confirmed]):
        fields = {"reported": None, "presumed": False} | report_fields(visit)
        if (stops[at].reported, stops[at].presumed) != (fields["reported"], fields["presumed"]):
            stops[at] = stops[at].model_copy(update=fields)
    return route.model_copy(update={"stops": tuple(stops)})


def relift(mission: Mission, arithmetic: str) -> Mission:
    """The same routes and decisions with their times in another arithmetic that plans for the same times."""

    def lifted(change: Change) -> Plan:
        routes = (
            as_of(route_record(change.day, route.vehicle), change.frozen.now)
            for route in change.stated.routes
        )
        return change.stated.model_copy(update={"routes": tuple(routes)})

    first, *steps = replay(mission, arithmetic)
    decisions, last = [], first.after
    for decision, step in zip(mission.decisions, steps, strict=True):
        previous = last.facing(disturbance_of(last.setup.clock, decision.event))[0]
        risks = risks_since(previous, step.current.day, step.before.now) if decision.edition > 1 else ()
        plans = {"current": lifted(step.current), "steady": lifted(step.steady)}
        decisions.append(decision.model_copy(update={"risks": risks, **plans}))
        last = step.after
    return mission.model_copy(
        update={"arithmetic": arithmetic, "plan": lifted(first.current), "decisions": tuple(decisions)}
    )
