"""Finds the shortest period in which everyone can be served. Windows stay, and shifts end with it."""

from __future__ import annotations

from math import ceil

from milkrun_core.model.instance import Instance
from milkrun_core.planning.cycle import Feasibility, routes_of
from milkrun_core.planning.route.schedule import PLANNED, Schedule
from milkrun_core.planning.travel.ticks import INEXACT_DIGITS
from milkrun_core.study.size.probe import Prober
from milkrun_core.study.size.results import Figure

DOUBLINGS = 6
CLOSE_ENOUGH = 0.002
"""Where a solver only fails to find routes, halving ends once the gap is this share of the period."""


def shortest_period(instance: Instance, probe: Prober) -> Figure:
    """Bisects the period, to 0.01 of the time unit, or to 0.0001 where the period is under 100."""
    steps = 100 if instance.period >= 100 else 10_000

    def ask(period: int, known: list[Schedule] | None) -> Feasibility:
        routes = instance.routes if known is None else routes_of(known)
        return probe(_with_period(instance, period / steps, routes), f"A period of {period / steps:.12g}")

    fails, refusal = 0, Feasibility(None, reason="a period must be above 0")
    for doubling in range(DOUBLINGS + 1):
        works = ceil(instance.period * 2**doubling * steps - 1e-6)
        if (answer := ask(works, None)).schedules is not None or probe.interrupted:
            break
        fails, refusal = works, answer
    if (schedules := answer.schedules) is None:
        note = f"not even in {instance.clock.span(works / steps)}: {answer.reason}"
        return Figure(value=None, proved=answer.proved, note=note)
    while (works := min(works, ceil(_needed(schedules) * steps))) - fails > 1:
        if probe.interrupted or (not refusal.proved and works - fails <= CLOSE_ENOUGH * works):
            return Figure(
                value=works / steps, proved=False, note="no shorter one was found in the time given"
            )
        middle = (works + fails) // 2
        if (answer := ask(middle, schedules)).schedules is None:
            fails, refusal = middle, answer
        else:
            works, schedules = middle, answer.schedules
    note = f"at {(works - 1) / steps:.12g}, {refusal.reason}"
    return Figure(value=works / steps, proved=refusal.proved and fails < works, note=note)


def _needed(schedules: list[Schedule]) -> float:
    """The last return, with room for a solver to round each time on the way to it towards safety."""
    tick = 10.0**-INEXACT_DIGITS
    return max(schedule.back[PLANNED] + tick * (2 * len(schedule.visits) + 3) for schedule in schedules)


def _with_period(instance: Instance, period: float, routes: object) -> Instance:
    vehicles = tuple(
        vehicle.model_copy(update={"shift": vehicle.shift and tuple(min(t, period) for t in vehicle.shift)})
        for vehicle in instance.vehicles
    )
    return instance.model_copy(update={"period": period, "vehicles": vehicles, "routes": routes})
