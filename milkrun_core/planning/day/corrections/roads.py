"""Applies the facts about roads: traffic, and ways that are closed."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.day.corrections.work import Correction
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.schedule import Bounds, Schedule
from milkrun_core.planning.route.walk import crisp, drive
from milkrun_core.planning.travel.pace import arrival
from milkrun_core.planning.travel.roads import Leg, Roads
from milkrun_core.plugin.statements import Closed, Slowed

Paces = Sequence[tuple[float, float]]


def place_named(day: Day, name: str) -> Place:
    """Find a place by its own name, or by that of whoever stands there."""
    instance = day.setup.instance
    if name in instance.place_names():
        return name
    known = instance.depot, *instance.depots, *instance.points, *instance.customers
    sites = {site.id: site for site in (*day.cancelled.values(), *known, *day.book.values())}
    if name not in sites:
        raise InputError(f"there is no place {name!r} in this cycle", remedy=suggestion(name, sites))
    return instance.place_of(sites[name])


def slow_roads(work: Correction, said: Slowed) -> Roads:
    """Give the day its new roads, and return the old ones."""
    old = work.day.roads
    places = None if said.places is None else [place_named(work.day, name) for name in said.places]
    roads = old.slowed(said.factor, places)
    work.change(roads=roads, table=work.day.table.on(roads))
    work.concerned |= dict.fromkeys(work.day.setup.fleet)
    return old


def speed_ratios(schedule: Schedule, day: Day, old: Roads) -> list[float]:
    """How many times as long as on the `old` roads each leg of a route now takes."""
    base = day.setup.base(schedule.vehicle)
    places = [base.start, *(visit.place for visit in schedule.visits)]
    way = old.locate([*places, base.end or places[-1]])
    ratios: list[float] = (day.roads.factor(way[:-1], way[1:]) / old.factor(way[:-1], way[1:])).tolist()
    return ratios[: len(schedule.legs)]


def note_traffic(work: Correction, said: Slowed) -> None:
    """Slow what is left of each leg that is under way, and every leg after it."""
    old = slow_roads(work, said)
    for schedule in work.day.schedules.values():
        ratios = speed_ratios(schedule, work.day, old)
        leaves = [crisp(work.day.setup.envelope, schedule.depart), *(times.leave for times in schedule.times)]
        legs = list(schedule.legs)
        for at in range(schedule.confirmed, len(legs)):
            if ratios[at] != 1 and legs[at].arrived is None:
                legs[at] = _slowed(work, legs[at], leaves[at], ratios[at])
        visits = [visit._replace(leg=leg) for visit, leg in zip(schedule.visits, legs, strict=False)]
        work.amend(schedule, visits, schedule.home and legs[-1])


def _slowed(work: Correction, leg: Leg, leave: Bounds, ratio: float) -> Leg:
    """The leg with the part that lies after now, corner by corner, at the new speed."""
    envelope = work.day.setup.envelope
    ends, travel, targets = drive(envelope, leave, leg), [], []
    for corner, took in enumerate(leg.travel):
        paces = [(begins, factor[corner]) for begins, factor in leg.paces]
        start = max(leave[corner], leg.opens)
        since = max(start, work.now)
        if leg.holdups:
            left = _driving(since, ends[corner], paces)
        else:
            left = max(0.0, took - _driven(start, since, leg, paces))
        travel.append(took + min(left, took) * (ratio - 1))
        targets.append(arrival(since, left * ratio, paces, ()) if left else ends[corner])
    a, b, c, d = sorted(travel)
    slowed = leg._replace(travel=(a, b, c, d))
    if not leg.holdups or leg.rests or ratio < 1:
        return slowed
    # Nobody knows how much of the time that a delay has left is driving, so all of it is slowed.
    reported = leg.holdups[-1][0]
    free = drive(envelope, leave, slowed._replace(holdups=()))
    lost = [target - max(end, reported) for target, end in zip(targets, free, strict=False)]
    return slowed._replace(holdups=((reported, _rising(lost)),))


def _rising(values: Sequence[float]) -> Corners:
    """Corners that rise from 0 or more, and end as the values do."""
    a, b, c, d = (max(0.0, min(values[corner:])) for corner in range(4))
    return a, b, c, d


def _driving(start: float, end: float, paces: Paces) -> float:
    """How much normal driving fits between two times."""
    marks = [start, *(begins for begins, _ in paces if start < begins < end), max(start, end)]
    done = 0.0
    for first, last in pairwise(marks):
        factors = [1.0, *(factor for begins, factor in paces if begins <= first)]
        done += (last - first) / factors[-1]
    return done


def _driven(start: float, end: float, leg: Leg, paces: Paces) -> float:
    """How much of a leg is behind a vehicle at the time `end`. Driving pauses for its breaks."""
    done = 0.0
    for rest in leg.rests:
        begins = max(start, rest.opens)
        done += _driving(start, min(begins, end), paces)
        start = begins + rest.duration
    return done + _driving(start, end, paces)


def close_roads(work: Correction, said: Closed) -> None:
    """Give the day roads on which the ways between some places are closed."""
    day = work.day
    places = [place_named(day, name) for name in said.places]
    roads = day.roads.closed(places, said.until)
    if said.until <= work.now and roads.closures.keys() - day.roads.closures.keys():
        work.doubt = f"the way is open again by {day.setup.clock.show(said.until)}"
    if len(set(places)) == 1:
        work.doubt = "its places are one and the same, so no way is closed"
    work.change(roads=roads)
    work.concerned |= dict.fromkeys(day.setup.fleet)


def note_closure(work: Correction, said: Closed) -> None:
    """Let each vehicle wait wherever its way is closed."""
    close_roads(work, said)
    for vehicle in work.day.schedules:
        work.retime(vehicle)
