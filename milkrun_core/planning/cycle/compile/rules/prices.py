"""Compiles `late_cost`, `skip_cost`, and the checks and prices of plugins' rules."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.build import build_schedule
from milkrun_core.planning.route.rules.custom import breaches
from milkrun_core.planning.route.schedule import exceeds
from milkrun_core.plugin import Custom, Lateness, Skipping


def lateness(parts: Parts) -> Lateness | None:
    """The price of each stop's lateness, where its windows allow any."""
    rates = [terms.late_cost * exceeds(terms.spans[-1][1], terms.late_after) for terms in parts.terms]
    if not any(rates):
        return None
    scales = parts.network.scales
    after = scales.latest([terms.late_after for terms in parts.terms])
    return Lateness(after=after, rate=scales.price(rates, per_time=True))


def skipping(parts: Parts) -> Skipping | None:
    """The cost of leaving out an order that is not accepted yet. The order's first stop bears it."""
    costs, unserved = dict[str, float](), parts.frozen.day.unserved
    for customer in parts.customers:
        costs[customer.id] = (customer.skip_cost or 0.0) if customer.id in unserved else 0.0
    if not any(costs.values()):
        return None
    return Skipping(cost=parts.network.scales.price([costs.pop(lot.id, 0.0) for lot in parts.lots]))


def custom(parts: Parts) -> Custom | None:
    """The judge of routes, where a vehicle or a customer has a key of some plugin's rule."""
    served = (visit for one in parts.commitments for visit in one.committed)
    if not any(one.rules for ones in (parts.vehicles, parts.customers, served) for one in ones):
        return None
    day, ids = parts.frozen.day, [vehicle.id for vehicle in parts.vehicles]

    @lru_cache(maxsize=100_000)
    def verdict(vehicle: int, route: tuple[int, ...]) -> tuple[str | None, int]:
        commitment = parts.commitments[vehicle]
        if (schedule := build_schedule(day, commitment, parts.calls_of(vehicle, route))) is None:
            return None, 0
        breach = next(breaches(day, commitment, schedule), None)
        price = int(parts.network.scales.price(schedule.price.rules))
        return breach and f"breaks a rule: {breach.words}", price

    def judge(vehicle: int, route: Sequence[int]) -> tuple[str | None, int]:
        return verdict(vehicle, tuple(route))

    numbers = np.arange(len(parts.nodes.places))
    return Custom(kind=np.array([ids.index(one) for one in ids]), _numbers=numbers, _judge=judge)
