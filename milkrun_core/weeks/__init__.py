"""Plans several days at once, and chooses the days on which each customer is visited.

Unless every choice can be tried, the search gives neighbours the same days, and then alternates between
routing all days as one problem (`pooled.py`) and moving a few neighbours to other patterns (`shifting.py`).
"""

from __future__ import annotations

import json
import math
import time
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import Any, Unpack

import numpy as np

from milkrun_core.missions import plan_cycle
from milkrun_core.missions.opening import check_size, count_stops, solve
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Customer, Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.cycle import seconds_to_compile
from milkrun_core.planning.options import Monitor, Options, at_alpha, settings
from milkrun_core.planning.steady import Routes
from milkrun_core.planning.travel.roads import Roads
from milkrun_core.weeks.calendar import Pattern, by_neighbourhood, one_day, patterns_of
from milkrun_core.weeks.pooled import Pooled
from milkrun_core.weeks.shifting import Shifter

SECONDS = 10.0
ROUNDS = 6
"""The search goes back and forth this many times between routing the whole week and shifting patterns."""
SECONDS_A_VISIT, SECONDS_A_PAIR = 1e-4, 1e-7
"""About how long a round takes to set up, for each visit and for each pair of a visit and a vehicle."""
FEW_CUSTOMERS, FEW_FLEXIBLE, FEW_WEEKS = 12, 7, 100_000
"""Up to these sizes, every way of choosing the days is tried."""


@dataclass(frozen=True)
class Week:
    """A mission for each day, and the days of each customer. `optimal` is true only where that is proved."""

    missions: Mapping[str, Mission]
    days: Mapping[str, tuple[str, ...]]
    optimal: bool

    @property
    def cost(self) -> float:
        """The cost of all the days."""
        return sum(mission.plan.cost for mission in self.missions.values())

    def to_json(self) -> str:
        """The text that `milkrun week --json` prints."""
        whole = {day: json.loads(mission.to_json()) for day, mission in self.missions.items()}
        return json.dumps({"cost": self.cost, "optimal": self.optimal, "days": self.days, "missions": whole})


def week(instance: Instance, **options: Unpack[Options]) -> Week:
    """Choose the days of each customer and plan every day, to serve the most priority at the least cost.

    The time limit is for the whole week, and is 10 seconds by default.
    """
    if not instance.days:
        raise InputError("the instance names no `days`", remedy="Add them, such as [Mon, Tue, Wed, Thu, Fri]")
    if instance.routes or instance.events:
        key = "routes" if instance.routes else "events"
        raise InputError(f"`{key}` belong to one day", place=key, remedy="Give them with that day's mission")
    check_size(instance, options)
    return _Planner(at_alpha(instance, options.get("alpha")), options).best()


def neighbourhood_days(instance: Instance) -> dict[str, Pattern]:
    """The days that the search starts from, which are fixed without a look at any route."""
    options = {one.id: patterns_of(one, instance.days or ()) for one in instance.customers}
    return by_neighbourhood(instance, _chain(instance), options)


def _chain(instance: Instance) -> list[Customer]:
    """The customers in order around the depot or, without coordinates, each followed by the nearest left."""
    customers, centre = list(instance.customers), instance.depot.point
    if centre and all(one.point for one in customers):
        return sorted(customers, key=lambda one: math.atan2(*np.subtract(one.point or centre, centre)))
    roads = Roads(instance)
    here, *_ = places = roads.locate([instance.place_of(one) for one in (instance.depot, *customers)])
    left, chain = list(range(len(customers))), []
    while left:
        costs = roads.measure(np.array([here]), places[1:][left]).cost
        chain.append(left.pop(int(np.nan_to_num(costs, nan=np.inf).argmin())))
        here = places[1 + chain[-1]]
    return [customers[at] for at in chain]


class _Planner:
    def __init__(self, instance: Instance, options: Options) -> None:
        chosen = settings(options)
        self._instance, self._days = instance, instance.days or ()
        self._options = {one.id: patterns_of(one, self._days) for one in instance.customers}
        self._limit, self._rng, self._monitor = chosen.limit(SECONDS), Random(chosen.seed), chosen.monitor
        quiet = Monitor()
        quiet.stop, quiet.notice = chosen.monitor.stop, chosen.monitor.notice  # type: ignore[method-assign]
        self._keywords: Any = {**options, "monitor": quiet}
        self._began = time.monotonic()
        chosen.monitor.began("Planning the week", self._limit if self._limit < math.inf else None)

    def best(self) -> Week:
        chosen, optimal = self._exhaustive()
        routes: dict[str, Routes] = {day: {} for day in self._days}
        if chosen is None:
            chosen = neighbourhood_days(self._instance)
            self._search(chosen, routes)
        planned = {}
        for number, day in enumerate(self._days):
            today = one_day(self._instance, _due(chosen, day), routes[day] or None)
            today = today.model_copy(update={"name": f"{today.name} {day}"})
            mission = plan_cycle(today, self._within(self._left(1.0) / (len(self._days) - number)))
            planned[day] = mission.model_copy(
                update={"instance": mission.instance.model_copy(update={"routes": None})}
            )
        proved = optimal and all(mission.plan.status == "optimal" for mission in planned.values())
        return Week(planned, {one.id: chosen[one.id] for one in self._instance.customers}, proved)

    def _exhaustive(self) -> tuple[dict[str, Pattern] | None, bool]:
        """The best days of all, if there are few enough to try in time, and whether every day was proved."""
        sizes = [len(patterns) for patterns in self._options.values()]
        flexible = sum(count > 1 for count in sizes)
        if len(sizes) > FEW_CUSTOMERS or flexible > FEW_FLEXIBLE or math.prod(sizes) > FEW_WEEKS:
            return None, False
        priorities = {one.id: one.priority * (one.skip_cost is None) for one in self._instance.customers}
        values: dict[frozenset[str], tuple[float, float]] = {}
        best, proved = ((math.inf, math.inf), dict[str, Pattern]()), True
        for patterns in product(*self._options.values()):
            chosen = dict(zip(self._options, patterns, strict=True))
            days = [_due(chosen, day) for day in self._days]
            for due in (due for due in days if due not in values):
                if self._left(0.6) <= 0:
                    return None, False
                found = solve(one_day(self._instance, due), **self._within(self._left(0.6) / 4)).plan
                values[due] = sum(priorities[one.id] for one in found.unserved), found.cost
                proved &= found.status == "optimal"
            lost, cost = map(sum, zip(*(values[due] for due in days), strict=True))
            best = min(best, ((round(lost, 9), cost), chosen), key=lambda pair: pair[0])
        return best[1], proved

    def _search(self, chosen: dict[str, Pattern], routes: dict[str, Routes]) -> None:
        """Improve the days and the routes in place."""
        pooled = Pooled(self._instance, self._options, self._rng)
        arithmetic = self._keywords.get("arithmetic") or "ofn"
        several = [
            who for who, patterns in self._options.items() if len(patterns) > 1 and len(patterns[0]) > 1
        ]
        rounds = self._rounds(chosen)
        for number in range(rounds):
            if several and number and self._left(0.85 * (number + 0.4) / rounds) > 0:
                shifter = Shifter(self._instance, arithmetic, self._options, routes)
                for seed in self._rng.sample(several, len(several)):
                    if self._left(0.85 * (number + 0.4) / rounds) > 0:
                        shifter.shift(chosen, seed, self._rng)
                routes |= shifter.routes()
            if (seconds := self._left(0.85 * (number + 1) / rounds)) > 0:
                pooled.improve(chosen, routes, self._within(seconds))

    def _rounds(self, chosen: Mapping[str, Pattern]) -> int:
        """As many rounds as there is time to set up. There are none if the whole week is too large."""
        visits, stops = sum(map(len, chosen.values())), count_stops(self._instance)
        seconds = seconds_to_compile(self._instance, stops * visits // max(1, len(chosen)))
        seconds += seconds_to_compile(self._instance, stops, copies=len(self._days))
        seconds += visits * (SECONDS_A_VISIT + len(self._days) * self._instance.fleet_size() * SECONDS_A_PAIR)
        if seconds == math.inf:
            return 0
        return int(min(ROUNDS, 0.5 * self._limit / max(seconds, 0.001)))

    def _left(self, share: float) -> float:
        """The seconds until that share of the time is spent."""
        return 0.0 if self._monitor.stop.is_set() else self._began + share * self._limit - time.monotonic()

    def _within(self, seconds: float) -> Any:
        return self._keywords | ({"time_limit": max(seconds, 0.05)} if self._limit < math.inf else {})


def _due(chosen: Mapping[str, Pattern], day: str) -> frozenset[str]:
    return frozenset(who for who, pattern in chosen.items() if day in pattern)
