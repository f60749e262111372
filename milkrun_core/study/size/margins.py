"""Measures what given routes have to spare: their buffers, and how much slower travel may become."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial

from milkrun_core.model.mission import Plan
from milkrun_core.planning.route.build import retrace
from milkrun_core.planning.route.limits import absorbs, buffer, planned_limits
from milkrun_core.planning.route.schedule import PLANNED, Schedule, exceeds
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.route.slack import slack, words_for
from milkrun_core.planning.steady import SteadyPlan, first_missed
from milkrun_core.planning.travel.roads import Leg
from milkrun_core.study.size.results import Buffer, Figure

STEPS = 10_000
"""The travel factor is found to four decimals, and rounded down."""
GREATEST_FACTOR = 10**9


def buffers_of(setup: Setup, schedule: Schedule) -> Iterator[Buffer]:
    """The buffer on each limit of the schedule, and then that of its layover."""
    vehicle, delays = schedule.vehicle, absorbs(setup, schedule)
    for limit, spare in planned_limits(setup, schedule):
        yield Buffer(
            kind={"window": "stop", "shift": "return"}.get(limit.kind, limit.kind),
            vehicle=vehicle,
            stop=limit.subject if limit.kind in ("window", "due") else None,
            spare=spare,
            absorbs=delays[max(0, limit.leg - (limit.kind == "break"))],
            binds=words_for(limit, vehicle),
        )
    loaded = schedule.back[PLANNED] + setup.base(vehicle).loading
    layover, words = buffer(loaded, schedule.depart + setup.instance.period), f"the layover of {vehicle}"
    yield Buffer(
        kind="layover", vehicle=vehicle, stop=None, spare=layover, absorbs=max(0, layover), binds=words
    )


def tightest(plan: Plan, buffers: Sequence[Buffer]) -> Buffer | None:
    """The buffer that limits the delay which the plan can take."""
    least = slack(plan)
    named = (each for each in buffers if least and (each.vehicle, each.binds) == (least.vehicle, least.binds))
    return least and min(named, key=lambda each: each.spare).model_copy(update={"spare": least.delay})


def travel_factor(subject: SteadyPlan) -> Figure:
    """The greatest factor on every travel time that the routes survive, leaving as planned."""
    setup, best, note = subject.setup, GREATEST_FACTOR * STEPS, ""
    for schedule in subject.schedules:
        missed = partial(_missed, setup, schedule)
        if missed(best):
            best = bisect_left(range(best), True, key=lambda steps: bool(missed(steps))) - 1
            if best < 0:
                return Figure(value=None, proved=True, note=f"{missed(0)} is missed however quick the travel")
            note = f"beyond it {missed(best + 1)} is missed"
    if not note:
        return Figure(value=None, proved=True, note="the routes spend no time on the road")
    return Figure(value=best / STEPS, proved=True, note=note)


def _missed(setup: Setup, schedule: Schedule, steps: int) -> str:
    """The words for a limit that is missed if travel takes so many steps of the factor, or no words."""

    def slow(leg: Leg) -> Leg:
        a, b, c, d = (corner * steps / STEPS for corner in leg.travel)
        return leg._replace(travel=(a, b, c, d))

    visits, vehicle = [visit._replace(leg=slow(visit.leg)) for visit in schedule.visits], schedule.vehicle
    slowed = retrace(setup, vehicle, schedule.depart, visits, schedule.home and slow(schedule.home))
    if limit := first_missed(setup, slowed):
        return words_for(limit, vehicle)
    most, driving = setup.fleet[vehicle].max_driving, sum(setup.planned(leg.travel) for leg in schedule.legs)
    return f"max_driving on {vehicle}" if most is not None and exceeds(driving * steps / STEPS, most) else ""
