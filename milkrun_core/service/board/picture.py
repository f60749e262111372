"""A plan as the pages draw it: the mission's own records, with names and positions filled in."""

from __future__ import annotations

from typing import Any

from milkrun_core.missions.live import Live
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Instance, Position
from milkrun_core.model.mission import Route, Stop
from milkrun_core.planning.day.history import View
from milkrun_core.report.itinerary import Itinerary
from milkrun_core.service.clock import LocalTime
from milkrun_core.service.desk import Desk

Json = dict[str, Any]


class Picture:
    """The plan in force at the moment `at`, or with `first` the plan that the mission began with."""

    def __init__(self, live: Live, at: float, *, first: bool = False) -> None:
        instance, shot, cycle = live.mission.instance, live.snapshot, at // live.mission.instance.period + 1
        self.view = shot.current if cycle == shot.cycle else shot.steady
        if first:
            self.view = View(live.mission.plan, {customer.id: customer for customer in instance.customers})
        with_spares = [
            each.model_copy(update={"id": name, "count": None}) for name, each in live.fleet.items()
        ]
        self._instance, self._pinned = instance, live.pinned
        self._itinerary = Itinerary(
            instance.model_copy(update={"vehicles": with_spares}), self.view.customers
        )
        self._bases = (instance.depot, *instance.depots, *instance.points)
        sites = [*self.view.customers.values(), *instance.customers, *self._bases]
        self._points = {instance.place_of(site): site.point for site in sites if site.point}
        self._reports = {
            (fields.get("vehicle"), fields.get("customer"), bool(fields.get("drop")))
            for decision in live.mission.decisions
            if decision.event.kind == "progress" and decision.cycle == cycle and not decision.no_effect
            for fields in [decision.event.model_extra or {}]
        }

    def plan(self) -> Json:
        """The whole plan."""
        plan, book = self.view.plan, self.view.customers
        return {
            "cost": plan.cost,
            "bases": [self._site(site) for site in self._bases],
            "routes": [self.route(route) for route in plan.routes],
            "unserved": [self._site(book.get(left.id)) | left.model_dump() for left in plan.unserved],
        }

    def route(self, route: Route) -> Json:
        """A route. `done` counts its stops up to the last one that the driver has reported."""
        reported = [
            number
            for number, stop in enumerate(route.stops, 1)
            if (route.vehicle, stop.id, stop.drop) in self._reports and not (stop.passing or stop.reload)
        ]
        return route.model_dump(exclude={"stops", "layover"}) | {
            "stops": [self._stop(stop) for stop in route.stops],
            "done": max(reported, default=0),
            "start": self._site(self._itinerary.start(route)),
            "end": self._site(self._itinerary.end(route)) or None,
            "breaks": [pause._asdict() for pause in self._itinerary.pauses(route)],
        }

    def _stop(self, stop: Stop) -> Json:
        """A stop. Its `role` is empty where it is at the customer's own door."""
        customer = self.view.customers.get(stop.id)
        name = (customer and customer.name) or stop.id
        role = "fetch" if stop.fetch_from else "far end" if stop.drop and customer and customer.to else ""
        site = customer if stop.drop and not role else self._itinerary.site(stop)
        about = self._site(site)
        if stop.fetch_from:
            about = {"name": f"Goods for {name}, from {stop.fetch_from}", "point": about.get("point")}
        elif stop.passing or (role and not (site and site.name)):
            about["name"] = f"{name}, {role}" if role else name
        marks = {"role": role, "pinned": stop.id in self._pinned}
        return {"name": stop.id} | about | stop.model_dump(exclude={"wait", "place"}) | marks

    def _site(self, site: Position | None) -> Json:
        if site is None:
            return {}
        point = site.point or self._points.get(self._instance.place_of(site))
        details = site.model_dump(include={"note", "phone", "address"}, exclude_none=True)
        return {"id": site.id, "name": site.name or site.id, "point": point, **details}


def heading(desk: Desk, instance: Instance) -> Json:
    """What every page needs in order to show times and places. `now` counts from the start of its cycle."""
    cycle, now = desk.shown_time()
    unit = SECONDS[instance.time_unit]
    return {
        "name": instance.name,
        "date": desk.clock.date_of(LocalTime(cycle, 0)).isoformat(),
        "cycle": cycle,
        "now": now,
        "pace": "held" if desk.clock.held is not None else "live" if now >= 0 else "waiting",
        "clock": {"unit": unit, "start": instance.clock.start, "period": instance.period},
        "earth": any(site.lat is not None for site in (instance.depot, *instance.customers[:100])),
    }
