"""Reads what every view shows out of a stored route: its places, its breaks and the goods aboard."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile, zip_longest
from typing import NamedTuple

from milkrun_core.model.clock import SECONDS, Clock, figure
from milkrun_core.model.instance import Customer, Instance, Position, Site, Vehicle
from milkrun_core.model.mission import Route, Stop
from milkrun_core.model.values import Corners, Place

Load = tuple[float, ...]


class Pause(NamedTuple):
    """A driver's break on the leg that leads to `stops[leg]`, or on the return."""

    leg: int
    start: Corners
    duration: float
    window: tuple[float, float]


def title(stop: Stop) -> str:
    """Return a stop's id, with a word that tells a reload, a drop or a fetch from a service."""
    word = "reload" if stop.reload else "drop" if stop.drop else "fetch" if stop.fetch_from else ""
    return f"{word} {stop.id}" if word else stop.id


def moment(clock: Clock, time: float, whole: Callable[[float], float] = round, step: int = 60) -> str:
    """Show a time. A clock time is rounded by `whole` to `step` seconds."""
    if clock.start is None:
        return clock.show(time)
    unit = SECONDS[clock.unit]
    return clock.show((whole(round((clock.start + time * unit) / step, 6)) * step - clock.start) / unit)


def spread(clock: Clock, time: Corners, window: Iterable[float] | None = None) -> list[str]:
    """Return the earliest, typical and latest moment, rounded outwards, and as finely as the window is."""
    step = 1 if any(clock.show(end).count(":") > 1 for end in window or ()) else 60
    pairs = (time[0], math.floor), ((time[1] + time[2]) / 2, round), (time[3], math.ceil)
    return [moment(clock, each, whole, step) for each, whole in pairs]


def amount(load: Sequence[float]) -> str:
    """Write a load, with a stroke between its dimensions."""
    return "/".join(map(figure, load))


def goods(stop: Stop) -> str:
    """Say what a stop does with goods, as in `delivers 5, collects 3`."""
    verbs = {
        "puts down" if stop.drop else "delivers": stop.quantity,
        "collects": stop.pickup,
        "loads": stop.load,
    }
    return ", ".join(f"{verb} {amount(load)}" for verb, load in verbs.items() if load and any(load))


def served(route: Route | None) -> list[str]:
    """Return the ids of the stops at which a route serves someone."""
    return [stop.id for stop in route.stops if not (stop.passing or stop.reload)] if route else []


def ordered(stops: Sequence[Stop]) -> Load:
    """Return what the trip that begins with these stops is to deliver."""
    trip = takewhile(lambda stop: not stop.reload, stops)
    loads = (stop.quantity for stop in trip if stop.quantity and not stop.drop)
    return tuple(sum(each) for each in zip_longest(*loads, fillvalue=0.0))


def aboard(route: Route) -> list[Load]:
    """Return the goods aboard on each leg of a route, the return included."""
    loads = [route.load or ordered(route.stops)]
    for number, stop in enumerate(route.stops, 1):
        changes = zip_longest(loads[-1], stop.quantity or (), stop.pickup or (), fillvalue=0.0)
        after = tuple(round(held - less + more, 9) + 0.0 for held, less, more in changes)
        loads.append((stop.load or ordered(route.stops[number:])) if stop.reload else after)
    return loads


def only_delivers(routes: Sequence[Route]) -> bool:
    """Say whether the routes neither collect nor reload, so that their loads need no showing."""
    return not any(stop.reload or any(stop.pickup or ()) for route in routes for stop in route.stops)


@dataclass(frozen=True)
class Itinerary:
    """This finds what routes refer to, in an instance and among the `customers` now on its books."""

    instance: Instance
    customers: Mapping[str, Customer]
    spares: Mapping[str, Vehicle] = field(default_factory=dict)
    """The vehicles that have joined during the day. The instance's own may be among them."""

    @cached_property
    def _fleet(self) -> dict[str, Vehicle]:
        return {**self.instance.fleet(), **self.spares}

    @cached_property
    def _bases(self) -> dict[str, Site]:
        return {site.id: site for site in (*self.instance.points, *self.instance.depots, self.instance.depot)}

    def vehicle(self, route: Route) -> Vehicle:
        """Return the vehicle that drives a route."""
        return self._fleet.get(route.vehicle) or Vehicle(id=route.vehicle)

    def start(self, route: Route) -> Site:
        """Return the depot or point that a route starts from."""
        return self._bases.get(self.vehicle(route).start or "", self.instance.depot)

    def end(self, route: Route) -> Site | None:
        """Return where a route ends. That is nowhere for an open route, or after a breakdown."""
        vehicle = self.vehicle(route)
        if vehicle.open or route.broken_down:
            return None
        return self._bases.get(vehicle.end or vehicle.start or "") or self.at(self.instance.end())

    def site(self, stop: Stop) -> Position | None:
        """Return where a stop is. A pass may be where its customer no longer is."""
        if stop.reload:
            return self._bases.get(stop.id)
        if stop.place is not None:
            return self.at(stop.place)
        customer = self.customers.get(stop.id)
        return (customer.to or customer) if customer and stop.drop else customer

    def at(self, place: Place) -> Site | None:
        """Return a site at a place. A depot comes before any other."""
        instance = self.instance
        sites = (instance.depot, *instance.depots, *instance.points, *instance.customers)
        known = next((site for site in sites if instance.place_of(site) == place), None)
        if known or isinstance(place, str):
            return known
        axes = ("x", "y") if instance.depot.lat is None else ("lat", "lon")
        return Site.model_validate({"id": "point", **dict(zip(axes, place, strict=True))})

    def pauses(self, route: Route) -> list[Pause]:
        """Return a route's breaks. One whose start is not stored begins as soon as it may."""
        rules, pauses = self.vehicle(route).breaks, []
        for rest in (rest for rest in route.breaks if rest.number < len(rules)):
            rule = rules[rest.number]
            left = route.stops[rest.leg - 1].leave if rest.leg else (route.depart,) * 4
            a, b, c, d = rest.start or (max(time, rule.window[0]) for time in left)
            pauses.append(Pause(rest.leg, (a, b, c, d), rule.duration, rule.window))
        return pauses

    def steps(self, route: Route) -> list[Stop | Pause]:
        """Return a route's stops and breaks in the order in which they come."""
        steps: list[Stop | Pause] = list(route.stops)
        for pause in reversed(self.pauses(route)):
            steps.insert(pause.leg, pause)
        return steps

    def due(self, route: Route, end: Stop | None) -> str:
        """Say when the trip that ends at a reload, or at the return, must be in. Most have no such time."""
        if end is not None and not end.reload:
            return ""
        before = list(takewhile(lambda stop: stop is not end, route.stops))
        trip = takewhile(lambda stop: not stop.reload, reversed(before))
        customers = (self.customers.get(stop.id) for stop in trip if not stop.passing)
        times = [customer.due for customer in customers if customer and customer.due is not None]
        return f"due {self.instance.clock.show(min(times))}" if times else ""

    def hours(self, route: Route) -> float | None:
        """Return a route's duration in hours, from the start of loading to the return."""
        return None if route.duration is None else route.duration * SECONDS[self.instance.time_unit] / 3600

    @property
    def length_name(self) -> str:
        """Return the heading for lengths. Their unit is known only where they come from the globe."""
        return (
            "km" if self.instance.depot.lat is not None and self.instance.travel.typical is None else "Length"
        )
