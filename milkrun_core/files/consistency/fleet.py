"""Checks the vehicles: their names, hours, depots, profiles and breaks."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from milkrun_core.files import limits
from milkrun_core.files.consistency.names import Unknown, repeats
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.instance import Instance, Vehicle


def fleet_flaws(instance: Instance, unknown: Unknown) -> Iterator[Flaw]:
    """Yield everything that is wrong with the fleet, apart from its capacities."""
    vehicles, size = list(enumerate(instance.vehicles)), instance.fleet_size()
    if size == 0:
        yield Flaw(("vehicles",), "there is no vehicle", "Give at least one, such as {id: van, count: 3}")
    elif size > limits.VEHICLES:
        cause = f"{size:,} vehicles are more than the limit of {limits.VEHICLES:,}"
        yield Flaw(("vehicles",), cause, "Give a smaller count")
    else:
        names = ((("vehicles", index, "id"), name) for index, each in vehicles for name in each.names())
        yield from repeats(names, "vehicle")
    depots = dict.fromkeys(depot.id for depot in (instance.depot, *instance.depots))
    bases = depots | dict.fromkeys(point.id for point in instance.points)
    for index, vehicle in vehicles:
        keys = ("vehicles", index)
        for key, name in (("start", vehicle.start), ("end", vehicle.end)):
            if name is not None and name not in bases:
                yield unknown((*keys, key), "depot or entry of `points` named", name, bases)
        for name in vehicle.reload_at or ():
            if name not in depots:
                yield unknown((*keys, "reload_at"), "depot named", name, depots)
        if vehicle.profile is not None and vehicle.profile not in (profiles := instance.profiles or {}):
            yield unknown((*keys, "profile"), "entry of `profiles` named", vehicle.profile, profiles)
        if vehicle.open and vehicle.end is not None:
            yield Flaw((*keys, "end"), "a route that is `open` has no `end`", "Remove one of the two")
        yield from _hours(instance, vehicle, keys)


def _hours(instance: Instance, vehicle: Vehicle, keys: Keys) -> Iterator[Flaw]:
    show = instance.clock.show
    if vehicle.shift and vehicle.shift[1] > instance.period:
        start, end, last = map(show, (*vehicle.shift, instance.period))
        cause = f"the shift [{start}, {end}] ends after the period does, at {last}"
        yield Flaw((*keys, "shift"), cause, "Shorten the shift or lengthen the period")
    if len(vehicle.breaks) > limits.WINDOWS:
        yield Flaw((*keys, "breaks"), f"there are more breaks than the limit of {limits.WINDOWS}")
    for number, (first, second) in enumerate(pairwise(vehicle.breaks), 1):
        if second.window[1] < first.window[0] + first.duration:
            latest, over = show(second.window[1]), show(first.window[0] + first.duration)
            cause = f"this break must begin by {latest}, but the one before it lasts until {over} at least"
            remedy = "List the breaks in order of time, with room for each"
            yield Flaw((*keys, "breaks", number), cause, remedy)


def idle_breaks(instance: Instance) -> Iterator[str]:
    """Yield a warning for each break that is never owed, because it lies outside its vehicle's shift."""
    for vehicle in instance.vehicles:
        shift = vehicle.shift or (0, instance.period)
        for rest in vehicle.breaks:
            if rest.window[1] < shift[0] or rest.window[0] > shift[1]:
                window, hours = (" to ".join(map(instance.clock.show, pair)) for pair in (rest.window, shift))
                yield (
                    f"One of the `breaks` of {vehicle.id} has the `window` {window}, which is outside its "
                    f"`shift` of {hours}. It is never taken."
                )
