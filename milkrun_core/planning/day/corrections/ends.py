"""Applies the reports of the two ends of a route: that a vehicle has set out, and that it is back."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.planning.day.corrections import orders
from milkrun_core.planning.day.corrections.delays import resume
from milkrun_core.planning.day.corrections.past import divide, go_on
from milkrun_core.planning.day.corrections.work import INSTANT, Correction
from milkrun_core.planning.route.schedule import EARLIEST, Report, Schedule


def note_departure(work: Correction, name: str) -> None:
    """The vehicle is leaving its start, whatever the plan says."""
    schedule = work.day.schedules.get(name)
    if schedule is None or schedule.confirmed or name in work.day.broken:
        work.pointless = f"{name} has no route" if schedule is None else f"later reports say where {name} is"
        return
    if work.dated < INSTANT:
        work.pointless = "the cycle has only just begun"
        return
    route = divide(work, name, 0, work.dated)
    left = work.dated - INSTANT  # A vehicle is committed to a leg once its departure is past.
    work.put(name, replace(schedule, depart=left))
    resume(work, route)


def note_return(work: Correction, schedule: Schedule, report: Report) -> None:
    """The vehicle is back. A tracked one has then not made the stops that it has not reported."""
    name, show = schedule.vehicle, work.day.setup.clock.show
    back = work.dated if report.arrived is None else report.arrived
    if work.heard(name) > back and schedule.returned is None:
        work.pointless = f"{name} has reported a stop after {show(back)}"
        return
    last = schedule.times[-1].start[EARLIEST]
    if back < last and schedule.visits[-1].done_by is None:
        who = work.day.called(schedule.visits[-1].id)
        work.doubt = f"by the plan, {name} is not at {who} until {show(last)}"
    route = divide(work, name, len(schedule.visits), back)
    if skipped := [call.id for call in route.ahead if call.serves]:
        work.doubt = f"it is read as the return, and {name} has not reported {work.day.called(skipped[0])}"
        work.advice = "Report the stops that it has made, or retract this"
    orders.carried_back(work, name, route.ahead)
    if not route.past:
        work.put(name, None)
        return
    route.rearranged |= bool(route.ahead)
    route.ahead = []
    go_on(work, route, min(back, max(one.done_by or 0.0 for one in route.past)))
    arrive_home(work, name, back)


def arrive_home(work: Correction, name: str, back: float) -> None:
    """End a route with a return at a known time. A break for which that leaves no time was not had."""
    schedule = work.day.schedules[name]
    if schedule.home is not None:
        visits = [
            one._replace(done_by=back if one.done_by is None else one.done_by) for one in schedule.visits
        ]
        left = max(one.left_at or 0.0 for one in visits)
        rests = [one for one in schedule.home.rests if max(one.opens, left) + one.duration <= back]
        work.amend(schedule, visits, schedule.home._replace(arrived=max(back, left), rests=tuple(rests)))
