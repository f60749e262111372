"""Checks the rules that span several keys of an instance. Planning relies on them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

from milkrun_core.files import limits
from milkrun_core.files.consistency.fleet import fleet_flaws
from milkrun_core.files.consistency.names import repeats, sites_of
from milkrun_core.files.consistency.routes import route_flaws
from milkrun_core.files.consistency.travel import rows_of, spread_flaws, travel_flaws, travels_of
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.errors import SCREENFUL, shown, suggestion
from milkrun_core.model.instance import PARTNERS, Customer, Doorstep, Instance, Position
from milkrun_core.model.values import LARGEST

__all__ = ["Rules", "sites_of"]


def _coordinates_of(site: Position) -> str | None:
    if site.x is not None:
        return "x and y"
    return None if site.lat is None else "lat and lon"


class Rules:
    """Judges an instance, and any customer that an event would make."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.places = dict.fromkeys(instance.place_names())
        self._rows = {
            keys: dict.fromkeys(rows_of(instance, each)) for keys, each in travels_of(instance).items()
        }
        self.coordinates = next(filter(None, (_coordinates_of(site) for _, site in sites_of(instance))), None)
        capacities = Counter(len(each.capacity) for each in instance.vehicles if each.capacity)
        loads = (load for each in instance.customers for load in (each.demand, each.pickup))
        lengths = capacities or Counter(len(load) for load in loads if any(load))
        self.dimensions = next((length for length, _ in lengths.most_common(1)), 0)
        self._measure = "the vehicles' capacities" if capacities else "the other demands"
        self._countable = instance.fleet_size() <= limits.VEHICLES
        self._advised = 0

    @cached_property
    def _vehicles(self) -> dict[str, None]:
        return dict.fromkeys([*(each.id for each in self.instance.vehicles), *self.instance.fleet()])

    def flaws(self) -> Iterator[Flaw]:
        """Yield everything that is wrong with the instance, apart from its events."""
        instance = self.instance
        if len(instance.profiles or ()) > limits.PROFILES:
            yield Flaw(("profiles",), f"there are more profiles than the limit of {limits.PROFILES:,}")
            return
        yield from repeats((((*keys, "id"), site.id) for keys, site in sites_of(instance)), "id")
        yield from fleet_flaws(instance, self.unknown)
        for index, vehicle in enumerate(instance.vehicles):
            if vehicle.capacity:
                yield from self._length(("vehicles", index, "capacity"), vehicle.capacity)
        yield from travel_flaws(instance)
        yield from spread_flaws(("pickup_spread",), instance.pickup_spread, "stated pickup")
        for keys, rows in self._rows.items():
            if not rows and not self.coordinates:
                remedy = f"Give every site x and y, or lat and lon, or give {keys[-1]} a `typical` matrix"
                yield Flaw(keys, "there are neither coordinates nor a matrix of travel times", remedy)
        for keys, site in sites_of(instance):
            yield from self.customer(site, keys) if isinstance(site, Customer) else self._site(site, keys)
        yield from self._end()
        yield from repeats(((("days", index), day) for index, day in enumerate(instance.days or ())), "day")
        if instance.routes and self._countable:
            yield from route_flaws(instance, self.unknown)

    def unknown(self, keys: Keys, what: str, name: str, known: Iterable[str]) -> Flaw:
        """Return the flaw of a name that names nothing. Only those that will be shown get costly advice."""
        self._advised += 1
        remedy = suggestion(name, known) if self._advised <= SCREENFUL else ""
        return Flaw(keys, f"there is no {what} {shown(name)}", remedy)

    def customer(self, customer: Customer, keys: Keys) -> Iterator[Flaw]:
        """Yield everything that is wrong with one customer."""
        yield from self._doorstep(customer, keys)
        for key, load in (("demand", customer.demand), ("pickup", customer.pickup)):
            if any(load):
                self.dimensions = self.dimensions or len(load)
            if any(load) or len(load) > max(self.dimensions, 1):
                yield from self._length((*keys, key), load)
        for name in (customer.vehicles or ()) if self._countable else ():
            if name not in self._vehicles:
                yield self.unknown((*keys, "vehicles"), "vehicle", name, self._vehicles)
        yield from self._days(customer, keys)
        if customer.to:
            yield from self._doorstep(customer.to, (*keys, "to"))
            yield from _shipment(customer, keys)
        elif customer.split:
            yield from _lots(customer, customer.split, (*keys, "split"))
        if customer.release is not None and customer.due is not None and customer.release > customer.due:
            release, due = map(self.instance.clock.show, (customer.release, customer.due))
            cause = f"the `release` at {release} comes after the `due` at {due}"
            yield Flaw((*keys, "release"), cause, "The trip loads after the first and is back by the second")

    def _days(self, customer: Customer, keys: Keys) -> Iterator[Flaw]:
        days, key = self.instance.days or (), "visits" if customer.visits else "patterns"
        if (customer.visits or customer.patterns) and not days:
            remedy = "Name the instance's `days`, such as [Mon, Tue, Wed, Thu, Fri]"
            yield Flaw((*keys, key), f"`{key}` chooses among days, but there are none", remedy)
            return
        if (customer.visits or 0) > len(days):
            cause = f"{customer.visits} visits are more than the {len(days)} `days`"
            yield Flaw((*keys, key), cause, "Give fewer")
        for index, pattern in enumerate(customer.patterns or ()):
            at = (*keys, "patterns", index)
            yield from (self.unknown(at, "day", day, days) for day in pattern if day not in days)
            if len(set(pattern)) != (visits := customer.visits or len((customer.patterns or ())[0])):
                cause = f"{shown(pattern)} does not name {visits} different days"
                yield Flaw(at, cause, "Give each pattern as a list of as many days as there are visits")

    def _doorstep(self, door: Doorstep, keys: Keys) -> Iterator[Flaw]:
        yield from self._site(door, keys)
        if door.window and door.windows:
            yield Flaw((*keys, "windows"), "both window and windows are given", "List them all in windows")
        if len(door.windows or ()) > limits.WINDOWS:
            yield Flaw((*keys, "windows"), f"there are more windows than the limit of {limits.WINDOWS}")

    def _length(self, keys: Keys, load: tuple[float, ...]) -> Iterator[Flaw]:
        if len(load) > limits.DIMENSIONS:
            yield Flaw(keys, f"there are more dimensions than the limit of {limits.DIMENSIONS}")
        elif self.dimensions and len(load) != self.dimensions:
            cause = f"{shown(load)} has a length of {len(load)}, but {self._measure} have {self.dimensions}"
            yield Flaw(keys, cause, "Give every demand and capacity the same dimensions")

    def _site(self, site: Position, keys: Keys) -> Iterator[Flaw]:
        given = [key for key in ("x", "y", "lat", "lon") if getattr(site, key) is not None]
        if len(given) == 1:
            missing = PARTNERS[given[0]]
            cause = f"{missing} is missing, though {given[0]} is given"
            yield Flaw((*keys, missing), cause, "Give x and y, or lat and lon")
        elif given not in ([], ["x", "y"], ["lat", "lon"]):
            cause = f"the coordinates given are {', '.join(given)}"
            yield Flaw((*keys, given[0]), cause, "Give x and y, or lat and lon")
        elif given and self.coordinates and _coordinates_of(site) != self.coordinates:
            cause = f"this has {_coordinates_of(site)}, but other sites have {self.coordinates}"
            yield Flaw((*keys, given[0]), cause, "Use one kind of coordinates throughout")
        else:
            yield from islice(self._unreachable(site, keys), 1)

    def _unreachable(self, site: Position, keys: Keys) -> Iterator[Flaw]:
        """Yield a flaw for `travel`, and for each profile, that cannot tell where the site is."""
        name = site.place or site.id
        for under, rows in self._rows.items():
            if rows and name is None:
                yield Flaw(keys, "this names no place in the matrices", "Give `place`")
            elif rows and name and name not in rows:
                what = f"place in the matrices{f' of {under[1]}' if under[1:] else ''} named"
                yield self.unknown((*keys, "place" if site.place else "id"), what, name, rows)
            elif self.coordinates and site.place and not any(self._rows.values()):
                cause = f"the place {shown(site.place)} names a row of a matrix, but travel has no `typical`"
                yield Flaw((*keys, "place"), cause, f"Give {self.coordinates} instead")
            elif not rows and self.coordinates and not site.point:
                who = shown(site.id) if site.id else "this"
                yield Flaw(keys, f"{who} has no coordinates", f"Give {self.coordinates}")

    def _end(self) -> Iterator[Flaw]:
        name = self.instance.depot.end_place
        known = self.places or [site.id for _, site in sites_of(self.instance)]
        if name is not None and name not in known:
            what = "place in the matrices named" if self.places else "customer or entry of `points` named"
            yield self.unknown(("depot", "end_place"), what, name, known)
        for index, depot in enumerate(self.instance.depots):
            if depot.end_place is not None:
                cause = "only the first depot has an `end_place`"
                yield Flaw(("depots", index, "end_place"), cause, "Give the vehicles an `end` instead")


def _shipment(customer: Customer, keys: Keys) -> Iterator[Flaw]:
    if any(customer.demand):
        remedy = "Give what is carried to `to` as `pickup`, and any delivery as a customer of its own"
        yield Flaw((*keys, "demand"), "a shipment, which has `to`, cannot have a `demand`", remedy)
    for key in ("split", "release", "due"):
        if getattr(customer, key) is not None:
            remedy = "Remove it" if key == "split" else "Give the two ends a `window` instead"
            yield Flaw((*keys, key), f"a shipment, which has `to`, cannot have `{key}`", remedy)


def _lots(customer: Customer, lot: float, keys: Keys) -> Iterator[Flaw]:
    key, load = ("pickup", customer.pickup) if any(customer.pickup) else ("demand", customer.demand)
    if any(customer.demand) and any(customer.pickup):
        cause = "a customer with both `demand` and `pickup` cannot be `split`"
        yield Flaw(keys, cause, "Make it two customers")
    elif not (load or customer.pickup) or (any(load) and not load[0]):
        cause = f"lots of {shown(lot)} need a first {key} above 0"
        yield Flaw(keys, cause, f"Give the {key}, or leave split out")
    elif load and load[0] / lot > LARGEST:
        yield Flaw(keys, f"lots of {shown(lot)} are too many to count", "Give larger ones")
