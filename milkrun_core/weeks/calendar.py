"""The days on which each customer may be visited, and the instance of one day."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import combinations, islice

from milkrun_core.model.instance import Customer, Instance, Portion
from milkrun_core.model.mission import Route
from milkrun_core.planning.steady import Routes, serving

Pattern = tuple[str, ...]
MOST_PATTERNS = 200


def patterns_of(customer: Customer, days: Pattern) -> list[Pattern]:
    """The sets of days that suit a customer. Without `patterns`, its visits are spread evenly."""
    if customer.patterns:
        return list(dict.fromkeys(tuple(day for day in days if day in one) for one in customer.patterns))
    visits = customer.visits or len(days)
    gap, longer = divmod(len(days), visits)
    found: dict[Pattern, None] = {}
    for wide in islice(combinations(range(visits), longer), MOST_PATTERNS):
        offsets = [visit * gap + sum(one < visit for one in wide) for visit in range(visits)]
        for first in range(len(days)):
            found[tuple(days[at] for at in sorted((first + offset) % len(days) for offset in offsets))] = None
    return list(found)


def one_day(instance: Instance, customers: Collection[str], routes: Routes | None = None) -> Instance:
    """The instance of a single cycle that serves only some of the customers."""
    kept = (one for one in instance.customers if one.id in customers)
    daily = (one.model_copy(update={"visits": None, "patterns": None}) for one in kept)
    return serving(instance, daily, routes).model_copy(update={"days": None})


def entries(route: Route, customers: Mapping[str, Customer]) -> tuple[str | Portion, ...]:
    """A route of a plan as an instance would give it."""
    return tuple(
        Portion(id=stop.id, quantity=stop.quantity or (), pickup=stop.pickup or ())
        if not stop.reload and customers[stop.id].split
        else stop.id
        for stop in route.stops
    )


def by_neighbourhood(
    instance: Instance, order: list[Customer], options: Mapping[str, list[Pattern]]
) -> dict[str, Pattern]:
    """Fix the days as one would by hand: neighbours in `order` share days, and days are equally full."""
    chosen: dict[str, Pattern] = {}
    weights = {one.id: max([*one.demand[:1], *one.pickup[:1], 0.0]) for one in instance.customers}
    weights = weights if any(weights.values()) else dict.fromkeys(weights, 1.0)
    totals, passed = defaultdict[object, float](float), defaultdict[object, float](float)
    for one in order:
        totals[tuple(options[one.id])] += weights[one.id]
    for one in order:
        kind = tuple(options[one.id])
        share = (passed[kind] + weights[one.id] / 2) / (totals[kind] or 1)
        chosen[one.id] = kind[min(len(kind) - 1, int(share * len(kind)))]
        passed[kind] += weights[one.id]
    return chosen
