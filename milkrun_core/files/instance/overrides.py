"""Applies the changes that a caller asks for on top of a file: the size of the fleet, and the spread."""

from __future__ import annotations

from milkrun_core.files import limits
from milkrun_core.files.consistency import Rules
from milkrun_core.files.consistency.travel import travels_of
from milkrun_core.files.document import Document
from milkrun_core.files.events import check_events
from milkrun_core.files.instance.matrices import disorder_notes, noted
from milkrun_core.model.errors import InputError, shown
from milkrun_core.model.instance import Instance
from milkrun_core.model.values import LARGEST


def with_spread(instance: Instance, spread: tuple[float, float]) -> Instance:
    """Return the instance with low and high travel times at these factors of the typical ones."""
    if len(spread) != 2 or not 0 <= spread[0] <= 1 <= spread[1] <= LARGEST:
        remedy = "Give low and high as factors of the typical time, such as 0.9 and 1.25"
        raise InputError(f"the spread {shown(spread)} does not lie around 1", remedy=remedy)
    low, high = map(float, spread)
    replaced = instance.travel.low is not None or instance.travel.high is not None
    change = {"spread": (low, high), "low": None, "high": None}
    travel = instance.travel.model_copy(update=change)
    profiles = instance.profiles and {k: v.model_copy(update=change) for k, v in instance.profiles.items()}
    outdated = {note for each in travels_of(instance).values() for note in disorder_notes(each)}
    kept = tuple(note for note in instance.notes if note not in outdated)
    note = f"Travel takes {low:g} to {high:g} times the typical time, as asked"
    note += ", in place of the file's low and high." if replaced else "."
    return noted(instance.model_copy(update={"travel": travel, "profiles": profiles, "notes": kept}), note)


def with_vehicles(instance: Instance, size: int, file: str = "") -> Instance:
    """Return the instance with `size` vehicles. They must be alike, or it is unclear which to drop."""
    if isinstance(size, bool) or not isinstance(size, int) or not 1 <= size <= limits.VEHICLES:
        remedy = f"Give a whole number from 1 to the limit of {limits.VEHICLES:,}"
        raise InputError(f"a fleet cannot have {shown(size)} vehicles", remedy=remedy)
    fleet = instance.fleet()
    first = next(iter(fleet.values()))
    if len({each.model_copy(update={"id": "", "count": None}) for each in instance.vehicles}) > 1:
        cause = "the fleet is mixed, so one number cannot set its size"
        raise InputError(cause, file, "vehicles", "Change the counts in the file")
    vehicles, left = [], size
    for vehicle in instance.vehicles:
        if taken := min(left, len(vehicle.names())):
            vehicles.append(vehicle.model_copy(update={"count": vehicle.count and taken}))
            left -= taken
    if left and len(vehicles) == 1 and first.count:
        vehicles = [first.model_copy(update={"count": size})]
    elif left:
        name = "extra"
        while any(known.startswith(name) for known in fleet):
            name += "+"
        vehicles.append(first.model_copy(update={"id": name, "count": left}))
    changed = instance.model_copy(update={"vehicles": tuple(vehicles)})
    changed = noted(changed, f"Fleet: {size} vehicle{'s' * (size > 1)}, as asked.")
    if not changed.fleet().keys() >= (instance.routes or {}).keys():
        note = "The file's routes need more vehicles, and are set aside."
        changed = noted(changed.model_copy(update={"routes": None}), note)
    if flaws := list(Rules(changed).flaws()):  # An order may name a vehicle that is now gone.
        raise Document({}, file).error(flaws)
    check_events(changed, changed.events)
    return changed
