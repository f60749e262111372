"""The tables that drivers and customers get."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from milkrun_core.files.sheets.output import Page, Value
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Instance, Site
from milkrun_core.model.mission import Route, Stop
from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.day.history import View

Line = dict[str, Value]
LONG_WAIT = 300  # Seconds: worth telling a driver.
_TIMES = ("earliest", "expected", "latest")


@dataclass(frozen=True)
class Tables:
    """This turns one whole plan into tables. Rounding never makes a range narrower than it is."""

    instance: Instance
    view: View

    def time(self, value: float, rounding: Callable[[float], int] = round) -> str | float:
        """Return a clock time to the minute if there is a `cycle_start`, or else a number to two decimals."""
        clock = self.instance.clock
        if clock.start is None:
            return rounding(round(value * 100, 4)) / 100
        unit = SECONDS[clock.unit]
        return clock.show((rounding(round((clock.start + value * unit) / 60, 6)) * 60 - clock.start) / unit)

    def times(self, corners: Corners) -> Line:
        """Return the earliest, the typical and the latest time."""
        return {
            "earliest": self.time(min(corners), math.floor),
            "expected": self.time((corners[1] + corners[2]) / 2),
            "latest": self.time(max(corners), math.ceil),
        }

    def window(self, stop: Stop) -> str | None:
        """Return the window that a stop is planned in, unless it is the whole period."""
        if stop.window is None or (stop.window[0] <= 0 and stop.window[1] >= self.instance.period):
            return None
        return " to ".join(map(self.instance.clock.show, stop.window))

    def site(self, stop: Stop) -> Site | None:
        """Return where a stop is. A pass may be where its customer no longer is."""
        return self.at(stop.place) if stop.place is not None else self.view.customers.get(stop.id)

    def at(self, place: Place) -> Site | None:
        """Return a site at a place, the depot before any other."""
        instance = self.instance
        sites = (instance.depot, *instance.points, *instance.customers)
        known = next((site for site in sites if instance.place_of(site) == place), None)
        if known or isinstance(place, str):
            return known
        axes = ("x", "y") if instance.depot.lat is None else ("lat", "lon")
        return Site.model_validate({"id": "point", **dict(zip(axes, place, strict=True))})

    def _route(self, route: Route) -> Iterator[Line]:
        depot = self.instance.depot
        load = [
            sum(each) for each in zip(*(stop.quantity for stop in route.stops if stop.quantity), strict=True)
        ]
        leaving = dict.fromkeys(_TIMES, self.time(route.depart, math.floor))
        yield {"action": "load and leave", **_who(depot), **leaving, **_goods(load), **_where(depot)}
        for number, stop in enumerate(route.stops, 1):
            customer, site = self.view.customers.get(stop.id), self.site(stop)
            line: Line = {"stop": number, "action": "drive past" if stop.passing else "serve", "id": stop.id}
            line |= {"name": customer.name if customer else None, "window": self.window(stop)}
            line |= self.times(stop.arrive if stop.passing else stop.start)
            yield line | _goods(stop.quantity or ()) | _where(site) | {"note": self._note(stop)}
        if route.broken_down:
            yield {"action": "broken down"}
            return
        end = self.at(self.instance.end())
        line = {"action": "return", "id": depot.end_place, **_who(end), **self.times(route.back)}
        yield line | _where(end) | {"note": "may be late" if route.late else None}

    def _note(self, stop: Stop) -> str | None:
        if stop.late:
            return "may be late"
        long = not stop.passing and stop.wait[1] * SECONDS[self.instance.time_unit] >= LONG_WAIT
        return f"wait from about {self.time(stop.arrive[1])}" if long else None

    def drivers(self) -> Page:
        """Return one table that has every route, in order."""
        routes = self.view.plan.routes
        lines = [{"vehicle": route.vehicle} | line for route in routes for line in self._route(route)]
        return _page(
            "All routes", f"{self.instance.name}: all routes", lines, ("vehicle", "stop", "action", "id")
        )

    def driver(self, route: Route) -> Page:
        """Return the table of one route, to hand to its driver."""
        title = f"{self.instance.name}: {route.vehicle}, leaving at {self.time(route.depart, math.floor)}"
        return _page(route.vehicle, title, list(self._route(route)), ("stop", "action", "id"))

    def promises(self) -> Page:
        """Return a table of when service starts at each customer, or why it does not."""
        visits: dict[str, list[Line]] = {}
        for route in self.view.plan.routes:
            for stop in (stop for stop in route.stops if not stop.passing):
                line: Line = {"status": "may be late" if stop.late else "planned", "vehicle": route.vehicle}
                line |= {"window": self.window(stop), **self.times(stop.start), **_goods(stop.quantity or ())}
                visits.setdefault(stop.id, []).append(line)
        for left in self.view.plan.unserved:
            visits.setdefault(left.id, []).append({"status": "not served", "note": left.reason})
        book = self.view.customers
        lines = [
            {"id": name, **_who(book.get(name)), **line}
            for name in dict.fromkeys((*book, *visits))
            for line in visits.get(name, ())
        ]
        return _page("Customers", f"{self.instance.name}: promised times", lines, ("id", "status", "vehicle"))


def _who(site: Site | None) -> Line:
    return {"id": site.id, "name": site.name} if site else {}


def _where(site: Site | None) -> Line:
    return {key: getattr(site, key, None) for key in ("place", "lat", "lon", "x", "y")}


def _goods(quantity: Sequence[float]) -> Line:
    names = ["quantity"] if len(quantity) == 1 else [f"quantity {n + 1}" for n in range(len(quantity))]
    return {name: round(amount, 6) for name, amount in zip(names, quantity, strict=True)}


def _page(name: str, title: str, lines: Sequence[Line], always: Sequence[str]) -> Page:
    """Make a page of the lines, without the columns that no line fills."""
    filled = dict.fromkeys(key for line in lines for key, value in line.items() if value is not None)
    lead = ["vehicle", "stop", "action"] if "action" in always else []
    order = dict.fromkeys([*lead, "id", "name", "status", "vehicle", *_TIMES, "window"])
    order |= dict.fromkeys([*(key for key in filled if key.startswith("quantity")), *filled])
    headers = sorted((key for key in order if key in (*filled, *always, *_TIMES)), key="note".__eq__)
    return Page(name, title, headers, [[line.get(key) for key in headers] for line in lines])
