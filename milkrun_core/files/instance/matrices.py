"""Brings sound matrices into the one form that planning reads, and says what was odd about them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from milkrun_core.files.consistency.fleet import idle_breaks
from milkrun_core.files.consistency.travel import travels_of
from milkrun_core.model.instance import MATRICES, Instance, Travel


def settled(instance: Instance) -> Instance:
    """Return the instance with its matrices as planning reads them, and with notes on what is odd."""
    profiles = instance.profiles and {name: _settled(each) for name, each in instance.profiles.items()}
    instance = instance.model_copy(update={"travel": _settled(instance.travel), "profiles": profiles})
    travels = {".".join(map(str, keys)): each for keys, each in travels_of(instance).items()}
    warnings = (note for name, each in travels.items() for note in _warnings(instance, each, name))
    return noted(instance, *warnings, *idle_breaks(instance), *_default_rates(instance))


def _default_rates(instance: Instance) -> Iterator[str]:
    """A `distance_cost` on one vehicle changes how the others are priced."""
    rated = [vehicle.id for vehicle in instance.vehicles if vehicle.distance_cost is not None]
    others = [vehicle.id for vehicle in instance.vehicles if vehicle.distance_cost is None]
    if rated and others:
        who = others[0] if len(others) == 1 else f"each of the {len(others)} kinds of vehicle without one"
        unit = instance.lengths_in or "unit of length"
        yield (
            f"Because {rated[0]} has a distance_cost, {who} costs 1 for each {unit}. "
            "Give every vehicle its own distance_cost."
        )


def _settled(travel: Travel) -> Travel:
    """Set each diagonal to zero, and mark every missing connection in `typical`."""
    cells = {key: getattr(travel, key) for key in MATRICES if getattr(travel, key) is not None}
    for key, matrix in cells.items():
        if matrix.diagonal().any():
            cells[key] = matrix.copy()
            np.fill_diagonal(cells[key], 0)
    for key in list(cells)[1:]:
        if (gaps := np.isnan(cells[key])).any():
            cells["typical"] = np.where(gaps, np.nan, cells["typical"])
    return travel.model_copy(update=cells)


def noted(instance: Instance, *notes: str) -> Instance:
    """Return the instance with these notes too, none of them twice."""
    return instance.model_copy(update={"notes": tuple(dict.fromkeys((*instance.notes, *notes)))})


def _warnings(instance: Instance, travel: Travel, name: str) -> Iterator[str]:
    if travel.typical is None:
        if instance.depot.lat is not None and travel.speed == 1:
            yield f"Vehicles travel at 1 km/h, the default. Set {name}.speed."
        return
    if travel.low is not None and travel.high is not None and travel.spread != (1, 1):
        yield f"{name}.spread has no effect, because both low and high are given."
    yield from disorder_notes(travel)


def disorder_notes(travel: Travel) -> Iterator[str]:
    """Yield a note if the low, typical and high matrices are not in that order everywhere."""
    if travel.typical is None:
        return
    disorder = np.zeros(travel.typical.shape, dtype=bool)
    if travel.low is not None:
        disorder |= travel.low > travel.typical
    if travel.high is not None:
        disorder |= travel.high < travel.typical
    if count := int(disorder.sum()):
        yield (
            f"In {count} cell{'s' * (count > 1)} of the matrices, low is above typical or high is below it. "
            "There the least of the three is taken as low, and the greatest as high."
        )
