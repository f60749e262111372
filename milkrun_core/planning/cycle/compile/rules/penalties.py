"""Compiles `late_cost` and `skip_cost`."""

from __future__ import annotations

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.schedule import exceeds
from milkrun_core.plugin import Lateness, Skipping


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
