"""The tables that drivers and customers get."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from milkrun_core.files.sheets.output import Page, Value
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Depot, Instance, Position, Site
from milkrun_core.model.mission import Route, Stop
from milkrun_core.model.values import Corners
from milkrun_core.planning.day.history import View
from milkrun_core.report.itinerary import Itinerary, Pause, aboard, amount, moment, only_delivers, ordered

Line = dict[str, Value]
LONG_WAIT = 300  # Seconds: worth telling a driver.
_TIMES = ("earliest", "expected", "latest")


@dataclass(frozen=True)
class Tables:
    """This turns one whole plan into tables. Rounding never makes a range narrower than it is."""

    instance: Instance
    view: View
    step: float | None = None
    """The minutes that promised times are rounded outwards to."""
    ranges: Mapping[tuple[str, int], tuple[float, float]] = field(default_factory=dict)
    """When service starts at the plan's on-time rate, by vehicle and index of the stop."""

    @cached_property
    def itinerary(self) -> Itinerary:
        """Return what finds the places and the breaks of the plan's routes."""
        return Itinerary(self.instance, self.view.customers, self.view.fleet)

    def time(self, value: float, rounding: Callable[[float], int] = round) -> str | float:
        """Return a clock time to the minute if there is a `cycle_start`, or else a number to two decimals."""
        clock = self.instance.clock
        return (
            rounding(round(value * 100, 4)) / 100 if clock.start is None else moment(clock, value, rounding)
        )

    def times(self, corners: Corners) -> Line:
        """Return the earliest, the typical and the latest time."""
        return {
            "earliest": self.time(min(corners), math.floor),
            "expected": self.time((corners[1] + corners[2]) / 2),
            "latest": self.time(max(corners), math.ceil),
        }

    def start(self, route: Route, index: int) -> Corners:
        """Return when a stop's service starts. The ends hold at the plan's on-time rate, if it has one."""
        start = route.stops[index].start
        low, high = self.ranges.get((route.vehicle, index), (start[0], start[3]))
        return low, min(max(start[1], low), high), min(max(start[2], low), high), high

    def promise(self, corners: Corners) -> Line:
        """Return a range to tell a customer. It is rounded outwards, and is at least one step long."""
        clock, unit = self.instance.clock, SECONDS[self.instance.time_unit]
        if self.step is None and clock.start is None and self.instance.period * unit < 3600:
            return self.times(corners)  # Five minutes would swallow so short a cycle.
        step, origin = (self.step or 5) * 60 / unit, (clock.start or 0) / unit
        first, last = (round((origin + time) / step, 6) for time in (min(corners), max(corners)))
        first, last = math.floor(first), max(math.ceil(last), math.floor(first) + 1)
        return self.times((first * step - origin, corners[1], corners[2], last * step - origin))

    def window(self, stop: Stop) -> str | None:
        """Return the window that a stop is planned in, unless it is the whole period."""
        if stop.window is None or (stop.window[0] <= 0 and stop.window[1] >= self.instance.period):
            return None
        return " to ".join(map(self.instance.clock.show, stop.window))

    def _route(self, route: Route) -> Iterator[Line]:
        start, end, loads = self.itinerary.start(route), self.itinerary.end(route), aboard(route)
        shows_load, number = not only_delivers(self.view.plan.routes), 0
        action = "load and leave" if isinstance(start, Depot) or any(loads[0]) else "leave"
        leaving = dict.fromkeys(_TIMES, self.time(route.depart, math.floor))
        line: Line = {"action": action, **_who(start), **leaving, **_loading(loads[0], route.stops)}
        if isinstance(start, Depot) and start.service[3]:
            line = _noted(line, f"begin to load at {self.time(route.depart - start.service[3], math.floor)}")
        yield line | _where(start)
        for step in self.itinerary.steps(route):
            if isinstance(step, Pause):
                window = " to ".join(map(self.instance.clock.show, step.window))
                note = f"rest for {self.instance.clock.span(step.duration)}"
                yield {"action": "break", **self.times(step.start), "window": window, "note": note}
                continue
            number += 1
            line = {
                "stop": number,
                "action": _action(step),
                **self._call(step),
                **_where(self.itinerary.site(step)),
            }
            line |= self.times(step.arrive if step.passing else self.start(route, number - 1))
            line |= _goods(loads[number], "aboard") if shows_load else {}
            if step.reload:
                line |= _goods(loads[number - 1], "unload") if any(loads[number - 1]) else {}
                last = number == len(route.stops)
                line |= {"note": "only unload"} if last else _loading(loads[number], route.stops[number:])
            yield _noted(line, self.itinerary.due(route, step), *self._notes(step))
        if route.broken_down:
            yield {"action": "broken down"}
            return
        line = {"action": "return", "id": self.instance.depot.end_place, **_who(end), **_where(end)}
        line = {"action": "finish here"} if self.itinerary.vehicle(route).open else line
        yield _noted(
            line | self.times(route.back), "may be late" * route.late, self.itinerary.due(route, None)
        )

    def _call(self, stop: Stop) -> Line:
        """Return the columns that the driver and the customer both get."""
        site = self.view.customers.get(stop.id) if stop.passing else self.itinerary.site(stop)
        line: Line = {"id": stop.id, "name": site.name if site else None, "window": self.window(stop)}
        delivered = () if any(stop.pickup or ()) and not any(stop.quantity or ()) else stop.quantity or ()
        line |= _goods(delivered) | (_goods(stop.pickup or (), "collect") if any(stop.pickup or ()) else {})
        return line | ({"address": site.address, "phone": site.phone} if site and not stop.passing else {})

    def _notes(self, stop: Stop) -> Iterator[str | None]:
        if stop.passing:
            return
        if stop.late:
            yield "may be late"
        elif stop.wait[1] * SECONDS[self.instance.time_unit] >= LONG_WAIT:
            yield f"wait from about {self.time(stop.arrive[1])}"
        site = None if stop.fetch_from else self.itinerary.site(stop)
        yield site.note if site else None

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
        if route.length is not None and self.itinerary.length_name == "km":
            title += f", {route.length:.0f} km"
        return _page(route.vehicle, title, list(self._route(route)), ("stop", "action", "id"))

    def promises(self) -> Page:
        """Return a table of when service starts at each customer, or why it does not."""
        visits: dict[str, list[Line]] = {}
        plain = only_delivers(self.view.plan.routes)
        for route in self.view.plan.routes:
            for index, stop in enumerate(route.stops):
                if stop.passing or stop.reload or stop.fetch_from:
                    continue
                line: Line = {"status": "may be late" if stop.late else "planned", "vehicle": route.vehicle}
                line |= self._call(stop) | self.promise(self.start(route, index))
                line |= {} if plain else {"action": _action(stop)}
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


def _action(stop: Stop) -> str:
    if stop.fetch_from:
        return f"fetch from {stop.fetch_from}"
    if stop.passing or stop.reload or stop.drop:
        return "drive past" if stop.passing else "reload" if stop.reload else "put down"
    if any(stop.pickup or ()):
        return "deliver and collect" if any(stop.quantity or ()) else "collect"
    return "serve"


def _noted(line: Line, *notes: str | None) -> Line:
    return line | {"note": "; ".join(map(str, filter(None, [line.get("note"), *notes]))) or None}


def _who(site: Site | None) -> Line:
    return {"id": site.id, "name": site.name} if site else {}


def _where(site: Position | None) -> Line:
    return {key: getattr(site, key, None) for key in ("place", "lat", "lon", "x", "y")}


def _goods(load: Sequence[float], heading: str = "quantity") -> Line:
    names = [heading] if len(load) == 1 else [f"{heading} {n + 1}" for n in range(len(load))]
    return {name: round(each, 6) for name, each in zip(names, load, strict=True)}


def _loading(load: Sequence[float], stops: Sequence[Stop]) -> Line:
    """Say what a trip loads. Pooled goods fill the vehicle, so that may be more than its stops ordered."""
    wanted = ordered(stops)
    spare = any(have > need + 1e-9 for have, need in zip(load, wanted, strict=False))
    return _goods(load) | (
        {"note": f"load {amount(load)}, of which {amount(wanted)} are ordered"} if spare else {}
    )


def _page(name: str, title: str, lines: Sequence[Line], always: Sequence[str]) -> Page:
    """Make a page of the lines, without the columns that no line fills."""
    filled = dict.fromkeys(key for line in lines for key, value in line.items() if value is not None)
    lead = ["vehicle", "stop", "action"] if "action" in always else []
    order = dict.fromkeys([*lead, "id", "name", "status", "vehicle", *_TIMES, "window"])
    loads = (
        key for word in ("unload", "quantity", "collect", "aboard") for key in filled if key.startswith(word)
    )
    order |= dict.fromkeys([*loads, *filled])
    headers = sorted((key for key in order if key in (*filled, *always, *_TIMES)), key="note".__eq__)
    return Page(name, title, headers, [[line.get(key) for key in headers] for line in lines])
