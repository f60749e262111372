"""Applies the report that a vehicle has left a stop, served or not."""

from __future__ import annotations

from milkrun_core.model.errors import InputError
from milkrun_core.planning.day.corrections import finding, orders
from milkrun_core.planning.day.corrections.delays import resume
from milkrun_core.planning.day.corrections.ends import arrive_home, note_departure, note_return
from milkrun_core.planning.day.corrections.past import (
    Divided,
    as_pass,
    divide,
    no_longer_overdue,
    over_by,
)
from milkrun_core.planning.day.corrections.work import INSTANT, Correction
from milkrun_core.planning.route.loads import trip_goods
from milkrun_core.planning.route.rules import maxima
from milkrun_core.planning.route.schedule import (
    EARLIEST,
    LATEST,
    TYPICAL,
    Call,
    Kind,
    Report,
    Schedule,
    Visit,
    exceeds,
    total,
    trips_of,
)
from milkrun_core.planning.travel.roads import NoConnection
from milkrun_core.plugin.statements import Left


def note_leaving(work: Correction, said: Left) -> None:
    """Put a report on the visit that it is about, wherever the plan had that."""
    name, day = said.vehicle, work.day
    report = Report(work.dated, _arrival(work, said), said.failure)
    if said.failure is not None and said.stop.id not in day.book and said.stop.id not in day.cancelled:
        raise InputError(f"{said.stop.id} is no customer of this cycle, so its stop cannot fail")
    if said.stop.drop and said.stop.id in day.book and len(day.calls(said.stop.id)) == 1:
        raise InputError(f"{said.stop.id} is no shipment, so it has no far end", remedy="Leave out `drop`")
    if finding.means_departure(work, name, said.stop):
        note_departure(work, name)
        return
    at, visits = finding.reported_visit(work, name, said.stop), work.visits(name)
    if at is None:
        _note_unplanned(work, said, report, orders.unplanned(work, said) or [orders.mere_call(work, said)])
    elif at == len(visits):
        note_return(work, day.schedules[name], report)
    elif _tried_again_early(work, said, at):
        retry = [n for n in range(at, len(visits)) if visits[n].id == said.stop.id and visits[n].window]
        retry = retry[: 2 if visits[at].kind is Kind.COLLECT else 1]
        orders.take_off(work, name, retry)
        _note_unplanned(work, said, report, [visits[n].call for n in retry])
    elif (earlier := visits[at].report) is not None:
        _note_repeat(work, said, at, report, earlier)
    else:
        _note_visit(work, said, at, report if visits[at].window else report._replace(failure=None))


def _tried_again_early(work: Correction, said: Left, at: int) -> bool:
    """Whether a visit is a second try whose time has not come. It says nothing of the stops before it."""
    schedule = work.day.schedules[said.vehicle]
    visit, earlier = schedule.visits[at], schedule.visits[:at]
    failed = any(one.report and one.report.meant == visit.call for one in earlier)
    return failed and visit.done_by is None and work.dated < schedule.times[at].start[EARLIEST]


def _note_repeat(work: Correction, said: Left, at: int, report: Report, earlier: Report) -> None:
    """A second report of the last stop says that the vehicle is only now leaving. Any other is a slip."""
    name, day = said.vehicle, work.day
    words = f"{name} has reported {day.called(said.stop.id)} already, at {day.setup.clock.show(earlier.left)}"
    last = at == day.schedules[name].confirmed - 1 and not work.superseded(name) and name not in day.broken
    work.advice = "If that report was wrong, retract it"
    if last and report.failure is None:
        _note_visit(work, said, at, report)
        work.doubt = words
    else:
        work.pointless = words


def _arrival(work: Correction, said: Left) -> float | None:
    if said.arrived is None:
        return None
    arrived, show = said.arrived % work.day.setup.instance.period, work.day.setup.clock.show
    if exceeds(arrived, work.dated):
        cause = f"{said.vehicle} cannot have arrived at {show(arrived)} and left at {show(work.dated)}"
        raise InputError(cause, remedy="Give an `arrived` that is no later than `at`")
    return min(arrived, work.dated)


def _reported(visit: Visit, report: Report) -> Visit:
    """The visit with its report, and its times as they were."""
    if report.failure is None or not visit.window:
        return visit._replace(report=report._replace(failure=None))
    failed = as_pass(visit)._replace(
        not_before=visit.not_before, service=visit.service, begun_by=visit.begun_by
    )
    return failed._replace(report=report._replace(meant=visit.call), left_at=visit.left_at, held=visit.held)


def _timed(visit: Visit, report: Report, left: float, *, tracked: bool) -> Visit:
    """The visit with its report, and with the times that the report gives.

    The plan says little about a tracked vehicle, so its service is taken to have begun just in time.
    """
    visit = no_longer_overdue(visit)
    if report.arrived is not None:
        visit = visit._replace(leg=visit.leg._replace(arrived=report.arrived))
    if tracked and visit.window:
        began = 0.0 if report.arrived is not None else left - visit.service[LATEST]
        visit = visit._replace(not_before=max(visit.window[0], began))
    return _reported(visit, report)._replace(done_by=left, left_at=left, held=None)


def _note_visit(work: Correction, said: Left, at: int, report: Report) -> None:
    name, schedule = said.vehicle, work.day.schedules[said.vehicle]
    visit, late = schedule.visits[at], work.superseded(name) or name in work.day.broken
    if report.failure is not None:
        orders.keep_aboard(work, schedule, at)
    begun = name not in work.day.tracked and schedule.times[at].start[EARLIEST] < work.now
    if late and (visit.done_by is not None or begun or name in work.day.broken):
        # Newer reports have settled the times of the route, so this one only joins the record.
        visits = work.visits(name)
        visits[at] = _reported(visit, report)
        work.amend(schedule, visits)
    elif late:
        route = divide(work, name, schedule.confirmed, work.heard(name), skip=at)
        collection = [one for one in schedule.visits[schedule.confirmed : at] if _collects(one, visit)]
        route.ahead = [
            call for call in route.ahead if not (collection and call.id == visit.id and call.serves)
        ]
        _insert(work, route, [*collection, visit], report)
    elif visit.done_by is not None and not _can_come_last(work, schedule, at):
        route = divide(work, name, schedule.confirmed, work.dated)
        route.past[at] = _reported(route.past[at], report)
        if all(one.left_at is None or one.left_at < work.dated - INSTANT for one in route.past[: at + 1]):
            route.past[: at + 1] = [
                over_by(one, max(0.0, work.dated - INSTANT)) for one in route.past[: at + 1]
            ]
        wait = max(0.0, work.dated - schedule.times[schedule.confirmed - 1].done[EARLIEST])
        route.past[-1] = route.past[-1]._replace(held=(wait, wait, wait, wait))
        resume(work, route)
    else:
        work.doubt = _doubt(work, schedule, at) or work.doubt
        ended = work.dated if report.arrived is None else report.arrived
        if any(one.id == visit.id for one in schedule.visits[schedule.confirmed : at]):
            # Two calls at one id never end together, so that the time of a report tells them apart.
            ended = max(work.heard(name), ended - INSTANT)
        if name in work.day.tracked and report.arrived is None and visit.done_by is None:
            # However late it was expected, it was there for the whole of its service.
            ended = max(work.heard(name), min(ended, work.dated - visit.service[EARLIEST]))
            visit = visit._replace(begun_by=ended)
        route = divide(work, name, max(at, schedule.confirmed), ended, skip=at)
        route.rearranged |= at < schedule.confirmed - 1
        if visit.kind is Kind.RELOAD:
            route.extra_goods = [call for call in route.ahead[: at - len(route.past)] if call.needs_goods]
        route.past.append(_timed(visit, report, work.dated, tracked=name in work.day.tracked))
        resume(work, route)
    if report.failure is not None:
        orders.give_up(work, said, visit.call)


def _collects(one: Visit, drop: Visit) -> bool:
    return drop.kind is Kind.DROP and one.kind is Kind.COLLECT and one.id == drop.id and not one.report


def _can_come_last(work: Correction, schedule: Schedule, at: int) -> bool:
    """Whether a visit that was taken as over can have been made after all the others, within the rules."""
    visit, others = schedule.visits[at], schedule.visits[at + 1 : schedule.confirmed]
    if not others:
        return True
    if visit.kind is Kind.RELOAD or any(one.kind is Kind.RELOAD or one.id == visit.id for one in others):
        return False
    setup, name = work.day.setup, schedule.vehicle
    base, visits = (
        setup.base(name),
        [*schedule.visits[:at], *others, visit, *schedule.visits[schedule.confirmed :]],
    )
    try:
        legs = work.day.roads_of(name).legs([base.start, *(one.place for one in visits)], base.end)
    except NoConnection:
        return False
    before, after = maxima.used(setup, schedule.legs, visits), maxima.used(setup, legs, visits)
    for key in maxima.KEYS:
        limit = getattr(setup.fleet[name], key)
        if limit is not None and exceeds(after[key], max(limit, before[key])):
            return False
    number = sum(one.kind is Kind.RELOAD for one in visits[:at])
    rise = trip_goods(setup, [visits[one].call for one in trips_of(visits)[number]]).rise
    most = total([rise, *schedule.loads[number : number + 1]], setup.dimensions)
    return not any(map(exceeds, most, setup.fleet[name].capacity or ()))


def _note_unplanned(work: Correction, said: Left, report: Report, calls: list[Call]) -> None:
    """Note a stop that the plan did not give this vehicle. It now makes the `calls` of that order."""
    name, day = said.vehicle, work.day
    made = len(calls) if said.stop.drop else 1
    visits = [orders.visit_of(day, call, work.dated) for call in calls[:made]]
    if report.failure is not None and not visits[-1].window:
        visits[-1] = visits[-1]._replace(report=report)
    schedule = day.schedules.get(name)
    count = schedule.confirmed if schedule else 0
    if schedule and (name in day.broken or not (name in day.tracked or work.superseded(name))):
        count = max(count, sum(times.done[TYPICAL] <= work.dated for times in schedule.times))
        count = len(schedule.visits) if name in day.broken else count
    route = divide(work, name, count, max(work.heard(name), report.arrived or work.dated))
    if route.past and route.past[-1].purpose == Call.past(visits[0].id, visits[0].place):
        del route.past[-1]
    route.ahead[:0] = calls[made:]
    route.extra_goods = [call for call in calls if call.needs_goods]
    _insert(work, route, visits, report)
    if report.failure is not None and visits[-1].window:
        orders.give_up(work, said, calls[made - 1])
    elif visits[-1].window:
        orders.account_for(work, said.stop.id)


def _insert(work: Correction, route: Divided, visits: list[Visit], report: Report) -> None:
    """Put visits into a route's past, at the place that the date of the last one's report gives them."""
    name, past = route.vehicle, route.past
    schedule, heard = work.day.schedules.get(name), work.heard(name)
    at = len(past)
    while at and heard > work.dated and past[at - 1].id != visits[-1].id:
        ended = past[at - 1].left_at
        if ended is None and schedule is not None:
            ended = schedule.times[at - 1].done[TYPICAL]
        if ended is not None and ended <= work.dated:
            break
        at -= 1
    left = max([work.dated, *(one.left_at or 0.0 for one in past[:at])])
    before = [over_by(one, left) for one in (*past[:at], *visits[:-1])]
    route.past = [*before, _timed(visits[-1], report, left, tracked=name in work.day.tracked), *past[at:]]
    route.rearranged = True
    returned = schedule.returned if schedule else None
    resume(work, route, max(heard, work.dated))
    if returned is not None and returned >= work.dated:
        arrive_home(work, name, returned)


def _doubt(work: Correction, schedule: Schedule, at: int) -> str | None:
    """Say why the vehicle is unlikely to be just past a visit."""
    name, visit, show = schedule.vehicle, schedule.visits[at], work.day.setup.clock.show
    if work.dated > max(schedule.back[LATEST], work.day.setup.shift(name)[1]):
        left = show(schedule.times[at].leave[LATEST])
        return f"the plan has {name} leave {work.day.called(visit.id)} by {left}, and its shift is over"
    if work.dated < schedule.depart:
        return f"by the plan, {name} does not set out until {show(schedule.depart)}"
    if visit.window and work.dated < visit.window[0]:
        return f"the window of {work.day.called(visit.id)} does not open until {show(visit.window[0])}"
    return None
