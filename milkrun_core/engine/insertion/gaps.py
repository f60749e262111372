"""A table of the gaps in some routes, with the time and the room that each gap has to spare."""

import math

import numpy as np
from numpy.typing import NDArray

from milkrun_core.engine.problem import Ints, Problem, Routes
from milkrun_core.engine.rules.base import Drive
from milkrun_core.engine.timing.clocks import Clocks
from milkrun_core.engine.verifier import FlatLegs, _drive

Floats = NDArray[np.float64]

COST, WORK, LENGTH, DRIVING, STOPS = range(5)
"""What an arc adds to a route. Its work is the least time that it can take."""

_COLUMNS = {
    "earliest": -math.inf,  # When the service before the gap can start.
    "latest": math.inf,  # The latest arrival after the gap.
    "since": 0,  # The work from the start of loading to the service before the gap.
    "until": 0,  # The work from the arrival after the gap to the end of the trip.
    "release": 0,  # The latest release of the trip's stops.
    "due": math.inf,  # The earliest due time of the trip's stops.
    "loads_by": math.inf,  # The latest time at which loading for the trip can begin.
    "ends_at": -math.inf,  # The earliest time at which the trip can end.
    "is_last": 0,  # Whether the gap is on the route's last trip.
    "pinned": 0,  # Whether the trip has a stop that must stay on the first trip.
}
_ROOMS = ["room_before", "room_here", "room_after"]


class Gaps:
    """Each gap is a row, and `gaps[name]` is a column. The rows of a route lie together, in order.

    Measuring a route takes time, so its rows rule nothing out until `measure` has been called for it.
    """

    def __init__(self, problem: Problem, routes: Routes) -> None:
        self.problem, self.routes = problem, [list(route) for route in routes]
        self.profile = problem.profiles.of if problem.profiles else np.zeros(problem.vehicles, dtype=np.int64)
        self.clocks: dict[int, Clocks] = {}
        """The clocks of the vehicles whose routes have been measured."""
        self.spare = np.full((5, problem.vehicles), math.inf)
        """[measure, vehicle]: how much more the route may add of each measure."""
        self.trips = np.zeros(problem.vehicles, dtype=np.int64)
        """[vehicle]: how many of its trips count towards the most that it may make."""
        width, count = problem.room.shape[1], len(_COLUMNS)
        self._place: dict[str, int | slice] = {name: row for row, name in enumerate(_COLUMNS)}
        self._place |= {
            name: slice(count + n * width, count + (n + 1) * width) for n, name in enumerate(_ROOMS)
        }
        self._blank = np.array([*_COLUMNS.values(), *[math.inf] * 3 * width])[:, None]
        self._numbers = self._number(range(problem.vehicles))
        self._values = self._blank.repeat(self._numbers.shape[1], axis=1)

    def __getitem__(self, name: str) -> Floats:
        return self._values[self._place[name]]

    def numbers(self, rows: Ints | slice = slice(None)) -> Ints:
        """Return for these gaps the vehicle, the position, the nodes before and after, and the trip."""
        return self._numbers[:, rows]

    def _number(self, vehicles: range) -> Ints:
        legs = FlatLegs(self.problem, {vehicle: self.routes[vehicle] for vehicle in vehicles})
        first = np.repeat(legs.first, np.diff(legs.first, append=len(legs.owner)))
        trip = np.cumsum(legs.tails >= self.problem.stops)
        return np.array(
            [legs.owner, np.arange(len(first)) - first, legs.tails, legs.heads, trip - trip[first]]
        )

    def _rows(self, vehicle: int) -> slice:
        return slice(*np.searchsorted(self._numbers[0], [vehicle, vehicle + 1]))

    def assign(self, vehicle: int, route: list[int]) -> None:
        """Give a vehicle another route."""
        self.routes[vehicle], rows = route, self._rows(vehicle)
        numbers, values = (
            self._number(range(vehicle, vehicle + 1)),
            self._blank.repeat(len(route) + 1, axis=1),
        )
        self._numbers = np.hstack([self._numbers[:, : rows.start], numbers, self._numbers[:, rows.stop :]])
        self._values = np.hstack([self._values[:, : rows.start], values, self._values[:, rows.stop :]])
        self.measure(vehicle)

    def arcs(self, vehicle: Ints | int, tail: Ints | int, head: Ints | int) -> Floats:
        """Return [measure, arc]: what driving from each tail to its head adds to the vehicle's route."""
        problem, profile = self.problem, self.profile[vehicle]
        roads, limits, arc = problem.profiles, problem.limits, (profile, tail, head)
        cost, duration = (
            (roads.cost[arc], roads.duration[arc])
            if roads
            else (problem.cost[tail, head], problem.duration[tail, head])
        )
        added = np.zeros((5, np.broadcast(*arc).size))
        added[COST] = cost * problem.rates.distance[vehicle] if problem.rates else cost
        added[WORK] = problem.slow_legs.usual[arc] if problem.slow_legs else duration
        service = 0 if problem.service is None else np.minimum(problem.service[tail], duration)
        if traffic := problem.traffic:
            pace = (traffic.usual if problem.slow_legs else traffic.factor).min(axis=1, initial=1)[profile]
            added[WORK] = service + (added[WORK] - service) * pace
        if limits:
            added[LENGTH] = 0 if limits.length is None else limits.length[arc]
            added[DRIVING] = duration - service
            before, after = (
                np.where(node < problem.stops, problem.group.take(node, mode="clip"), -1)
                for node in (tail, head)
            )
            added[STOPS] = (head < problem.stops) & ((after < 0) | (after != before))
        return added

    def measure(self, vehicle: int) -> None:
        """Fill in the rows of one route."""
        problem, rows = self.problem, self._rows(vehicle)
        drive = _drive(problem, vehicle, self.routes[vehicle])
        for rule in problem.rules.values():
            rule._impose(drive)
        clocks = self.clocks[vehicle] = Clocks(drive.course, int(problem.ready[vehicle]))
        arcs = self.arcs(vehicle, self._numbers[2, rows], self._numbers[3, rows])
        self["earliest"][rows] = [min(starts) for starts in clocks.starts[:-1]]
        self["latest"][rows] = [min(max(limits), problem.deadline[vehicle]) for limits in clocks.limits]
        self._measure_limits(drive, arcs.sum(axis=1))
        for trip in drive.trips():
            part = slice(rows.start + trip.start - 1, rows.start + trip.stop)
            self._measure_times(drive, trip, part, arcs[WORK, trip.start - 1 : trip.stop])
            self._measure_loads(drive, trip, part)

    def _measure_limits(self, drive: Drive, used: Floats) -> None:
        problem, vehicle, clocks = self.problem, drive.vehicle, self.clocks[drive.vehicle]
        if limits := problem.limits:
            most = limits.max_length[vehicle], limits.max_driving[vehicle], limits.max_stops[vehicle]
            self.spare[LENGTH:, vehicle] = most - used[LENGTH:]
        back = min(clocks.starts[-1])
        rest = sum(each.duration for each in clocks.rests if each.opens < back < math.inf)
        self.spare[WORK, vehicle] = drive.course.max_duration - drive.course.spent - used[WORK] - rest + 1e-6
        if problem.trips:
            self.trips[vehicle] = sum(map(bool, drive.trips()[int(problem.trips.begun[vehicle]) :]))

    def _measure_times(self, drive: Drive, trip: range, rows: slice, work: Floats) -> None:
        problem, clocks, first = self.problem, self.clocks[drive.vehicle], trip.start == 1
        done = work.cumsum()
        self["since"][rows], self["until"][rows] = done - work, done[-1] - done
        self["is_last"][rows] = trip.stop == drive.bounds[-1]
        if problem.releases and not (first and drive.out):
            loading = int(problem.releases.loading[drive.vehicle]) * first
            self["since"][rows] += loading
            self["release"][rows] = problem.releases.time[drive.nodes[trip.start : trip.stop]].max(initial=0)
            latest = clocks.latest_departure if first else max(clocks.limits[trip.start - 2])
            self["loads_by"][rows] = latest - loading if trip else math.inf
        if problem.dues:
            self["due"][rows] = drive.course.steps[trip.stop - 1].due
            self["ends_at"][rows] = min(clocks.starts[trip.stop]) if trip else -math.inf

    def _measure_loads(self, drive: Drive, trip: range, rows: slice) -> None:
        problem, legs, stops = (
            self.problem,
            slice(trip.start - 1, trip.stop),
            drive.nodes[trip.start : trip.stop],
        )
        delivered = drive.delivers[legs].sum(axis=0)
        aboard = drive.aboard if trip.start == 1 else None
        room = problem.room[drive.vehicle] - (delivered if aboard is None else aboard)
        room = (room + (drive.delivers[legs] - drive.gains[legs]).cumsum(axis=0)).T
        self["room_here"][:, rows] = room
        self["room_before"][:, rows] = np.minimum.accumulate(room, axis=1)
        self["room_after"][:, rows] = np.minimum.accumulate(room[:, ::-1], axis=1)[:, ::-1]
        if problem.loaded and aboard is not None:
            self["room_before"][:, rows] = (problem.loaded.stock[drive.vehicle] - delivered)[:, None]
            self["pinned"][rows] = not problem.loaded.later[stops].all()
