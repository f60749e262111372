"""Places the breaks of a tour that keeps all rules, and gives its times as VROOM does."""

from __future__ import annotations

from typing import NamedTuple

from milkrun_plugins.formats.vroom.tour import ENDLESS, Halt, VroomTour, rest_after, rest_before


class TimedTour(NamedTuple):
    """A tour's stops from its start to its end, the breaks among them, and when each begins."""

    tour: VroomTour
    stops: list[Halt]
    begins: list[int]


def timetable(tour: VroomTour, leave_by: int = ENDLESS) -> TimedTour:
    """Return the times that end soonest, and of those the ones that start last, or by `leave_by`."""
    opens = tour.start.windows[0][0]
    rests = _breaks_by_leg(tour)
    clock = _forward(tour, rests, opens).begins[-1]
    for stop, drive, taken in reversed(list(zip(tour.stops, tour.drives, rests, strict=True))):
        clock = stop.latest(clock)
        for rest in reversed(taken):
            clock, drive = rest_before(rest, clock, drive)
        clock -= drive
    return _forward(tour, rests, max(opens, min(clock, leave_by)))


def _forward(tour: VroomTour, rests: list[list[Halt]], clock: int) -> TimedTour:
    """Return the times of a vehicle that leaves at `clock`, and does everything as soon as it can."""
    stops, begins = [tour.start], [clock]
    for stop, drive, taken in zip(tour.stops, tour.drives, rests, strict=True):
        stops += [*taken, stop]
        begins += _along(taken, stop, drive, clock)
        clock = begins[-1] + stop.stay
    return TimedTour(tour, stops, begins)


def _along(rests: list[Halt], stop: Halt, drive: int, clock: int) -> list[int]:
    """Return the soonest starts of the breaks on a leg, and of the stop that it leads to."""
    begins = []
    for rest in rests:
        clock, drive = rest_after(rest, clock, drive)
        begins.append(clock)
        clock += rest.stay
    return [*begins, stop.soonest(clock + drive)]


def _breaks_by_leg(tour: VroomTour) -> list[list[Halt]]:
    """Return the breaks of each leg. Where there is a choice, it is the one that VROOM tends to make."""
    found, had, clock = [], 0, tour.start.windows[0][0]
    for leg, stop in enumerate(tour.stops):
        leaves = {}
        for until in range(had, len(tour.breaks) + 1):
            if until > had and not tour.may_rest[until - 1][leg]:
                break
            leave = _along(tour.breaks[had:until], stop, tour.drives[leg], clock)[-1] + stop.stay
            if leave < ENDLESS and leave <= tour.deadlines[leg + 1][until]:
                leaves[until] = leave
        chosen, *others = leaves
        for until in others:
            if not _rests_first(stop, tour.breaks[until - 1], leaves[chosen], leaves[until]):
                break
            chosen = until
        found.append(tour.breaks[had:chosen])
        had, clock = chosen, leaves[chosen]
    return found


def _rests_first(task: Halt, rest: Halt, task_done: int, both_done: int) -> bool:
    """Whether a break goes before a task: if both are then done sooner, or as soon and it is more urgent."""
    if task.visit and task.visit.kind == "pickup":
        return False
    otherwise = rest.soonest(task_done) + rest.stay
    if both_done != otherwise:
        return both_done < otherwise
    return _closes(rest, task_done) < _closes(task, task_done - task.stay)


def _closes(stop: Halt, clock: int) -> int:
    return next((closes for _, closes in stop.windows if clock <= closes), ENDLESS)
