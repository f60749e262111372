"""The rules that span an instance, which planning relies on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from milkrun_core.files import limits
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.errors import SCREENFUL, shown, suggestion
from milkrun_core.model.instance import MATRICES, PARTNERS, Customer, Instance, Site
from milkrun_core.model.values import LARGEST


def coordinates_of(site: Site) -> str | None:
    """Which pair of coordinates a site has."""
    return "x and y" if site.x is not None else "lat and lon" if site.lat is not None else None


def sites_of(instance: Instance) -> Iterator[tuple[Keys, Site]]:
    """The depot, the customers and the spare points, each with its keys."""
    yield ("depot",), instance.depot
    yield from ((("customers", index), site) for index, site in enumerate(instance.customers))
    yield from ((("depots", index), site) for index, site in enumerate(instance.depots))
    yield from ((("points", index), site) for index, site in enumerate(instance.points))


class Rules:
    """Judges an instance, and any customer that an event would make."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.places = dict.fromkeys(instance.place_names())
        self.coordinates = next(filter(None, (coordinates_of(site) for _, site in sites_of(instance))), None)
        capacities = Counter(len(each.capacity) for each in instance.vehicles if each.capacity)
        demands = Counter(len(each.demand) for each in instance.customers if any(each.demand))
        self.dimensions = next((length for length, _ in (capacities or demands).most_common(1)), 0)
        self._measure = "the vehicles' capacities" if capacities else "the other demands"
        self._advised = 0

    def flaws(self) -> Iterator[Flaw]:
        """Everything wrong with the instance but its events."""
        instance = self.instance
        yield from _repeats((((*keys, "id"), site.id) for keys, site in sites_of(instance)), "id")
        yield from self._fleet()
        yield from self._travel()
        if not self.places and not self.coordinates:
            remedy = "Give every site x and y, or lat and lon, or give travel a `typical` matrix"
            yield Flaw(("travel",), "there are neither coordinates nor a matrix of travel times", remedy)
        for keys, site in sites_of(instance):
            yield from self.customer(site, keys) if isinstance(site, Customer) else self._site(site, keys)
        yield from self._end()
        yield from self._routes()

    def unknown(self, keys: Keys, what: str, name: str, known: Iterable[str]) -> Flaw:
        """The flaw of a name that names nothing. Only those that will be shown get the costly advice."""
        self._advised += 1
        remedy = suggestion(name, known) if self._advised <= SCREENFUL else ""
        return Flaw(keys, f"there is no {what} {shown(name)}", remedy)

    def customer(self, customer: Customer, keys: Keys) -> Iterator[Flaw]:
        """What is wrong with one customer's place, demand and windows."""
        yield from self._site(customer, keys)
        demand = customer.demand
        if any(demand):
            self.dimensions = self.dimensions or len(demand)
        if any(demand) or len(demand) > max(self.dimensions, 1):
            yield from self._length((*keys, "demand"), demand)
        if customer.window and customer.windows:
            yield Flaw((*keys, "windows"), "both window and windows are given", "List them all in windows")
        if len(customer.windows or ()) > limits.WINDOWS:
            yield Flaw((*keys, "windows"), f"there are more windows than the limit of {limits.WINDOWS}")
        if customer.split and not (demand and (demand[0] or not any(demand))):
            cause = f"lots of {shown(customer.split)} need a first demand above 0"
            yield Flaw((*keys, "split"), cause, "Give the demand, or leave split out")
        elif customer.split and demand[0] / customer.split > LARGEST:
            cause = f"lots of {shown(customer.split)} are too many to count"
            yield Flaw((*keys, "split"), cause, "Give larger ones")

    def _length(self, keys: Keys, load: tuple[float, ...]) -> Iterator[Flaw]:
        if len(load) > limits.DIMENSIONS:
            yield Flaw(keys, f"there are more dimensions than the limit of {limits.DIMENSIONS}")
        elif self.dimensions and len(load) != self.dimensions:
            cause = f"{shown(load)} has a length of {len(load)}, but {self._measure} have {self.dimensions}"
            yield Flaw(keys, cause, "Give every demand and capacity the same dimensions")

    def _site(self, site: Site, keys: Keys) -> Iterator[Flaw]:
        given = [key for key in ("x", "y", "lat", "lon") if getattr(site, key) is not None]
        if len(given) == 1:
            missing = PARTNERS[given[0]]
            cause = f"{missing} is missing, though {given[0]} is given"
            yield Flaw((*keys, missing), cause, "Give x and y, or lat and lon")
        elif given not in ([], ["x", "y"], ["lat", "lon"]):
            cause = f"the coordinates given are {', '.join(given)}"
            yield Flaw((*keys, given[0]), cause, "Give x and y, or lat and lon")
        elif given and self.coordinates and coordinates_of(site) != self.coordinates:
            cause = f"this has {coordinates_of(site)}, but other sites have {self.coordinates}"
            yield Flaw((*keys, given[0]), cause, "Use one kind of coordinates throughout")
        elif self.places and (site.place or site.id) not in self.places:
            key = "place" if site.place else "id"
            yield self.unknown(
                (*keys, key), "place in the matrices named", site.place or site.id, self.places
            )
        elif not self.places and self.coordinates and site.place:
            cause = f"the place {shown(site.place)} names a row of a matrix, but travel has no `typical`"
            yield Flaw((*keys, "place"), cause, f"Give {self.coordinates} instead")
        elif not self.places and self.coordinates and not given:
            yield Flaw(keys, f"{shown(site.id)} has no coordinates", f"Give {self.coordinates}")

    def _fleet(self) -> Iterator[Flaw]:
        vehicles, period = self.instance.vehicles, self.instance.period
        size = self.instance.fleet_size()
        if size == 0:
            yield Flaw(("vehicles",), "there is no vehicle", "Give at least one, such as {id: van, count: 3}")
        elif size > limits.VEHICLES:
            cause = f"{size:,} vehicles are more than the limit of {limits.VEHICLES:,}"
            yield Flaw(("vehicles",), cause, "Give a smaller count")
        else:
            names = (((index, name) for name in each.names()) for index, each in enumerate(vehicles))
            keyed = ((("vehicles", index, "id"), name) for group in names for index, name in group)
            yield from _repeats(keyed, "vehicle")
        for index, vehicle in enumerate(vehicles):
            if vehicle.capacity:
                yield from self._length(("vehicles", index, "capacity"), vehicle.capacity)
            if vehicle.shift and vehicle.shift[1] > period:
                start, end, last = map(self.instance.clock.show, (*vehicle.shift, period))
                cause = f"the shift [{start}, {end}] ends after the period does, at {last}"
                yield Flaw(("vehicles", index, "shift"), cause, "Shorten the shift or lengthen the period")

    def _travel(self) -> Iterator[Flaw]:
        travel = self.instance.travel
        if not travel.spread[0] <= 1 <= travel.spread[1]:
            remedy = "Give [low, high] as factors of the typical time, such as [0.9, 1.25]"
            yield Flaw(("travel", "spread"), f"{shown(travel.spread)} does not lie around 1", remedy)
        if travel.typical is None:
            for key in ("places", *MATRICES):
                if getattr(travel, key) is not None:
                    yield Flaw(("travel", key), f"{key} has no effect without `typical`", "Add that matrix")
            return
        for key in ("speed", "detour"):
            if getattr(travel, key) != 1:
                yield Flaw(("travel", key), f"{key} has no effect on times from a matrix", "Remove it")
        places = enumerate(travel.places or ())
        yield from _repeats(((("travel", "places", index), name) for index, name in places), "place")
        size = len(self.instance.place_names())
        wanted = f"there are {size} places" if travel.places else f"the depot and customers make {size}"
        for key in MATRICES:
            cells = getattr(travel, key)
            if cells is not None and len(cells) > limits.PLACES:
                yield Flaw(("travel", key), f"the matrix has more rows than the limit of {limits.PLACES:,}")
            elif cells is not None and len(cells) != size:
                cause = f"the matrix has {len(cells)} rows and columns, but {wanted}"
                yield Flaw(("travel", key), cause, "Give it the right size, or name its rows in `places`")

    def _end(self) -> Iterator[Flaw]:
        name = self.instance.depot.end_place
        known = self.places or [site.id for _, site in sites_of(self.instance)]
        if name is not None and name not in known:
            what = "place in the matrices named" if self.places else "customer or entry of `points` named"
            yield self.unknown(("depot", "end_place"), what, name, known)

    def _routes(self) -> Iterator[Flaw]:
        if not self.instance.routes or self.instance.fleet_size() > limits.VEHICLES:
            return
        fleet, customers = self.instance.fleet(), {each.id: each for each in self.instance.customers}
        seen: dict[str, str] = {}
        for vehicle, stops in self.instance.routes.items():
            if vehicle not in fleet:
                yield self.unknown(("routes", vehicle), "vehicle", vehicle, fleet)
            for index, name in enumerate(stops):
                keys = ("routes", vehicle, index)
                if name == self.instance.depot.id:
                    yield Flaw(keys, f"{shown(name)} is the depot", "List only the customers")
                elif name not in customers:
                    yield self.unknown(keys, "customer", name, customers)
                elif name in seen and (seen[name] == vehicle or not customers[name].split):
                    cause = f"{shown(name)} is already on the route of {shown(seen[name])}"
                    yield Flaw(
                        keys, cause, "Only a customer with `split` may be on several routes, once each"
                    )
                seen[name] = vehicle


def _repeats(names: Iterable[tuple[Keys, str]], what: str) -> Iterator[Flaw]:
    seen: dict[str, Keys] = {}
    for keys, name in names:
        if (first := seen.setdefault(name, keys)) != keys:
            whose = ": the depot has it" if first[0] == "depot" else ""
            yield Flaw(keys, f"the {what} {shown(name)} is repeated{whose}", "Give each its own name")
