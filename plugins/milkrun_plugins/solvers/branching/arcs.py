"""What each arc adds to the route of one kind of vehicle, whatever the time of day."""

import math

import numpy as np

from milkrun_plugins.solvers.branching.sets import Sets

COST, WORK, PRICE, LENGTH, DRIVING, STOPS, TRIPS = range(MEASURES := 7)
"""An arc's work is the least time that it can take, and its price is its cost plus the cost of that time."""


class Arcs:
    """Matrices over the sites, then the vehicle's reload nodes, and last `home`.

    An arc from `home` leaves the vehicle's start node, and an arc to it reaches the end node.
    """

    def __init__(self, sets: Sets, vehicle: int) -> None:
        problem = self.problem = sets.problem
        self.sets, self.vehicle, self.sites = sets, vehicle, len(sets.stop)
        self.reloads = np.flatnonzero(problem.trips.reloads[vehicle]).tolist() if problem.trips else []
        self.home = self.sites + len(self.reloads)
        tails = np.array([*sets.stop, *self.reloads, problem.start[vehicle]])[:, None]
        heads = np.array([*(lots[-1] for lots in sets.lots), *self.reloads, problem.end[vehicle]])
        self.profile = int(problem.profiles.of[vehicle]) if problem.profiles else 0
        arc, roads = (self.profile, tails, heads), problem.profiles
        cost = roads.cost[arc] if roads else problem.cost[tails, heads]
        duration = (roads.duration[arc] if roads else problem.duration[tails, heads]).astype(np.float64)
        self.service = np.minimum(0 if problem.service is None else problem.service[tails], duration)
        self.slow = duration - self.service
        self.usual = (
            np.maximum(problem.slow_legs.usual[arc] - self.service, 0) if problem.slow_legs else self.slow
        )
        group = np.pad(problem.group[sets.stop], (0, len(self.reloads) + 1), constant_values=-1)
        self.continues = (group[:, None] == group) & (group >= 0)
        self.time_cost = float(problem.hours.time_cost[vehicle]) if problem.hours else 0.0
        self.adds, self.limits = np.zeros((*cost.shape, MEASURES)), np.full(MEASURES, math.inf)
        self.adds[..., COST] = cost * (float(problem.rates.distance[vehicle]) if problem.rates else 1.0)
        quickest = 1.0
        if traffic := problem.traffic:
            quickest = (traffic.usual if problem.slow_legs else traffic.factor)[self.profile].min(initial=1)
        self.adds[..., WORK] = self.service + self.usual * quickest
        self.adds[..., PRICE] = self.adds[..., COST] + self.time_cost * self.adds[..., WORK]
        if limits := problem.limits:
            self.adds[..., LENGTH] = 0 if limits.length is None else limits.length[arc]
            self.adds[..., DRIVING] = self.slow
            self.adds[:, : self.sites, STOPS] = ~self.continues[:, : self.sites]
            self.limits[LENGTH:TRIPS] = (
                limits.max_length[vehicle],
                limits.max_driving[vehicle],
                limits.max_stops[vehicle],
            )
        self._read_trips()
        if problem.forbidden is not None:
            self.adds[problem.forbidden[tails, heads]] = math.inf
        if problem.allowed is not None:
            self.adds[:, np.flatnonzero(~problem.allowed[vehicle, sets.stop])] = math.inf

    def _read_trips(self) -> None:
        self.most_reloads, vehicle, reloads = 0, self.vehicle, slice(self.sites, self.home)
        if (trips := self.problem.trips) is None:
            return
        self.adds[self.sites : self.home + 1 - trips.begun[vehicle], : self.sites, TRIPS] = 1
        self.limits[TRIPS] = trips.most[vehicle]
        self.adds[reloads, reloads] = math.inf
        if not trips.empty_first[vehicle]:
            self.adds[self.home, reloads] = math.inf
        if not trips.parks[vehicle]:
            self.adds[reloads, self.home] = math.inf
        uncounted = int(trips.empty_first[vehicle] or trips.begun[vehicle]) + int(trips.parks[vehicle])
        if self.reloads:
            self.most_reloads = max(0, min(int(trips.most[vehicle]), self.problem.stops) + uncounted - 1)
