"""The earliest and latest times along one route, for each number of breaks that the driver has had."""

import math
from collections.abc import Sequence
from heapq import nlargest

from milkrun_core.engine.timing import Course, Step
from milkrun_core.engine.timing.search import _Road

Times = list[float]
"""Entry b is a time with b breaks taken. It is infinite where the route cannot have taken that many."""


class Clocks:
    """Tells quickly whether a change to part of a route can be on time. It never rules out a valid change.

    Under a budget of slow legs it judges one case, in which the legs that can lose most time are slow.
    """

    def __init__(self, course: Course, ready: float) -> None:
        """`ready` is the earliest departure before any release."""
        self.steps, self.budgeted = course.steps, bool(course.leads)
        self.rests = [rest for rest in course.breaks if rest.closes >= course.ready]
        paces = [(pace.begins, pace.usual if self.budgeted else pace.planned) for pace in course.paces]
        self._road, self._slowest = _Road(paces), max([1, *(factor for _, factor in paces)])
        self._steady = not paces
        if self.budgeted:
            slow = nlargest(len(course.leads) - 1, self.steps, key=lambda step: step.travel - step.usual)
            for step in self.steps:
                step.travel = step.travel if any(step is each for each in slow) else step.usual
            lead = course.leads[-1 - len(slow)]
            ready, course.ready = ready - lead, course.ready - lead
        self._walk_forwards(ready, course.ready)
        self._walk_backwards()

    def _walk_forwards(self, ready: float, released: float) -> None:
        untaken = [math.inf] * len(self.rests)
        self.starts, clocks = [[ready, *untaken]], [released, *untaken]
        """For each node, when its service can start. The release of a trip that begins there is ignored."""
        for step in self.steps:
            arrivals = self._arrive(clocks, step)
            clocks = _begin(arrivals, step)
            self.starts.append(arrivals if step.windows[-1][1] == math.inf else clocks)

    def _walk_backwards(self) -> None:
        openings = [min([math.inf, *(r.opens for r in self.rests[b:])]) for b in range(len(self.rests) + 1)]
        limits: Times = openings
        self.limits: list[Times] = []
        """For each step, the latest arrival. The due time of a trip that ends there is ignored."""
        for step in reversed(self.steps):
            limits = [_latest_arrival(limit, step.windows) for limit in limits]
            self.limits.append(limits)
            limits = self._before([min(limit, step.due) for limit in limits], step)
        self.limits.reverse()
        self.latest_departure = max(limits)

    def _arrive(self, clocks: Times, step: Step) -> Times:
        arrivals, rests = [math.inf] * len(clocks), self.rests
        for taken, clock in enumerate(clocks):
            if clock == math.inf:
                continue
            leave = free = clock + step.service
            for upto in range(taken, len(clocks)):
                if upto < len(rests) and free > rests[upto].closes:
                    break
                if self._steady and upto == taken:
                    arrival = leave + step.travel
                else:
                    arrival = float(self._road.arrival(leave, step.travel, rests[taken:upto]))  # type: ignore[arg-type]
                arrivals[upto] = min(arrivals[upto], arrival)
                if upto < len(rests):
                    free = max(free, rests[upto].opens) + rests[upto].duration
        return arrivals

    def _before(self, limits: Times, step: Step) -> Times:
        """Return the latest start of the service before a leg, given the latest arrival after it."""
        starts = [-math.inf] * len(limits)
        for upto, limit in enumerate(limits):
            if limit == -math.inf:
                continue
            free, driving = limit, step.travel
            for taken in range(upto, -1, -1):
                starts[taken] = max(starts[taken], min(free, self._leave(limit, driving)) - step.service)
                if not taken:
                    break
                rest = self.rests[taken - 1]
                free, driving = (
                    min(free - rest.duration, rest.closes),
                    driving + rest.duration / self._slowest,
                )
                if free < rest.opens:
                    break
        return starts

    def _leave(self, arrival: float, driving: float) -> float:
        if self._steady:
            return arrival - driving
        return self._road._moment(self._road._reached(arrival) - driving) + 1e-6  # type: ignore[arg-type]

    def allow(self, first: int, last: int, steps: Sequence[Step]) -> bool:
        """Tell whether `steps` can take the place of the route's steps from `first` to `last`."""
        clocks = self.starts[first]
        for step in steps:
            clocks = _begin(self._arrive(clocks, step), step)
            if min(clocks) == math.inf:
                return False
        return any(
            clock < math.inf and clock <= limit
            for clock, limit in zip(clocks, self.limits[last], strict=True)
        )


def _begin(arrivals: Times, step: Step) -> Times:
    starts = []
    for arrival in arrivals:
        start = math.inf
        for opens, closes in step.windows if arrival <= step.due + 1e-6 else ():
            if arrival <= closes + 1e-6:
                start = max(arrival, opens)
                break
        starts.append(start)
    return starts


def _latest_arrival(start: float, windows: Sequence[tuple[float, float]]) -> float:
    for opens, closes in reversed(windows):
        if opens <= start:
            return min(start, closes)
    return -math.inf
