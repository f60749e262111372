"""Lifts schedules into the routes and plans of a mission, with their times in the mission's arithmetic."""

from __future__ import annotations

from typing import Any

from milkrun_core.model.mission import Costs, Plan, Rest, Route, Stop, Unserved
from milkrun_core.planning.cycle.solve import Solved
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import as_shown, buffers, planned_limits, return_buffer
from milkrun_core.planning.route.schedule import NO_TIME, Kind, RouteCost, Schedule, Visit, exceeds
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.walk import crisp, rest_starts, walk
from milkrun_core.plugin.blame import blaming

_BINDS = {"due": "the due time of {}", "break": "the window of break {}", "max_duration": "max_duration"}


def route_record(day: Day, vehicle: str) -> Route:
    """One vehicle's route. That of an idle vehicle has no stops."""
    setup, broken, tracked = day.setup, vehicle in day.broken, vehicle in day.tracked
    if (schedule := day.schedules.get(vehicle)) is None:
        period = setup.instance.period
        layover = period, period, period, period
        return Route(
            vehicle=vehicle,
            depart=0,
            stops=(),
            back=NO_TIME,
            layover=layover,
            broken_down=broken,
            tracked=tracked,
        )
    with blaming("arithmetic", setup.arithmetic.name):
        return _lifted(setup, as_shown(setup, schedule), broken, tracked)


def _lifted(setup: Setup, schedule: Schedule, broken: bool, tracked: bool) -> Route:
    arithmetic, corners = setup.arithmetic, setup.arithmetic.corners
    depart, loads = crisp(arithmetic, schedule.depart), iter(schedule.loads)
    times, back = walk(arithmetic, depart, schedule.visits, schedule.home)
    load, stops = next(loads, None), []
    for visit, at, spare in zip(schedule.visits, times, buffers(setup, schedule), strict=True):
        late = spare is not None and spare < 0
        stops.append(
            Stop(
                id=visit.id,
                passing=visit.kind is Kind.PASS,
                reload=visit.kind is Kind.RELOAD,
                drop=visit.purpose.kind is Kind.DROP,
                fetch_from=visit.call.source,
                place=visit.place if visit.call.source else visit.call.passing,
                window=visit.window,
                quantity=visit.call.quantity if visit.window else None,
                pickup=visit.call.pickup or None,
                load=next(loads, None) if visit.kind is Kind.RELOAD else None,
                arrive=corners(at.arrive),
                wait=corners(at.wait),
                start=corners(at.start),
                leave=corners(at.leave),
                buffer=spare,
                late=late,
                within_grace=late and not exceeds(-(spare or 0.0), visit.grace),
                waits_until=visit.promised_from,
                **report_fields(visit),
            )
        )
    leaves = [depart, *(at.leave for at in times)]
    breaks = [
        Rest(number=rest.number, leg=number, start=corners(start))
        for number, leg in enumerate(schedule.legs)
        for rest, start in zip(leg.rests, rest_starts(arithmetic, leaves[number], leg), strict=True)
    ]
    next_departure = crisp(arithmetic, schedule.depart + setup.instance.period)
    loaded = arithmetic.add(back, arithmetic.number(setup.base(schedule.vehicle).service))
    spare, tightest = return_buffer(setup, schedule), _tightest(setup, schedule)
    return Route(
        vehicle=schedule.vehicle,
        depart=schedule.depart,
        load=load,
        stops=tuple(stops),
        back=corners(back),
        layover=corners(arithmetic.subtract(next_departure, loaded)),
        cost=schedule.cost,
        buffer=spare,
        late=min(spare or 0.0, tightest.get("slack", 0.0)) < 0,
        broken_down=broken,
        tracked=tracked,
        returned=schedule.returned,
        breaks=tuple(breaks),
        length=sum(leg.length for leg in schedule.legs),
        duration=schedule.duration,
        **tightest,
    )


def report_fields(visit: Visit) -> dict[str, Any]:
    """The fields of a stop that say what has been reported of it, or what follows from other reports."""
    report = visit.report
    if report is None:
        # A reported return becomes the arrival at a reload when the vehicle is given another trip.
        presumed = visit.done_by is not None and visit.kind is not Kind.PASS
        return {"presumed": presumed, "arrived": visit.leg.arrived}
    return {"reported": report.left, "arrived": report.arrived, "failed": report.failure}


def _tightest(setup: Setup, schedule: Schedule) -> dict[str, Any]:
    """The `slack` on the tightest limit that neither a stop nor the return shows, and what `binds`."""
    spares = ((spare, limit) for limit, spare in planned_limits(setup, schedule) if limit.kind in _BINDS)
    spare, limit = min(spares, key=lambda pair: pair[0], default=(0.0, None))
    return {"slack": spare, "binds": _BINDS[limit.kind].format(limit.subject)} if limit else {}


def plan_record(solved: Solved, *replaced: Day) -> Plan:
    """A plan with the routes that differ from any of the days that it replaces. `seconds` is left at 0."""
    day = solved.day

    def differs(name: str, old: Day) -> bool:
        new, was = day.schedules.get(name), old.schedules.get(name)
        if (name in day.broken) != (name in old.broken):
            return True
        if new is None or was is None:
            return new is not was
        same_standing = (name in day.tracked, new.confirmed) == (name in old.tracked, was.confirmed)
        return not (same_standing and new.looks_like(was))

    def stated(name: str) -> bool:
        return any(differs(name, old) for old in replaced) if replaced else name in day.schedules

    routes = day.schedules.values()
    prices = {part: sum(sorted(getattr(one.price, part) for one in routes)) for part in RouteCost._fields}
    skipped = {who for who in day.unserved if day.book[who].skip_cost is not None} - day.accepted
    return Plan(
        status="optimal" if solved.optimal else "feasible",
        solver=solved.solver,
        cost=day.cost,
        costs=Costs(**prices, skipped=day.skipped, balance=day.balance),
        bound=solved.bound,
        seconds=0,
        routes=tuple(route_record(day, name) for name in day.setup.fleet if stated(name)),
        unserved=tuple(
            Unserved(id=who, reason=why, skipped=who in skipped) for who, why in day.unserved.items()
        ),
    )
