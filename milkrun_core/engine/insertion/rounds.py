"""Inserts stops under the rules of real rounds. Arrays propose the positions, and the verifier decides."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import count, pairwise

import numpy as np

from milkrun_core.engine.insertion.detours import NONE, Detours, first_start, on_time, with_room
from milkrun_core.engine.insertion.gaps import COST, WORK, Floats, Gaps
from milkrun_core.engine.insertion.plain import NEVER
from milkrun_core.engine.insertion.repair import ends_of, untimed
from milkrun_core.engine.problem import Ints, Problem, Routes
from milkrun_core.engine.rules.base import NO_LIMIT
from milkrun_core.engine.timing import Step
from milkrun_core.engine.verifier import RouteVerdict, verify_route

_MOST_VALID, _MOST_STOPS_TO_PRICE = 3, 100
"""In a small problem whose time has a cost, this many positions are priced exactly rather than estimated."""
_MOST_FAULTS = 60
_MOST_QUICK_FAULTS = 3000
"""How many positions of one stop may fail the verifier, and the clocks. The vehicles share these equally."""
_MOST_DOUBTFUL = 5
"""How many positions are judged that add more work than their route has refused before."""
_PATIENCE = 3
"""How many batches of the cheapest routes are measured before the shortest routes are tried."""


class RoundSlots:
    """The gaps of a set of routes, into which a stop or a shipment may go, with a new reload if need be."""

    def __init__(self, problem: Problem, routes: Routes) -> None:
        self.problem, self._gaps = problem, Gaps(problem, routes)
        self.routes = self._gaps.routes
        quick = problem.stops <= _MOST_STOPS_TO_PRICE and not (problem.traffic or problem.slow_legs)
        self._prices = (quick and bool(problem.lateness or problem.hours)) or bool(problem.custom)
        self._judged = problem if self._prices else untimed(problem)
        self._served = {node for route in routes for node in route}
        self._verdicts: dict[int, RouteVerdict] = {}
        self._refused = np.full(problem.vehicles, math.inf)
        """[vehicle]: the least added work that has failed on its route, perhaps for making it too long."""

    def spans(self, stop: int) -> tuple[Ints, Ints, Ints, Ints, Ints]:
        """Describe each gap that has room for `stop`, as `Slots.spans` does. The times are optimistic."""
        gaps, stops = self._gaps, ends_of(self.problem, stop)
        for vehicle in set(range(self.problem.vehicles)).difference(gaps.clocks):
            gaps.measure(vehicle)
        ways = with_room(gaps, stops)
        ways = ways.take((ways.arrive < math.inf) & (ways.latest > -math.inf))
        (vehicle, position, *_), arrive, latest = gaps.numbers(ways.row), ways.arrive, ways.latest
        if len(stops) > 1:
            between = gaps.arcs(vehicle, *stops)[WORK]
            arrive, latest = (arrive, latest - between) if stop == stops[0] else (arrive + between, latest)
        columns = np.ceil(arrive - 1e-5), np.floor(latest + 1e-5), ways.added[COST]
        return vehicle, position, *np.clip(columns, -NEVER, NEVER).astype(np.int64)

    def assign(self, vehicle: int, route: list[int]) -> None:
        """Give a vehicle another route."""
        self._served.difference_update(self.routes[vehicle])
        self._served.update(route)
        self._verdicts.pop(vehicle, None)
        self._refused[vehicle] = math.inf
        self._gaps.assign(vehicle, route)

    def place(self, stop: int) -> float:
        """Put `stop` where it costs least, and return that cost. It is infinite if the stop fits nowhere."""
        if stop in self._served:
            return 0
        found: list[tuple[float, int, list[int], RouteVerdict]] = []
        for estimate, vehicle, route, verdict in self._valid(stops := ends_of(self.problem, stop), found):
            found.append(
                (self._price(stops, vehicle, verdict) if self._prices else estimate, vehicle, route, verdict)
            )
            if not self._prices or len(found) == _MOST_VALID:
                break
        if not found:
            return math.inf
        cost, vehicle, route, verdict = min(found)
        self.assign(vehicle, route)
        self._verdicts[vehicle] = verdict
        return cost

    def _verdict(self, vehicle: int) -> RouteVerdict:
        if vehicle not in self._verdicts:
            self._verdicts[vehicle] = verify_route(self._judged, vehicle, self.routes[vehicle])
        return self._verdicts[vehicle]

    def _balance(self, durations: Floats | float) -> Floats | float:
        """Return what routes of these durations would add to the price of the longest."""
        if not (hours := self.problem.hours) or not hours.balance:
            return 0
        longest = max(hours.longest, *(self._verdict(v).duration for v in range(self.problem.vehicles)))
        return hours.balance * np.maximum(durations - longest, 0)

    def _price(self, stops: tuple[int, ...], vehicle: int, verdict: RouteVerdict) -> float:
        moves = sum(self.problem.present[stop] not in (-1, vehicle) for stop in stops)
        added = verdict.cost - self._verdict(vehicle).cost + self.problem.move_penalty * moves
        return added + float(self._balance(verdict.duration))

    def _estimate(self, stops: tuple[int, ...], ways: Detours, vehicle: Ints) -> Floats:
        problem = self.problem
        cost: Floats = ways.added[COST].copy()
        if hours := problem.hours:
            cost += hours.time_cost[vehicle] * ways.added[WORK]
            if hours.balance:
                durations = np.array([self._verdict(v).duration for v in range(problem.vehicles)])
                cost += self._balance(durations[vehicle] + ways.added[WORK])
        if (lateness := problem.lateness) and lateness.rate[stops[0]]:
            start = first_start(problem, stops[0], ways.arrive)
            cost += lateness.rate[stops[0]] * np.maximum(start - lateness.after[stops[0]], 0)
        return cost

    def _valid(
        self, stops: tuple[int, ...], found: list[tuple[float, int, list[int], RouteVerdict]]
    ) -> Iterator[tuple[float, int, list[int], RouteVerdict]]:
        """Yield valid routes that serve the stops, while their estimate is below the cost of all `found`."""
        problem, hours = self.problem, self.problem.hours
        faults: Counter[int] = Counter()
        for estimate, vehicle, work, route in self._timely(stops):
            if found and estimate >= min(found)[0]:
                return
            if faults[vehicle] >= max(3, _MOST_FAULTS // problem.vehicles):
                continue
            if (verdict := verify_route(self._judged, vehicle, route)).fault is None:
                yield estimate, vehicle, route, verdict
            else:
                faults[vehicle] += 1
                if hours and hours.max_duration[vehicle] < NO_LIMIT:
                    self._refused[vehicle] = min(self._refused[vehicle], work)

    def _timely(self, stops: tuple[int, ...]) -> Iterator[tuple[float, int, float, list[int]]]:
        """Yield the routes that the clocks allow, each after its estimated cost, vehicle and added work."""
        faults: Counter[int] = Counter()
        for estimate, way in self._proposals(stops):
            (vehicle, first, *_), last = self._gaps.numbers(way.row).tolist(), int(way.last_row - way.row)
            if faults[vehicle] > max(10, _MOST_QUICK_FAULTS // self.problem.vehicles):
                continue
            old, last = self.routes[vehicle], first + last
            nodes = (int(way.before), stops[0], *old[first:last], *stops[1:], int(way.after))
            new = [node for node in nodes if node != NONE]
            if self._in_time(vehicle, first, last, new):
                yield estimate, vehicle, float(way.added[WORK]), [*old[:first], *new, *old[last:]]
            else:
                faults[vehicle] += 1

    def _proposals(self, stops: tuple[int, ...]) -> Iterator[tuple[float, Detours]]:
        """Yield detours, the cheapest first. A route is measured only once it is among the cheapest.

        If many of those have no room, the shortest routes are tried before the rest are measured.
        """
        gaps, seen = self._gaps, set()
        for attempt in count():
            ways = on_time(gaps, stops)
            vehicle, hurried = gaps.numbers(ways.row)[0], attempt == _PATIENCE + 1
            cost, doubtful = self._estimate(stops, ways, vehicle), ways.added[WORK] >= self._refused[vehicle]
            order = np.lexsort((cost, doubtful))[: len(cost) - doubtful.sum() + _MOST_DOUBTFUL]
            waiting = [v for v in dict.fromkeys(vehicle[order].tolist()) if v not in gaps.clocks]
            for entry in order:
                if vehicle[entry] in gaps.clocks:
                    way = ways.take(entry)
                    if (key := tuple(map(int, way[:4]))) not in seen:
                        seen.add(key)
                        yield float(cost[entry]), way
                elif not hurried:
                    break
            if not waiting:
                return
            if attempt == _PATIENCE:
                waiting.sort(key=lambda v: len(self.routes[v]))
            for each in waiting[: 4 * 2 ** max(0, attempt - _PATIENCE)]:
                gaps.measure(each)

    def _in_time(self, vehicle: int, first: int, last: int, new: list[int]) -> bool:
        """Tell whether the clocks allow the nodes `new` in place of those from `first` to `last`."""
        problem, clocks, route = self.problem, self._gaps.clocks[vehicle], self.routes[vehicle]
        if first == last and not (clocks.rests or problem.traffic):
            return True
        tail = route[first - 1] if first else problem.start[vehicle]
        head = route[last] if last < len(route) else problem.end[vehicle]
        profile, steps = self._gaps.profile[vehicle], []
        durations = problem.profiles.duration[profile] if problem.profiles else problem.duration
        durations = problem.slow_legs.usual[profile] if problem.slow_legs else durations
        inner = clocks.steps[first + 1 : last]
        for at, arc in enumerate(pairwise([tail, *new, head])):
            if first < last and 2 <= at < 2 + len(inner):
                steps.append(inner[at - 2])
                continue
            duration = int(durations[arc])
            service = 0 if problem.service is None else min(int(problem.service[arc[0]]), duration)
            steps.append(Step(service, duration - service))
            if at < len(new) and arc[1] < problem.stops:
                windows = problem.opens[arc[1]].tolist(), problem.closes[arc[1]].tolist()
                steps[-1].windows = tuple(zip(*windows, strict=True))
        return clocks.allow(first, last, steps)
