"""Builds an instance around a hidden plan, so that everyone can be served."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import accumulate, cycle
from math import atan2, ceil, floor
from typing import Any

from milkrun_core.model.arguments import validated
from milkrun_core.model.instance import Instance
from milkrun_core.study.generate.events import draw_events
from milkrun_core.study.generate.recipe import LARGEST_DEMAND, REQUESTS, SERVICE, Dice, Recipe
from milkrun_core.study.generate.rules import (
    BREAK,
    DEPOT,
    RUSH,
    SLOW_SPEED,
    Round,
    Site,
    add_limits,
    distance,
    instance_keys,
    shaped,
)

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
    rules: Sequence[str] = (),
) -> Instance:
    """A seeded instance on the plane, in minutes, whose fleet can serve every customer on time.

    There is one vehicle for every ten customers unless `vehicles` is given; the period and the
    capacity grow to suit the fleet. Windows are `window` minutes wide. `events` of the given `kinds`
    fall in the first `cycles` cycles and do not change the rest of the instance. With `routes`, the
    file has routes in force, which are on time but not the cheapest. `rules` names the rules of real
    rounds that it should use, such as "trips" and "breaks", or "all".
    """
    return Instance.model_validate(_document(validated(Recipe, **locals())))


def _document(recipe: Recipe) -> dict[str, Any]:
    dice = Dice(recipe.seed)
    sites: list[Site] = [
        {"id": f"C{n + 1}", **dice.point(), "demand": dice.demand(), "service": SERVICE}
        for n in range(recipe.customers)
    ]
    rounds = [shaped(recipe, n, sector, dice) for n, sector in enumerate(_sectors(sites, recipe.fleet))]
    period = _spread_over_the_day(recipe, rounds)
    for each in rounds:
        for site, start in zip(each.path, each.times, strict=True):
            if site.get("service") == SERVICE:
                _lay_window(site, start, recipe.window, period, dice)
    add_limits(recipe, rounds, period, dice)
    vans = [f"van-{n + 1}" for n in range(recipe.fleet)]
    capacity = max(LARGEST_DEMAND, ceil(HEADROOM * max((each.heaviest() for each in rounds), default=0)))
    kinds = [each.vehicle for each in rounds] or [{}]
    fleet = [{"id": van, "capacity": capacity, **kind} for van, kind in zip(vans, cycle(kinds), strict=False)]
    owners = {id(site["to"]): site["id"] for site in sites if "to" in site}
    routes = {
        van: [owners.get(id(site)) or site["id"] for site in each.path[1:-1]]
        for van, each in zip(vans, rounds, strict=False)
    }
    return {
        "name": recipe.title,
        "period": period,
        "time_unit": "min",
        "depot": DEPOT,
        "vehicles": [{**fleet[0], "id": "van", "count": len(vans)}]
        if kinds == kinds[:1] * len(kinds)
        else fleet,
        "customers": sites,
        "routes": routes if recipe.routes else None,
        "events": draw_events(recipe, period, [site["id"] for site in sites if "to" not in site], vans, dice),
        **instance_keys(recipe, period),
    }


def _sectors(sites: list[Site], vehicles: int) -> list[list[Site]]:
    """Equal slices of the circle around the depot, each driven out on one side and back on the other."""
    swept = sorted(sites, key=lambda site: atan2(site["y"] - DEPOT["y"], site["x"] - DEPOT["x"]))
    count, radius = min(vehicles, len(sites)), partial(distance, DEPOT)
    sectors = []
    for n in range(count):
        sector = swept[n * len(sites) // count : (n + 1) * len(sites) // count]
        out, back = sector[: len(sector) // 2], sector[len(sector) // 2 :]
        sectors.append(sorted(out, key=radius) + sorted(back, key=radius, reverse=True))
    return sectors


def _spread_over_the_day(recipe: Recipe, rounds: list[Round]) -> int:
    """Gives each round its times, and returns a period that holds them all.

    Stretching a route over the day only adds waits, and it spreads the windows out. Where a rule limits
    the hours, a route takes only a part of the day, and every other route starts late.
    """
    slowest = recipe.spread[1] * (RUSH[2] if recipe.uses("by_time") else 1)
    slowest /= SLOW_SPEED if recipe.uses("profile") else 1
    for each in rounds:
        steps = zip(each.path, each.legs, strict=False)
        each.times = [0, *accumulate(a.get("service", 0) + floor(slowest * leg) + 1 for a, leg in steps)]
    rest = BREAK if recipe.uses("breaks") else 0
    idle = 0.2 if any(map(recipe.uses, ("max_duration", "release", "due"))) else 0
    needed = HEADROOM * (max((each.times[-1] for each in rounds), default=0) + rest) / (1 - idle)
    period = max(WORKING_DAY, 60 * ceil(needed / 60))
    lead = floor(idle * period)
    for number, each in enumerate(rounds):
        span, first = period - 1 - lead - rest, lead if number % 2 == 0 else 0
        times = (first + floor(time * span / each.times[-1]) for time in each.times)
        each.times = [time + rest * (time > period // 2) for time in times]
    return period


def _lay_window(site: Site, start: int, width: float, period: int, dice: Dice) -> None:
    """Gives a stop a window in which a service that begins at `start` fits."""
    opens = floor(start - dice.share() * (width - SERVICE)) + 1
    if width < period:
        opens = max(0, min(opens, start, ceil(period - width)))
        site["window"] = [opens, min(period, opens + width)]
