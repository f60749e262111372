"""Checks `travel` and each entry of `profiles`: the matrices, their places and the factors."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from milkrun_core.files import limits
from milkrun_core.files.consistency.names import repeats
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.errors import shown
from milkrun_core.model.instance import MATRICES, Instance, Travel, Vehicle


def travels_of(instance: Instance) -> dict[Keys, Travel]:
    """Return `travel` and the profiles, by their keys."""
    profiles = instance.profiles or {}
    return {("travel",): instance.travel, **{("profiles", name): each for name, each in profiles.items()}}


def rows_of(instance: Instance, travel: Travel) -> tuple[str, ...]:
    """Return the names of the rows of these matrices, or none if travel comes from coordinates."""
    if travel.typical is None:
        return ()
    given = travel.places or instance.travel.places
    return given or tuple(site.id for site in (instance.depot, *instance.customers))


def travel_flaws(instance: Instance) -> Iterator[Flaw]:
    """Yield everything that is wrong with `travel` and the profiles."""
    travels = travels_of(instance)
    borrowed = any(each.typical is not None and not each.places for each in travels.values())
    for keys, travel in travels.items():
        yield from spread_flaws((*keys, "spread"), travel.spread, "typical time")
        yield from _factors(travel, keys)
        if travel.typical is not None:
            yield from _matrices(instance, travel, keys)
            continue
        for key in MATRICES if borrowed and keys == ("travel",) else ("places", *MATRICES):
            if getattr(travel, key) is not None:
                yield Flaw((*keys, key), f"{key} has no effect without `typical`", "Add that matrix")


def spread_flaws(keys: Keys, spread: tuple[float, float] | None, of: str) -> Iterator[Flaw]:
    """Yield a flaw unless the low factor is at most 1 and the high one at least 1."""
    if spread and not spread[0] <= 1 <= spread[1]:
        remedy = f"Give [low, high] as factors of the {of}, such as [0.9, 1.25]"
        yield Flaw(keys, f"{shown(spread)} does not lie around 1", remedy)


def _factors(travel: Travel, keys: Keys) -> Iterator[Flaw]:
    begins, lengths = [step.begins for step in travel.by_time], [step.time for step in travel.by_length]
    for key, times in (("by_time", begins), ("by_length", lengths)):
        for index, (earlier, later) in enumerate(pairwise(times), 1):
            if later <= earlier:
                cause = "this step does not come after the one before it"
                yield Flaw((*keys, key, index), cause, "List the steps in rising order of time")
        for index, step in enumerate(getattr(travel, key)):
            if step.factor[0] <= 0:
                yield Flaw((*keys, key, index, "factor"), "the factor is 0", "Give one above 0, such as 1.3")
            elif step.factor[0] < limits.LEAST_FACTOR:
                cause = f"the factor is below the limit of {limits.LEAST_FACTOR:g}"
                yield Flaw((*keys, key, index, "factor"), cause, "Give one such as 1.3")


def _matrices(instance: Instance, travel: Travel, keys: Keys) -> Iterator[Flaw]:
    for key in ("speed", "detour"):
        if getattr(travel, key) != 1:
            yield Flaw((*keys, key), f"{key} has no effect on times from a matrix", "Remove it")
    yield from repeats((((*keys, "places", n), name) for n, name in enumerate(travel.places or ())), "place")
    size = len(rows_of(instance, travel))
    named = travel.places or instance.travel.places
    wanted = f"there are {size} places" if named else f"the depot and customers make {size}"
    for key in MATRICES:
        cells = getattr(travel, key)
        if cells is not None and len(cells) > limits.PLACES:
            yield Flaw((*keys, key), f"the matrix has more rows than the limit of {limits.PLACES:,}")
        elif cells is not None and len(cells) != size:
            cause = f"the matrix has {len(cells)} rows and columns, but {wanted}"
            yield Flaw((*keys, key), cause, "Give it the right size, or name its rows in `places`")


def travel_of(instance: Instance, vehicle: Vehicle) -> Travel:
    """Return the way in which a vehicle travels."""
    return (instance.profiles or {}).get(vehicle.profile or "", instance.travel)


def has_only_times(instance: Instance, vehicle: Vehicle) -> bool:
    """Whether a vehicle's legs have no lengths, so that their times stand in."""
    travel = travel_of(instance, vehicle)
    return travel.typical is not None and travel.distance is None
