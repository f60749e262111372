"""Partial routes of one kind of vehicle, each bound for one set of stops, extended a node at a time."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from milkrun_plugins.solvers.branching.ahead import Ahead, Place
from milkrun_plugins.solvers.branching.arcs import COST, MEASURES, PRICE, WORK
from milkrun_plugins.solvers.branching.sets import Floats
from milkrun_plugins.solvers.network import Flags, Ints


@dataclass
class Partial:
    """A table with a row for each partial route."""

    target: Ints
    """The set of stops that the whole route serves."""
    left: Ints
    reloads: Ints
    """Exactly this many reloads are still to come."""
    path: Ints
    """[route, position]: its nodes so far, beginning with `home`."""
    used: Floats
    """[route, measure]"""
    first_level: Ints
    level: Ints
    """The latest release of the present trip, which is chosen when the trip begins."""
    level_met: Flags
    """Whether the trip has served a stop with that release. Otherwise it repeats a trip of a lower level."""
    due: Floats
    fixed: Flags
    """Whether the load of the present trip is fixed."""
    aboard: Ints
    """[route, dimension]: the load now, without the goods for stops that are not yet on the route."""
    spare: Ints
    """[route, dimension]: how much more the present trip can deliver."""
    leaves_by: Floats
    """No later departure keeps the windows so far."""
    clocks: Floats
    late: Floats
    """[route, departure, breaks]: the cost of lateness, which is infinite where the clock is a dead end."""
    cost: Floats
    duration: Floats
    """Lower bounds for the whole route."""

    def take(self, rows: Ints | Flags | slice) -> Self:
        """Return the routes in these rows."""
        return replace(self, **{name: column[rows] for name, column in vars(self).items()})

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """Return the routes of all the parts."""
        return cls(**{name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])})

    @property
    def place(self) -> Place:
        """Where the routes stand in the table of what lies ahead."""
        return Place(self.reloads, self.left, self.path[:, -1])


class Extender:
    """Begins and extends the partial routes of one kind of vehicle, and bounds their cost and duration."""

    def __init__(self, ahead: Ahead) -> None:
        self.ahead, self.clocks, self.arcs = ahead, ahead.clocks, ahead.clocks.arcs
        problem, sets, vehicle = self.arcs.problem, self.arcs.sets, self.arcs.vehicle
        others = (0, len(self.arcs.reloads) + 1)
        self._digit, self._room = np.pad(sets.digit, others), problem.room[vehicle]
        self._demand = np.pad(problem.demand[sets.stop], [others, (0, 0)])
        self._gain = np.pad(sets.gain, [others, (0, 0)])
        self._demand_of = sets.holds @ problem.demand[sets.stop]
        levels = self.clocks.level[: self.arcs.sites, None] == np.arange(len(self.clocks.releases))
        self._has_level = (sets.holds > 0) @ levels | (np.arange(levels.shape[1]) == 0)
        self._top_level = ((sets.holds > 0) * self.clocks.level[: self.arcs.sites]).max(axis=1)
        present = problem.present[sets.stop]
        self.moves = problem.move_penalty * (sets.holds @ ((present >= 0) & (present != vehicle)))
        """[set]: the move penalty for serving it."""

    def begin(self) -> Partial:
        """Return a route at its start for each set of stops, number of reloads and first release."""
        problem, sets, vehicle, clocks = self.arcs.problem, self.arcs.sets, self.arcs.vehicle, self.clocks
        trips, loaded, out = problem.trips, problem.loaded, problem.out[vehicle]
        able = sets.whole & ((np.arange(sets.count) > 0) | out)
        needed = bool(trips and trips.parks[vehicle] and trips.laden[vehicle])
        reloads, target = np.nonzero(able & (np.arange(self.arcs.most_reloads + 1) >= needed)[:, None])
        reachable = (
            self.ahead.measures(Place(reloads, target, 0 * target + self.arcs.home))[:, COST] < math.inf
        )
        reloads, target = reloads[reachable], target[reachable]
        level = np.full(len(target), len(clocks.releases) - 1)
        if not out:
            rows, level = self._levels(target, reloads)
            reloads, target = reloads[rows], target[rows]
        count, fixed = len(target), bool(loaded and loaded.fixed[vehicle])
        aboard, spare = (
            (loaded.aboard[vehicle], loaded.stock[vehicle])
            if loaded and fixed
            else (0 * self._room, self._room)
        )
        used = np.zeros((count, MEASURES))
        used[:, COST] = problem.fixed_cost[vehicle] + self.moves[target]
        late = np.full((count, clocks.departures.shape[2], clocks.rests.shape[2] + 1), math.inf)
        late[:, :, 0] = 0 if (aboard <= self._room).all() else math.inf
        starts = clocks.departures[0, level][:, :, None, None] - clocks.leads
        routes = Partial(
            target=target,
            left=target,
            reloads=reloads,
            path=np.full((count, 1), self.arcs.home),
            used=used,
            first_level=level,
            level=level,
            level_met=out | (level == 0),
            due=np.full(count, clocks.first_due),
            fixed=np.full(count, fixed),
            aboard=np.tile(aboard, (count, 1)),
            spare=np.tile(spare, (count, 1)),
            leaves_by=clocks.rests[level, 1].min(axis=1, initial=clocks.deadline),
            clocks=starts.repeat(late.shape[2], axis=2),
            late=late,
            cost=np.zeros(count),
            duration=np.zeros(count),
        )
        return self._bounded(routes, ended=False)

    def _levels(self, left: Ints, reloads: Ints) -> tuple[Ints, Ints]:
        """Pair each route with each release that may be the latest of the trip that it begins."""
        rows, level = np.nonzero(self._has_level[left])
        possible = (reloads[rows] > 0) | (level == self._top_level[left[rows]])
        return rows[possible], level[possible]

    def extended(self, routes: Partial) -> Partial:
        """Follow each route with each stop that it has left, and with each reload."""
        arcs, problem = self.arcs, self.arcs.problem
        able = arcs.sets.next[routes.left] & (self.clocks.level[: arcs.sites] <= routes.level[:, None])
        if loaded := problem.loaded:
            stops = arcs.sets.stop
            able &= np.where(routes.fixed[:, None], loaded.first[arcs.vehicle, stops], loaded.later[stops])
        parts = [self._served(routes, *np.nonzero(able))]
        rows = np.flatnonzero((routes.reloads > 0) & routes.level_met & arcs.sets.reloadable[routes.left])
        if len(rows):
            chosen, level = self._levels(routes.left[rows], routes.reloads[rows] - 1)
            parts += [
                self._reloaded(routes.take(rows[chosen]), level, node)
                for node in range(arcs.sites, arcs.home)
            ]
        return self._bounded(Partial.joined(parts), ended=False)

    def ended(self, routes: Partial) -> Partial:
        """Drive to the end each route that has nothing left to do."""
        routes = routes.take((routes.left == 0) & (routes.reloads == 0) & routes.level_met)
        return self._bounded(self._driven(routes, np.full(len(routes.left), self.arcs.home)), ended=True)

    def _served(self, routes: Partial, rows: Ints, site: Ints) -> Partial:
        fixed, demand = routes.fixed[rows, None], self._demand[site]
        aboard = routes.aboard[rows] + self._gain[site] - demand * fixed
        spare = routes.spare[rows] - demand
        spare = np.where(fixed, spare, np.minimum(spare, self._room - aboard))
        left, reloads = routes.left[rows] - self._digit[site], routes.reloads[rows]
        later = reloads[:, None] * self._room.astype(np.float64)
        fits = ((aboard <= self._room) & (spare >= 0) & (self._demand_of[left] <= spare + later)).all(axis=1)
        routes, site = routes.take(rows[fits]), site[fits]
        routes.aboard, routes.spare, routes.left = aboard[fits], spare[fits], left[fits]
        routes.level_met |= self.clocks.level[site] == routes.level
        routes.due = np.minimum(routes.due, self.clocks.due[site])
        return self._driven(routes, site)

    def _reloaded(self, routes: Partial, level: Ints, node: int) -> Partial:
        routes = self._driven(routes, np.full(len(level), node))
        routes.clocks = np.maximum(routes.clocks, self.clocks.reopens[level, None, None, None])
        routes.reloads, routes.level, routes.level_met = routes.reloads - 1, level, level == 0
        routes.due[:], routes.fixed[:], routes.aboard[:], routes.spare[:] = math.inf, False, 0, self._room
        return routes

    def _driven(self, routes: Partial, head: Ints) -> Partial:
        tail, clocks = routes.path[:, -1], self.clocks
        arrival, late = clocks.arrive(routes.clocks, routes.late, tail, head, routes.first_level)
        opening, lateness = clocks.wait(arrival[..., -1], tail[:, None, None], head[:, None, None])
        routes.clocks = np.maximum(arrival, opening[..., None])
        routes.late = np.where(routes.clocks[..., -1] > routes.due[:, None, None], math.inf, late + lateness)
        routes.used = routes.used + self.arcs.adds[tail, head]
        closes = np.minimum(clocks.closes[head, -1], routes.due)
        routes.leaves_by = np.minimum(
            routes.leaves_by, closes - np.minimum(routes.used[:, WORK], clocks.never)
        )
        routes.path = np.column_stack([routes.path, head])
        return routes

    def _bounded(self, routes: Partial, *, ended: bool) -> Partial:
        """Drop the routes that cannot be finished, and raise the bounds of the others."""
        rest = np.zeros_like(routes.used) if ended else self.ahead.measures(routes.place)
        totals = routes.used + rest
        able = (totals <= self.arcs.limits).all(axis=1) & (totals[:, COST] < math.inf)
        routes, clocks, rate = routes.take(able), self.clocks, self.arcs.time_cost
        used, rest, now = (
            routes.used.T[..., None, None],
            rest[able].T[..., None, None],
            routes.clocks[..., -1],
        )
        least, back = (0 * now, now) if ended else self.ahead.timed(routes.place, now)
        back = np.maximum(back, now + rest[WORK])
        taken, pending, late = np.zeros_like(now), np.zeros_like(now), routes.late.copy()
        for number, (opens, closes, duration) in enumerate(
            clocks.rests[routes.first_level].T[..., None, None]
        ):
            untaken = np.arange(now.shape[2]) <= number
            owed = untaken & (back > opens + clocks.noise)
            late[untaken & (now > closes)] = math.inf
            taken, pending = taken + duration * ~untaken, pending + duration * owed
            back = np.maximum(
                back, np.where(owed, np.maximum(now + rest[WORK] + pending, opens + duration), back)
            )
        leave = np.minimum(clocks.departures[1, routes.first_level], routes.leaves_by[:, None])[..., None]
        elapsed = np.maximum(now - leave, used[WORK] + taken) + pending + clocks.spent
        duration = np.maximum(np.minimum(back, clocks.never) - leave + clocks.spent, elapsed + rest[WORK])
        late[(back > clocks.deadline) | (duration > clocks.max_duration) | (ended & (pending > 0))] = math.inf
        cost = np.maximum(rest[COST] + rate * duration, rest[PRICE] + rate * elapsed)
        cost = used[COST] + late + np.maximum(cost, least + rate * (clocks.spent - leave))
        routes.cost = np.maximum(routes.cost, rounded(cost.min(axis=(1, 2))))
        routes.duration = np.maximum(
            routes.duration, np.where(cost < math.inf, duration, math.inf).min(axis=(1, 2))
        )
        return routes.take(routes.cost < math.inf)


def rounded(cost: Floats) -> Floats:
    """Round a lower bound on a cost to the nearest whole number, or down if noise leaves that in doubt."""
    return np.ceil(cost * (1 - 1e-14) - 0.501)
