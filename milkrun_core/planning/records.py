"""Tours as the routes and plans of a mission, with their times in the mission's arithmetic."""

from __future__ import annotations

from milkrun_core.model.mission import Plan, Route, Stop, Unserved
from milkrun_core.planning.lift import crisp, walk
from milkrun_core.planning.rules import buffers, return_buffer
from milkrun_core.planning.solve import Solved
from milkrun_core.planning.tour import NO_TIME, Tour
from milkrun_core.planning.world import Day, World, load_of
from milkrun_core.plugin.blame import blaming


def route_record(world: World, day: Day, vehicle: str) -> Route:
    """One vehicle's route; an idle vehicle's has no stops."""
    tour, period, broken = day.tours.get(vehicle), world.instance.period, vehicle in day.broken
    if tour is None:
        layover = (period, period, period, period)
        return Route(vehicle=vehicle, depart=0, stops=(), back=NO_TIME, layover=layover, broken_down=broken)
    with blaming("arithmetic", world.arithmetic.name):
        return _lifted(world, tour, broken).model_copy(update={"load": load_of(world, day, vehicle)})


def _lifted(world: World, tour: Tour, broken: bool) -> Route:
    arithmetic, corners = world.arithmetic, world.arithmetic.corners
    times, back = walk(arithmetic, crisp(arithmetic, tour.depart), tour.visits, tour.home)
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
        for visit, at, spare in zip(tour.visits, times, buffers(world, tour), strict=True)
    )
    loaded = arithmetic.add(back, arithmetic.number(world.instance.depot.service))
    spare = return_buffer(world, tour)
    return Route(
        vehicle=tour.vehicle,
        depart=tour.depart,
        stops=stops,
        back=corners(back),
        layover=corners(arithmetic.subtract(crisp(arithmetic, tour.depart + world.instance.period), loaded)),
        cost=tour.cost,
        buffer=spare,
        late=spare is not None and spare < 0,
        broken_down=broken,
    )


def plan_record(world: World, solved: Solved, *replaced: Day) -> Plan:
    """A plan with the routes that differ from any of the days that it replaces; `seconds` is left at 0."""
    day = solved.day

    def differs(name: str, old: Day) -> bool:
        tour, was = day.tours.get(name), old.tours.get(name)
        return (name in day.broken) != (name in old.broken) or (
            not tour.looks_like(was) if tour else was is not None
        )

    names = [
        name
        for name in world.fleet
        if (any(differs(name, old) for old in replaced) if replaced else name in day.tours)
    ]
    return Plan(
        status="optimal" if solved.optimal else "feasible",
        solver=solved.solver,
        cost=day.cost,
        bound=solved.bound,
        seconds=0,
        routes=tuple(route_record(world, day, name) for name in names),
        unserved=tuple(Unserved(id=who, reason=why) for who, why in day.unserved.items()),
    )
