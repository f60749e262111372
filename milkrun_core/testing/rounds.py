"""Adds the rules of real rounds to a small random problem, so that its hidden routes stay valid."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count, pairwise
from typing import Any

import numpy as np

from milkrun_core import plugin
from milkrun_core.engine.problem import Ints
from milkrun_core.engine.rules.custom import Custom
from milkrun_core.plugin import NO_LIMIT, Problem, RoundFeature, verify

_NEVER = 10**8


def with_rules(
    seed: int, problem: Problem, hidden: list[list[int]], wanted: Collection[object]
) -> tuple[Problem, list[list[int]]]:
    """Return the problem with the wanted rules, and the hidden routes with their reloads.

    The same rules are drawn again and again, with ever looser limits, until the hidden routes keep them.
    """
    for attempt in count():
        draw = _Draw(seed, problem, hidden, wanted, 2**attempt - 1)
        if not (violations := verify(draw.problem, draw.hidden).violations):
            break
        assert attempt < 12, violations
    return draw.problem, draw.hidden


class _Draw:
    """One drawing of the rules. `give` says how much is added to every limit."""

    def __init__(
        self, seed: int, problem: Problem, hidden: list[list[int]], wanted: Collection[object], give: int
    ) -> None:
        self.rng = np.random.default_rng([seed, 1])
        self.problem, self.hidden, self.wanted, self.give = problem, [*map(list, hidden)], wanted, give
        self.alike, self.day = self.rng.random() < 0.4, int(problem.deadline.max()) + 20
        self.profiles = 2 if RoundFeature.PROFILES in wanted else 1
        self.dimensions = problem.room.shape[1]
        last = problem.closes == problem.closes[:, -1:]
        self.set(
            closes=problem.closes + 15 * give * last,
            deadline=problem.deadline + 15 * give,
            room=problem.room + give,
        )
        self.trips()
        self.roads()
        self.loads()
        self.limits()
        self.times()
        self.custom()

    def set(self, **changes: Any) -> None:
        self.problem = replace(self.problem, **changes)

    def rule(self, feature: RoundFeature, **changes: Any) -> None:
        if feature in self.wanted:
            self.set(**changes)

    def by_vehicle(self, low: int, high: int, *shape: int) -> Ints:
        values = self.rng.integers(low, high, size=(self.problem.vehicles, *shape))
        values[:] = values[0] if self.alike else values
        return values

    def by_node(self, low: int, high: int, *shape: int) -> Ints:
        """Draw a value for each node. The lots of group 1 share theirs."""
        return self.rng.integers(low, high, size=(len(self.problem.cost), *shape))[self._source()]

    def by_stop(self, high: int, *shape: int) -> Ints:
        """Draw a value for each stop. About a third of them are zero."""
        chosen = self.by_node(0, 3, *[1] * len(shape)) > 0
        return (self.by_node(1, high, *shape) * chosen)[: self.problem.stops]

    def by_arc(self, high: int) -> Ints:
        source = self._source()
        values = self.rng.integers(high, size=(self.profiles, len(source), len(source)))
        arcs: Ints = values[:, source[:, None], source] * (source[:, None] != source)
        return arcs.astype(self.problem.cost.dtype)

    def _source(self) -> Ints:
        source, lots = np.arange(len(self.problem.cost)), np.flatnonzero(self.problem.group == 1)
        source[lots] = lots[:1]
        return source

    def limit(self, feature: RoundFeature, low: int, high: int, step: int) -> Ints:
        """Draw a limit for each vehicle. The first has one, and the others may have none."""
        values, unlimited = self.by_vehicle(low, high) + step * self.give, self.by_vehicle(0, 4) == 0
        values[(unlimited & ~unlimited[0]) | (feature not in self.wanted)] = NO_LIMIT
        return values

    def trips(self) -> None:
        if RoundFeature.TRIPS not in self.wanted:
            return
        problem, rng, old = self.problem, self.rng, len(self.problem.cost)
        grown = (0, added := int(rng.integers(1, 3)))
        self.set(cost=np.pad(problem.cost, grown), duration=np.pad(problem.duration, grown))
        if problem.forbidden is not None:
            self.set(forbidden=np.pad(problem.forbidden, grown))
        new = np.maximum.outer(np.arange(old + added), np.arange(old + added)) >= old
        self.set(cost=self.problem.cost + self.by_arc(25)[0] * new)
        self.set(duration=self.problem.duration + self.by_arc(25)[0] * new)
        reloads = np.pad(self.by_vehicle(0, 2, added) > 0, ((0, 0), (old, 0)))
        reloads[:, old] |= ~reloads.any(axis=1)
        most, parks = self.by_vehicle(1, 4), self.by_vehicle(0, 4) == 0
        begun = problem.out & (self.by_vehicle(0, 2) == 0)
        trips = plugin.Trips(
            most=most - begun,
            reloads=reloads,
            empty_first=problem.out | (self.by_vehicle(0, 4) == 0),
            begun=begun,
            parks=parks,
            laden=begun & (self.by_vehicle(0, 2) == 0),
        )
        for vehicle, route in enumerate(self.hidden):
            reload = int(reloads[vehicle].argmax())
            for at in sorted(rng.permutation(range(1, len(route)))[: most[vehicle] - 1], reverse=True):
                route.insert(at, reload)
            if parks[vehicle] and (route or problem.out[vehicle]):
                route.append(reload)
        self.set(trips=trips, room=problem.room // 2 + 2 * self.give)

    def roads(self) -> None:
        problem, profiles = self.problem, self.profiles
        service, other = self.by_node(0, 10), np.arange(profiles)[:, None, None] > 0
        apart = self._source()[:, None] != self._source()
        own = np.where(other & (problem.duration < _NEVER), self.by_arc(60), problem.duration)
        duration = (own + service[:, None] * apart).astype(problem.cost.dtype)
        cost = np.where(other, self.by_arc(60), problem.cost)
        self.set(duration=duration[0], service=service)
        of = self.by_vehicle(0, profiles)
        self.rule(RoundFeature.PROFILES, profiles=plugin.Profiles(of=of, cost=cost, duration=duration))
        self.rule(RoundFeature.DISTANCE_RATES, rates=plugin.Rates(distance=self.by_vehicle(0, 4)))
        begins = np.cumsum(self.rng.integers(1, self.day // 2, size=(profiles, 3)), axis=1)
        begins[self.rng.random(profiles) < 0.3, -1] = NO_LIMIT
        factor = self.rng.choice(np.array([0.5, 1.0, 1.3, 2.0, 3.0]), size=begins.shape)
        usual = factor * self.rng.choice(np.array([0.8, 1.0]), size=begins.shape)
        self.rule(RoundFeature.TRAFFIC, traffic=plugin.Traffic(begins=begins, factor=factor, usual=usual))
        budget = int(self.rng.integers(3))
        lead = np.sort(self.by_vehicle(0, 10, budget + 1))[:, ::-1]
        lead = np.minimum(lead - lead[:, -1:], problem.ready[:, None]) * problem.out[:, None]
        quick = duration - np.minimum(self.by_arc(30), own // 2)
        self.rule(RoundFeature.SLOW_LEGS, slow_legs=plugin.SlowLegs(count=budget, usual=quick, lead=lead))

    def loads(self) -> None:
        problem = self.problem
        pickups, carried = self.by_stop(22, self.dimensions), np.zeros_like(problem.room)
        if RoundFeature.SHIPMENTS in self.wanted:
            carried = self.shipments(pickups)
        self.rule(RoundFeature.PICKUPS, pickups=plugin.Pickups(amount=pickups))
        fixed = problem.out | (self.by_vehicle(0, 2) == 0)
        first, later = self.by_node(0, 3, problem.vehicles)[: problem.stops].T > 0, self.by_stop(2) > 0
        stock = self.by_vehicle(0, 6, self.dimensions)
        for vehicle, route in enumerate(self.hidden):
            loaded = self._trips(route)[0] if fixed[vehicle] else []
            first[vehicle, loaded] = True
            later[[stop for stop in route if stop < problem.stops and stop not in loaded]] = True
            stock[vehicle] += self.problem.demand[loaded].sum(axis=0)
        aboard = (stock + carried + self.by_vehicle(0, 3, self.dimensions)) * fixed[:, None]
        rule = plugin.Loaded(
            fixed=fixed, aboard=aboard, stock=stock * fixed[:, None], first=first, later=later
        )
        self.rule(RoundFeature.LOADED, loaded=rule)

    def _trips(self, route: list[int]) -> list[list[int]]:
        reloads = [at for at, node in enumerate(route) if node >= self.problem.stops]
        return [route[first + 1 : last] for first, last in pairwise([-1, *reloads, len(route)])]

    def shipments(self, pickups: Ints) -> Ints:
        """Turn stops of one hidden trip into shipments, and return what each vehicle has aboard of them."""
        problem, pairs = self.problem, list[tuple[int, int]]()
        names = "demand", "required", "prize", "present"
        demand, required, prize, present = columns = [getattr(problem, name).copy() for name in names]
        amount, carried = self.by_node(1, 8, self.dimensions), np.zeros_like(problem.room)
        allowed = None if problem.allowed is None else problem.allowed.copy()
        for vehicle, route in enumerate(self.hidden):
            for number, trip in enumerate(self._trips(route)):
                free = [stop for stop in self.rng.permutation(trip).tolist() if problem.group[stop] < 0]
                while len(free) > 1 and (not pairs or self.rng.random() < 0.5):
                    collect, drop = sorted([free.pop(), free.pop()], key=trip.index)
                    # Stop 0 is the one that is sure to be optional and to have a present vehicle.
                    for column in (required, prize, present):
                        column[collect] = column[min(collect, drop)]
                    required[drop], prize[drop], present[drop] = required[collect], 0, -1
                    pairs.append((collect, drop))
                underway = problem.out[vehicle] and not number and RoundFeature.LOADED in self.wanted
                if underway and allowed is not None and free and (drop := free[0]):
                    allowed[:, drop] = np.arange(problem.vehicles) == vehicle
                    required[drop], prize[drop], carried[vehicle] = True, 0, amount[drop]
                    pairs.append((-1, drop))
        ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
        demand[ends[ends >= 0]] = pickups[ends[ends >= 0]] = 0
        rule = plugin.Shipments(collect=ends[:, 0], drop=ends[:, 1], amount=amount[ends[:, 1]])
        self.set(**dict(zip(names, columns, strict=True)), allowed=allowed, shipments=rule)
        return carried

    def limits(self) -> None:
        legs = self.problem.stops // self.problem.vehicles + 2
        limits = plugin.Limits(
            max_length=self.limit(RoundFeature.MAX_LENGTH, 10 * legs, 30 * legs, 10),
            length=self.by_arc(50) if RoundFeature.MAX_LENGTH in self.wanted else None,
            max_driving=self.limit(RoundFeature.MAX_DRIVING, 10 * legs, 30 * legs, 10),
            max_stops=self.limit(RoundFeature.MAX_STOPS, 1, legs, 1),
        )
        hours = plugin.Hours(
            spent=self.by_vehicle(0, 10),
            max_duration=self.limit(RoundFeature.MAX_DURATION, 10 * legs, 40 * legs, 15),
            time_cost=self.by_vehicle(1, 4) * (RoundFeature.TIME_COSTS in self.wanted),
            balance=int(self.rng.integers(1, 4)) * (RoundFeature.BALANCE in self.wanted),
            longest=int(self.rng.choice([0, 0, 80])),
        )
        self.set(limits=limits if limits._features() else None)
        self.set(hours=hours if hours._features() else None)

    def custom(self) -> None:
        """Refuse some pairs of neighbours that the hidden routes do not have, and put a price on others."""
        price, refused = self.by_arc(20)[0], self.by_arc(6)[0] == 5
        for route in self.hidden:
            refused[route[:-1], route[1:]] = False

        def judge(_vehicle: int, route: Sequence[int]) -> tuple[str | None, int]:
            arcs = route[:-1], route[1:]
            return "breaks a plugin's rule" if refused[arcs].any() else None, int(price[arcs].sum())

        rule = Custom(kind=self.by_vehicle(0, 1), _numbers=np.arange(len(price)), _judge=judge)
        self.rule(RoundFeature.CUSTOM_RULES, custom=rule)

    def times(self) -> None:
        problem, day, give = self.problem, self.day, 15 * self.give
        releases = plugin.Releases(time=self.by_stop(day // 2), loading=self.by_vehicle(0, 10))
        self.rule(RoundFeature.RELEASES, releases=releases)
        due = np.where((due := self.by_stop(day)) > 0, due + day // 3 + give, NO_LIMIT)
        first = np.where(problem.out, self.by_vehicle(day // 2, 2 * day) + give, NO_LIMIT)
        self.rule(RoundFeature.DUES, dues=plugin.Dues(time=due, first=first))
        opens = np.cumsum(self.by_vehicle(1, day // 2, 2), axis=1)
        breaks = plugin.Breaks(
            count=np.maximum(self.by_vehicle(0, 3), self.alike | (np.arange(problem.vehicles) == 0)),
            opens=opens,
            closes=np.sort(opens + self.by_vehicle(0, 30, 2)) + 2 * self.give,
            duration=self.by_vehicle(1, 30, 2),
        )
        self.rule(RoundFeature.BREAKS, breaks=breaks)
        after = np.maximum(problem.closes[:, -1] - give - self.by_stop(day), problem.opens[:, -1])
        self.rule(RoundFeature.LATE_COSTS, lateness=plugin.Lateness(after=after, rate=self.by_stop(5)))
        skip = self.by_stop(60) * ~problem.required
        prize = problem.prize * (skip == 0)
        self.rule(RoundFeature.SKIP_COSTS, skipping=plugin.Skipping(cost=skip), prize=prize)
