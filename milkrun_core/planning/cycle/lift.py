"""Schedules as the routes and plans of a mission, with their times in the mission's arithmetic."""

from __future__ import annotations

from milkrun_core.model.mission import Plan, Route, Stop, Unserved
from milkrun_core.planning.cycle.solve import Solved
from milkrun_core.planning.route.day import Day, load_of
from milkrun_core.planning.route.limits import buffers, return_buffer
from milkrun_core.planning.route.schedule import NO_TIME, Schedule
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.walk import crisp, walk
from milkrun_core.plugin.blame import blaming


def route_record(setup: Setup, day: Day, vehicle: str) -> Route:
    """One vehicle's route; an idle vehicle's has no stops."""
    schedule, period, broken = day.schedules.get(vehicle), setup.instance.period, vehicle in day.broken
    if schedule is None:
        layover = (period, period, period, period)
        return Route(vehicle=vehicle, depart=0, stops=(), back=NO_TIME, layover=layover, broken_down=broken)
    with blaming("arithmetic", setup.arithmetic.name):
        return _lifted(setup, schedule, broken).model_copy(update={"load": load_of(setup, day, vehicle)})


def _lifted(setup: Setup, schedule: Schedule, broken: bool) -> Route:
    arithmetic, corners = setup.arithmetic, setup.arithmetic.corners
    times, back = walk(arithmetic, crisp(arithmetic, schedule.depart), schedule.visits, schedule.home)
    stops = tuple(
        Stop(
            id=visit.id,
            passing=not visit.window,
            place=None if visit.window else visit.place,
            window=visit.window,
            quantity=visit.quantity if visit.window else None,
            arrive=corners(at.arrive),
            wait=corners(at.wait),
            start=corners(at.start),
            leave=corners(at.leave),
            buffer=spare,
            late=spare is not None and spare < 0,
        )
        for visit, at, spare in zip(schedule.visits, times, buffers(setup, schedule), strict=True)
    )
    loaded = arithmetic.add(back, arithmetic.number(setup.instance.depot.service))
    spare = return_buffer(setup, schedule)
    return Route(
        vehicle=schedule.vehicle,
        depart=schedule.depart,
        stops=stops,
        back=corners(back),
        layover=corners(
            arithmetic.subtract(crisp(arithmetic, schedule.depart + setup.instance.period), loaded)
        ),
        cost=schedule.cost,
        buffer=spare,
        late=spare is not None and spare < 0,
        broken_down=broken,
    )


def plan_record(setup: Setup, solved: Solved, *replaced: Day) -> Plan:
    """A plan with the routes that differ from any of the days that it replaces; `seconds` is left at 0."""
    day = solved.day

    def differs(name: str, old: Day) -> bool:
        schedule, was = day.schedules.get(name), old.schedules.get(name)
        return (name in day.broken) != (name in old.broken) or (
            not schedule.looks_like(was) if schedule else was is not None
        )

    names = [
        name
        for name in setup.fleet
        if (any(differs(name, old) for old in replaced) if replaced else name in day.schedules)
    ]
    return Plan(
        status="optimal" if solved.optimal else "feasible",
        solver=solved.solver,
        cost=day.cost,
        bound=solved.bound,
        seconds=0,
        routes=tuple(route_record(setup, day, name) for name in names),
        unserved=tuple(Unserved(id=who, reason=why) for who, why in day.unserved.items()),
    )
