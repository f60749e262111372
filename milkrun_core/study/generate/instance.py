"""Builds an instance around a hidden plan, so that everyone can be served."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import atan2, ceil, floor, hypot
from typing import Any

from milkrun_core.model.instance import Instance
from milkrun_core.study.arguments import validated
from milkrun_core.study.generate.events import draw_events
from milkrun_core.study.generate.recipe import (
    LARGEST_DEMAND,
    LOADING,
    REQUESTS,
    SERVICE,
    SIDE,
    Dice,
    Recipe,
)

Site = dict[str, Any]
DEPOT: Site = {"id": "depot", "x": SIDE / 2, "y": SIDE / 2, "service": LOADING}
WORKING_DAY = 480
HEADROOM = 1.25
"""The period and the capacity exceed the hidden plan's needs by this factor, which leaves room for events."""


def generate(
    *,
    customers: int,
    vehicles: int | None = None,
    window: float = 120,
    spread: tuple[float, float] = (0.8, 1.2),
    events: int = 0,
    kinds: Sequence[str] = REQUESTS,
    cycles: int = 1,
    routes: bool = False,
    seed: int = 0,
    name: str | None = None,
) -> Instance:
    """A seeded instance on the plane, in minutes, whose fleet can serve every customer on time.

    There is one vehicle for every ten customers unless `vehicles` is given; the period and the
    capacity grow to suit the fleet. Windows are `window` minutes wide. `events` of the given `kinds`
    fall in the first `cycles` cycles and do not change the rest of the instance. With `routes`, the
    file has routes in force: on time, but not the cheapest.
    """
    recipe = validated(
        Recipe,
        customers=customers,
        vehicles=vehicles,
        window=window,
        spread=spread,
        events=events,
        kinds=kinds,
        cycles=cycles,
        routes=routes,
        seed=seed,
        name=name,
    )
    return Instance.model_validate(_document(recipe))


def _document(recipe: Recipe) -> dict[str, Any]:
    dice = Dice(recipe.seed)
    sites: list[Site] = [
        {"id": f"C{n + 1}", **dice.point(), "demand": dice.demand(), "service": SERVICE}
        for n in range(recipe.customers)
    ]
    sectors = _sectors(sites, recipe.fleet)
    arrivals = [_arrivals(sector, recipe.spread[1]) for sector in sectors]
    period = max(WORKING_DAY, 60 * ceil(HEADROOM * max((times[-1] for times in arrivals), default=0) / 60))
    for sector, times in zip(sectors, arrivals, strict=True):
        # Stretching a route over the whole period only adds waits, and spreads the windows over the day.
        for site, time in zip(sector, times, strict=False):
            start = floor(time * (period - 1) / times[-1])
            opens = floor(start - dice.share() * (recipe.window - SERVICE)) + 1
            if recipe.window < period:
                opens = max(0, min(opens, start, ceil(period - recipe.window)))
                site["window"] = [opens, min(period, opens + recipe.window)]
    heaviest = max((sum(site["demand"] for site in sector) for sector in sectors), default=0)
    vans = [f"van-{n + 1}" for n in range(recipe.fleet)]
    routes = {van: [site["id"] for site in sector] for van, sector in zip(vans, sectors, strict=False)}
    return {
        "name": recipe.title,
        "period": period,
        "time_unit": "min",
        "depot": DEPOT,
        "vehicles": [{"id": "van", "count": len(vans), "capacity": _capacity(heaviest)}],
        "customers": sites,
        "travel": {"spread": recipe.spread},
        "routes": routes if recipe.routes else None,
        "events": draw_events(recipe, period, [site["id"] for site in sites], vans, dice),
    }


def _capacity(heaviest: int) -> int:
    return max(LARGEST_DEMAND, ceil(HEADROOM * heaviest))


def _sectors(sites: list[Site], vehicles: int) -> list[list[Site]]:
    """Equal slices of the circle around the depot, each driven out on one side and back on the other."""
    swept = sorted(sites, key=lambda site: atan2(site["y"] - DEPOT["y"], site["x"] - DEPOT["x"]))
    count = min(vehicles, len(sites))
    sectors = []
    for n in range(count):
        sector = swept[n * len(sites) // count : (n + 1) * len(sites) // count]
        out, back = sector[: len(sector) // 2], sector[len(sector) // 2 :]
        sectors.append(sorted(out, key=_radius) + sorted(back, key=_radius, reverse=True))
    return sectors


def _radius(site: Site) -> float:
    return _distance(DEPOT, site)


def _distance(a: Site, b: Site) -> float:
    return hypot(a["x"] - b["x"], a["y"] - b["y"])


def _arrivals(sector: list[Site], slowest: float) -> list[int]:
    """Whole minutes that suffice to reach each stop, and the depot again, with every leg at its slowest."""
    steps = (
        a["service"] + floor(slowest * _distance(a, b)) + 1 for a, b in pairwise([DEPOT, *sector, DEPOT])
    )
    return list(accumulate(steps))
