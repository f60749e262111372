"""A plan as the pages draw it: the mission's own records, with names and positions filled in."""

from __future__ import annotations

from typing import Any

from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Instance, Position
from milkrun_core.model.mission import Route, Stop
from milkrun_core.service.desk import Desk
from milkrun_core.service.engine import Live, View

Json = dict[str, Any]
_DETAILS = ("note", "phone", "address")


class Picture:
    """The plan in force at the moment `at`, or with `first` the plan that the mission began with."""

    def __init__(self, live: Live, at: float, *, first: bool = False) -> None:
        self._live, self._instance, shot = live, live.mission.instance, live.snapshot
        instance, self.cycle = self._instance, int(at // self._instance.period) + 1
        self.view = shot.current if self.cycle == shot.cycle else shot.steady
        if first:
            self.view = View(live.mission.plan, {customer.id: customer for customer in instance.customers})
        self._bases = {site.id: site for site in (instance.depot, *instance.depots, *instance.points)}
        sites = [*self.view.customers.values(), *instance.customers, *self._bases.values()]
        self._points = {instance.place_of(site): site.point for site in sites if site.point}
        self._reports = {
            (fields.get("vehicle"), fields.get("customer"), bool(fields.get("drop")))
            for decision in live.mission.decisions
            if decision.event.kind == "progress" and decision.cycle == self.cycle
            for fields in [decision.event.model_extra or {}]
        }

    def plan(self) -> Json:
        """The whole plan."""
        plan, book = self.view.plan, self.view.customers
        return {
            "cost": plan.cost,
            "bases": [self._site(site) for site in self._bases.values()],
            "routes": [self.route(route) for route in plan.routes],
            "unserved": [self._site(book.get(left.id)) | left.model_dump() for left in plan.unserved],
        }

    def route(self, route: Route) -> Json:
        """A route. `done` counts its stops up to the last one that the driver has reported."""
        vehicle, stops = self._live.fleet[route.vehicle], [self._stop(stop) for stop in route.stops]
        start = self._bases[vehicle.start or self._instance.depot.id]
        end = vehicle.end or vehicle.start or self._instance.depot.end_place or start.id
        finish = self._site(self._bases.get(end) or self.view.customers.get(end) or Position(id=end))
        reported = [
            number
            for number, stop in enumerate(stops, 1)
            if (route.vehicle, stop["id"], bool(stop.get("drop"))) in self._reports
            and not (stop.get("pass") or stop.get("reload"))
        ]
        return route.model_dump(exclude={"stops", "layover"}) | {
            "stops": stops,
            "done": max(reported, default=0),
            "start": self._site(start),
            "end": None if vehicle.open or route.broken_down else finish,
            "breaks": [
                {"leg": rest.leg, "start": rest.start, "duration": vehicle.breaks[rest.number].duration}
                for rest in route.breaks
            ],
        }

    def _stop(self, stop: Stop) -> Json:
        record = stop.model_dump(exclude={"wait", "place"})
        customer = self.view.customers.get(stop.id)
        about = self._site(self._bases.get(stop.id) if stop.reload else customer)
        if stop.drop and customer and customer.to:
            about = self._site(customer.to) | {"name": customer.to.name or about["name"]}
        if stop.place is not None:
            about["point"] = self._points.get(stop.place) if isinstance(stop.place, str) else stop.place
        return {"name": stop.id} | about | record | ({"pinned": True} if stop.id in self._live.pinned else {})

    def _site(self, site: Position | None) -> Json:
        if site is None:
            return {}
        point = site.point or self._points.get(self._instance.place_of(site))
        details = {key: text for key in _DETAILS if (text := getattr(site, key, None))}
        return {"id": site.id, "name": site.name or site.id, "point": point, **details}


def heading(desk: Desk, instance: Instance) -> Json:
    """What every page needs in order to show times and places. `now` counts from the start of its cycle."""
    index, now = divmod(desk.now(), instance.period)
    unit = SECONDS[instance.time_unit]
    return {
        "name": instance.name,
        "date": desk.clock.day(index * instance.period * unit),
        "cycle": int(index) + 1,
        "now": now,
        "pace": "held" if desk.clock.held is not None else "live" if desk.clock.running() else "waiting",
        "clock": {"unit": unit, "start": instance.clock.start, "period": instance.period},
        "earth": any(site.lat is not None for site in (instance.depot, *instance.customers[:100])),
    }
