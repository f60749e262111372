"""Makes the view of a plan from the core's outlook. It looks things up, and judges nothing."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import takewhile, zip_longest
from typing import Any

from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Customer, Depot, Doorstep, Instance, Position, Site, Vehicle
from milkrun_core.model.mission import Risk, RiskKind, Route, Stop, Unserved
from milkrun_core.model.values import Place
from milkrun_core.planning.day.history import Outlook, Snapshot
from milkrun_core.report.view.model import (
    Load,
    Pair,
    PlanView,
    RiskView,
    Role,
    RouteView,
    SiteView,
    StopView,
    TakenBreak,
    UnservedView,
)
from milkrun_core.report.view.words import risk_words

Ranges = Mapping[tuple[str, int], Pair]
"""When service starts at a plan's on-time rate, by the vehicle and the index of the stop."""


def plan_view(
    instance: Instance,
    outlook: Outlook,
    *,
    pinned: Collection[str] = (),
    ranges: Ranges | None = None,
    only: Collection[str] | None = None,
) -> PlanView:
    """Return the view of an outlook. With `only`, it has the routes of just those vehicles."""
    finder, plan = _Finder(instance, outlook, pinned, ranges or {}), outlook.view.plan
    return PlanView(
        cycle=outlook.cycle,
        now=outlook.now,
        cost=plan.cost,
        bases=tuple(map(finder.base, (instance.depot, *instance.depots, *instance.points))),
        routes=tuple(finder.route(route) for route in plan.routes if only is None or route.vehicle in only),
        unserved=tuple(map(finder.unserved, plan.unserved)),
        risks=tuple(map(finder.risk, outlook.risks)),
        instance=instance,
        customers=tuple(outlook.view.customers),
    )


def outlook_of(shot: Snapshot, *, steady: bool = False) -> Outlook:
    """Return how things stand after a decision, or with `steady` at the start of the next cycle."""
    if steady:
        return Outlook(shot.cycle + 1, 0.0, shot.steady, ())
    return Outlook(shot.cycle, shot.now, shot.current, shot.risks)


def ordered(stops: Sequence[Stop]) -> Load:
    """Return what the trip that begins with these stops is to deliver."""
    trip = takewhile(lambda stop: not stop.reload, stops)
    loads = (stop.quantity for stop in trip if stop.quantity and not stop.drop)
    return tuple(sum(each) for each in zip_longest(*loads, fillvalue=0.0))


def _aboard(route: Route) -> list[Load]:
    """Return the goods aboard on each leg of a route, the return included."""
    loads = [route.load or ordered(route.stops)]
    for number, stop in enumerate(route.stops, 1):
        if stop.reload:
            loads.append(stop.load or ordered(route.stops[number:]))
        else:
            changes = zip_longest(loads[-1], stop.quantity or (), stop.pickup or (), fillvalue=0.0)
            loads.append(tuple(round(held - less + more, 9) + 0.0 for held, less, more in changes))
    return loads


def _without_stock(route: Route) -> Route:
    """Return a route whose trips leave empty."""
    stops = tuple(stop.model_copy(update={"load": None}) if stop.reload else stop for stop in route.stops)
    return route.model_copy(update={"load": None, "stops": stops})


def _breaks(route: Route, vehicle: Vehicle, risks: Sequence[Risk]) -> tuple[TakenBreak, ...]:
    """Return a route's breaks. One whose start is not stored begins as soon as it may."""
    breaks = []
    for rest in route.breaks:
        if rest.number >= len(vehicle.breaks):
            continue
        rule = vehicle.breaks[rest.number]
        left = route.stops[rest.leg - 1].leave if rest.leg else (route.depart,) * 4
        a, b, c, d = rest.start or (max(time, rule.window[0]) for time in left)
        late = any((it.kind, it.stop, it.limit) == ("break", rest.leg, rule.window[1]) for it in risks)
        terms = {"duration": rule.duration, "window": rule.window, "late": late}
        breaks.append(TakenBreak(**{**vars(rest), **terms, "start": (a, b, c, d)}))
    return tuple(breaks)


def _role(stop: Stop, customer: Customer | None) -> Role:
    if stop.fetch_from:
        return "fetch"
    return "far end" if stop.drop and customer and customer.to else ""


class _Finder:
    """Finds what the records of a plan refer to, in the instance and among the customers on the books."""

    def __init__(self, instance: Instance, outlook: Outlook, pinned: Collection[str], ranges: Ranges) -> None:
        self._instance, self._pinned, self._ranges = instance, pinned, ranges
        self._plan, self._customers = outlook.view.plan, outlook.view.customers
        self._fleet = outlook.view.fleet or instance.fleet()
        self._bases = {site.id: site for site in (*instance.points, *instance.depots, instance.depot)}
        self._risks = outlook.risks
        self._risks_of: dict[str | None, list[Risk]] = defaultdict(list)
        for risk in outlook.risks:
            self._risks_of[risk.vehicle].append(risk)

    def base(self, site: Site) -> SiteView:
        return SiteView(id=site.id, name=site.name or site.id, **self._details(site))

    def route(self, route: Route) -> RouteView:
        if self._only_collects:
            route = _without_stock(route)
        vehicle = self._fleet.get(route.vehicle) or Vehicle(id=route.vehicle)
        start = self._bases.get(vehicle.start or "", self._instance.depot)
        end = None if vehicle.open or route.broken_down else self._end(vehicle)
        loads, stops = _aboard(route), []
        calls, drops = Counter[str](), Counter[str]()
        for index, stop in enumerate(route.stops):
            if not stop.passing or stop.state == "failed":  # A mere pass is no call.
                calls[stop.id] += 1
                drops[stop.id] += stop.drop
            visit = drops[stop.id] if stop.drop else calls[stop.id]
            stops.append(self._stop(route, index, max(1, visit), loads[index + 1]))
        reported = [number for number, stop in enumerate(route.stops, 1) if stop.reported is not None]
        breaks = _breaks(route, vehicle, self._risks_of[route.vehicle])
        loading = start.service[3] if isinstance(start, Depot) else 0
        hour = 3600 / SECONDS[self._instance.time_unit]
        return RouteView(
            **{**vars(route), "stops": tuple(stops), "breaks": breaks},
            start=self.base(start),
            end=self.base(end) if end else None,
            end_visit=1 + calls[end.id] if end else 1,
            open=vehicle.open,
            capacity=vehicle.capacity,
            aboard=loads[0],
            loading=route.depart - loading if loading else None,
            due=self._trip_due(route.stops),
            hours=None if route.duration is None else route.duration / hour,
            done=max(reported, default=0),
            risks=self._kinds(route.vehicle, None, len(route.stops)),
        )

    def unserved(self, left: Unserved) -> UnservedView:
        customer = self._customers.get(left.id)
        terms: dict[str, Any] = {}
        if customer:
            terms = self._terms(customer, "")
            terms |= {"quantity": customer.demand or (), "pickup": customer.pickup or ()}
        return UnservedView(
            **vars(left),
            **self._details(customer),
            **terms,
            name=self._name(left.id),
            risks=tuple(dict.fromkeys(risk.kind for risk in self._risks if risk.customer == left.id)),
        )

    def risk(self, risk: Risk) -> RiskView:
        customer = self._customers.get(risk.customer or "")
        name = self._name(risk.customer) if risk.customer else None
        words = risk_words(risk, self._instance.clock, name)
        return RiskView(**vars(risk), name=name, phone=customer.phone if customer else None, words=words)

    def _stop(self, route: Route, index: int, visit: int, aboard: Load) -> StopView:
        stop = route.stops[index]
        customer = None if stop.reload else self._customers.get(stop.id)
        role, site, name = _role(stop, customer), self._site(stop, customer), self._name(stop.id)
        details = self._details(site)
        if role == "fetch":
            name = f"Goods for {name}, from {stop.fetch_from}"
            details |= {"phone": None, "note": None}  # They belong to whoever lives where the vehicle stands.
        elif role == "far end":
            name = site.name if site and site.name else f"{name}, far end"
        terms: dict[str, Any] = {}
        if stop.reload:
            terms["due"] = self._trip_due(route.stops[:index])
        elif customer and role != "fetch" and not stop.passing:
            terms = self._terms(customer, role)
        return StopView(
            **vars(stop),
            **details,
            **terms,
            name=name,
            role=role,
            visit=visit,
            likely=self._ranges.get((route.vehicle, index)),
            aboard=aboard,
            pinned=stop.id in self._pinned,
            risks=tuple(kind for kind in self._kinds(route.vehicle, index) if kind != "break"),
        )

    def _terms(self, customer: Customer, role: Role) -> dict[str, Any]:
        """Return the times that hold at a customer's door, or at the far end of its shipment."""
        door: Doorstep = customer.to if role and customer.to else customer
        windows = self._instance.windows_of(door) if door.window or door.windows else ()
        if role:
            return {"windows": windows}
        return {
            "windows": windows,
            "release": customer.release,
            "due": customer.due,
            "promised": customer.promised,
        }

    def _kinds(self, vehicle: str, *stops: int | None) -> tuple[RiskKind, ...]:
        return tuple(dict.fromkeys(risk.kind for risk in self._risks_of[vehicle] if risk.stop in stops))

    def _trip_due(self, before: Sequence[Stop]) -> float | None:
        """Return when the trip that ends after these stops must be in. Most have no such time."""
        trip = takewhile(lambda stop: not stop.reload, reversed(before))
        customers = (self._customers.get(stop.id) for stop in trip if not stop.passing)
        return min((it.due for it in customers if it and it.due is not None), default=None)

    def _name(self, id_: str) -> str:
        site = self._customers.get(id_) or self._bases.get(id_) or self._first_customers.get(id_)
        return site.name if site and site.name else id_

    def _details(self, site: Position | None) -> dict[str, Any]:
        if site is None:
            return {}
        point = site.point or self._points.get(self._instance.place_of(site))
        return {"site": site, "point": point, "address": site.address, "phone": site.phone, "note": site.note}

    def _site(self, stop: Stop, customer: Customer | None) -> Position | None:
        """Return where a stop is. A pass may be where its customer no longer is."""
        if stop.reload:
            return self._bases.get(stop.id)
        door = customer.to if customer and customer.to and stop.drop else customer
        if stop.place is None:
            return door
        if door and not stop.fetch_from and self._instance.place_of(door) == stop.place:
            return door
        return self._at(stop.place)

    def _end(self, vehicle: Vehicle) -> Site | None:
        named = vehicle.end or vehicle.start or self._instance.depot.end_place or ""
        return self._bases.get(named) or self._at(self._instance.end())

    def _at(self, place: Place) -> Site | None:
        known = self._sites_by_place.get(place)
        if known:
            return known
        if isinstance(place, str):
            return Site(id=place, place=place)
        axes = ("x", "y") if self._instance.depot.lat is None else ("lat", "lon")
        return Site.model_validate({"id": "point", **dict(zip(axes, place, strict=True))})

    @cached_property
    def _only_collects(self) -> bool:
        """Whether the firm has no goods with which to fill the room that a plan leaves for pooled ones."""
        customers = (*self._customers.values(), *self._instance.customers)
        return not any(any(customer.demand or ()) for customer in customers)

    @cached_property
    def _first_customers(self) -> dict[str, Customer]:
        return {customer.id: customer for customer in self._instance.customers}

    @cached_property
    def _sites_by_place(self) -> dict[Place, Site]:
        """A site at each place. A depot comes before any other."""
        instance = self._instance
        sites = (instance.depot, *instance.depots, *instance.points, *instance.customers)
        return {instance.place_of(site): site for site in reversed(sites)}

    @cached_property
    def _points(self) -> dict[Place, Pair]:
        sites = (*self._customers.values(), *self._instance.customers, *self._bases.values())
        return {self._instance.place_of(site): site.point for site in sites if site.point}
