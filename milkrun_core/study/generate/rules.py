"""Adds the rules of real rounds to a generated instance, in a way that its hidden plan keeps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from math import ceil, hypot
from typing import Any

from milkrun_core.study.generate.recipe import LOADING, SERVICE, SIDE, Dice, Recipe

Site = dict[str, Any]
DEPOT: Site = {"id": "depot", "x": SIDE / 2, "y": SIDE / 2, "service": LOADING}
NORTH: Site = {"id": "north", "x": SIDE / 2, "y": SIDE * 0.85, "service": LOADING}
YARD: Site = {"id": "yard", "x": SIDE * 0.4, "y": SIDE * 0.4, "parking": True}
HOME: Site = {"id": "home", "x": SIDE * 0.7, "y": SIDE * 0.4}
BREAK = 30
RUSH = [1.1, 1.2, 1.3]
SLOW_SPEED = 0.8
PICKUP_SPREAD = [0.8, 1.25]


@dataclass
class Round:
    """A vehicle's keys and its hidden route. The `path` runs from its start to its end.

    `times` are moments by which the vehicle is sure to begin at each place of the path.
    """

    vehicle: dict[str, Any]
    path: list[Site]
    times: list[int] = field(default_factory=list)

    @property
    def legs(self) -> list[float]:
        """The length of each leg."""
        return [distance(a, b) for a, b in pairwise(self.path)]

    def trips(self) -> list[tuple[int, int]]:
        """The positions in the path at which each trip begins and ends."""
        bases = (n for n, site in enumerate(self.path) if site in (DEPOT, NORTH, YARD, HOME))
        return list(pairwise(bases))

    def heaviest(self) -> float:
        """The most that is ever aboard, with every collection at its largest."""
        peaks = []
        for begin, end in self.trips():
            sites = self.path[begin + 1 : end]
            changes = (PICKUP_SPREAD[1] * s.get("pickup", 0) - s.get("demand", 0) for s in sites)
            peaks.append(max(accumulate(changes, initial=sum(site.get("demand", 0) for site in sites))))
        return max(peaks, default=0)


def distance(a: Site, b: Site) -> float:
    """The straight distance, which is also the typical time in minutes."""
    return hypot(a["x"] - b["x"], a["y"] - b["y"])


def shaped(recipe: Recipe, number: int, sector: Sequence[Site], dice: Dice) -> Round:
    """The round of one vehicle, with the rules that change where it goes and what it carries."""
    uses, vehicle = recipe.uses, dict[str, Any]()
    base = NORTH if uses("depots") and number % 2 == 0 else DEPOT
    half = (len(sector) + 1) // 2 if uses("trips") else len(sector)
    path = [base]
    for trip in filter(None, (sector[:half], sector[half:])):
        path += [*_with_goods(recipe, trip, dice), base]
    endings = [rule for rule in ("parking", "end", "open") if uses(rule)]
    match [*endings, None][number % (len(endings) + 1)]:
        case "parking":
            vehicle |= {"start": "yard", "reload_at": [base["id"]]}
            path = [YARD, *path, YARD]
        case "end":
            vehicle["end"], path[-1] = "home", HOME
        case "open":
            vehicle["open"] = True
    if path[0] is NORTH:
        vehicle["start"] = "north"
    for rule, keys in (("profile", {"profile": "slow"}), ("skills", {"skills": ["lift"]})):
        vehicle |= keys if uses(rule) and number % 2 == 0 else {}
    for rule, value in (("trips", 2), ("distance_cost", 1 + number % 3 / 4), ("time_cost", 0.5)):
        vehicle |= {rule: value} if uses(rule) else {}
    for site in sector:
        if "skills" in vehicle and dice.share() < 0.3:
            site["skills"] = ["lift"]
        if uses("vehicles") and dice.share() < 0.2:
            site["vehicles"] = [f"van-{n}" for n in sorted({number + 1, dice.whole(1, recipe.fleet)})]
        if uses("grace") and dice.share() < 0.3:
            site |= {"grace": 20, "late_cost": 1}
        if uses("skip_cost") and dice.share() < 0.3:
            site["skip_cost"] = dice.whole(5, 40)
    return Round(vehicle, path)


def _with_goods(recipe: Recipe, trip: Sequence[Site], dice: Dice) -> list[Site]:
    """A trip's stops, with collections and split orders, and with the far ends of its shipments."""
    stops = list(trip)
    for site in trip:
        if recipe.uses("shipments") and dice.share() < 0.2:
            after = dice.whole(stops.index(site), len(stops) - 1)
            near = {axis: round(stops[after][axis] + 6 * dice.share() - 3, 2) for axis in "xy"}
            site |= {"pickup": site.pop("demand"), "to": {**near, "service": SERVICE}}
            stops.insert(after + 1, site["to"])
        elif (recipe.uses("pickups") or recipe.uses("pickup_spread")) and dice.share() < 0.4:
            site["pickup"] = dice.demand()
        elif recipe.uses("split") and dice.share() < 0.3:
            site["split"] = 5
    return stops


def add_limits(recipe: Recipe, rounds: Sequence[Round], period: int, dice: Dice) -> None:
    """Adds the limits on vehicles and goods, each of them a little looser than the hidden plan needs."""
    longest = max((sum(each.legs) for each in rounds), default=0)
    limits = {
        "max_distance": ceil(1.1 * longest),
        "max_driving": ceil(1.1 * longest * recipe.spread[1] / (SLOW_SPEED if recipe.uses("profile") else 1)),
        "max_duration": max((each.times[-1] - each.times[0] for each in rounds), default=0) + BREAK,
        "max_stops": max((sum(b - a - 1 for a, b in each.trips()) for each in rounds), default=0) + 1,
        "breaks": [{"window": [period // 2 - 60, period // 2 + 60], "duration": BREAK}],
    }
    for each in rounds:
        each.vehicle |= {rule: limit for rule, limit in limits.items() if recipe.uses(rule)}
        for begin, end in each.trips():
            for site in each.path[begin + 1 : end]:
                for rule, time in (("release", each.times[begin]), ("due", each.times[end])):
                    if recipe.uses(rule) and "demand" in site and dice.share() < 0.3:
                        site[rule] = time


def instance_keys(recipe: Recipe, period: int) -> dict[str, Any]:
    """The keys that the rules add to the instance itself."""
    uses, travel = recipe.uses, dict[str, Any](spread=recipe.spread)
    if uses("by_time"):
        travel["by_time"] = [{"from": period // 8, "factor": RUSH}, {"from": 3 * period // 8, "factor": 1}]
    keys = {
        "depots": uses("depots") and [NORTH],
        "points": [point for rule, point in (("parking", YARD), ("end", HOME)) if uses(rule)],
        "profiles": uses("profile") and {"slow": {**travel, "speed": SLOW_SPEED}},
        "balance": uses("balance") and 0.5,
        "slow_legs": uses("slow_legs") and 2,
        "pickup_spread": uses("pickup_spread") and PICKUP_SPREAD,
        "travel": travel,
    }
    return {key: value for key, value in keys.items() if value}
