"""The part of an instance that no event changes, with its defaults filled in."""

from __future__ import annotations

from copy import copy
from typing import Any, NamedTuple

from milkrun_core.model.instance import Customer, Depot, Doorstep, Instance, Vehicle
from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.route.envelope import Envelope
from milkrun_core.planning.route.schedule import NO_TIME, PLANNED, Call, Kind, Load, N, Times
from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.registry import registry


class Base(NamedTuple):
    """Where a vehicle starts, loads, reloads and ends. An open route has no end."""

    start: Place
    end: Place | None
    service: Corners
    loading: float
    """The planned corner of `service`, the loading at the start."""
    reload_at: tuple[str, ...]
    starts_parked: bool
    ends_parked: bool
    start_id: str
    end_ids: tuple[str, ...]
    """The names by which a report may mean the end."""


class Setup:
    """An instance, as one arithmetic sees it."""

    def __init__(self, instance: Instance, arithmetic: str = "ofn") -> None:
        self.instance = instance
        self.arithmetic = registry().arithmetic(arithmetic)
        self.envelope = Envelope(self.arithmetic, instance.alpha, instance.slow_legs)
        self.clock = instance.clock
        self.fleet = instance.fleet()
        self.depots = {depot.id: depot for depot in (instance.depot, *instance.depots)}
        self._planned: dict[Corners, float] = {}
        self._bases = {vehicle.id: self._base(vehicle) for vehicle in instance.vehicles}
        sizes = [len(vehicle.capacity or ()) for vehicle in instance.vehicles]
        sizes += [len(load) for one in instance.customers for load in (one.demand, one.pickup)]
        self.dimensions = max(1, *sizes)
        most = (instance.pickup_spread or (1.0, 1.0))[1]
        self.swell = self.planned((1.0, 1.0, 1.0, most)) if most > 1 else 1.0
        """How many times its stated size a pickup is planned for."""

    def _base(self, vehicle: Vehicle) -> Base:
        instance = self.instance
        sites = {**{point.id: point for point in instance.points}, **self.depots}
        start = sites[vehicle.start or instance.depot.id]
        end = None if vehicle.open else sites.get(vehicle.end or vehicle.start or "")
        service = start.service if isinstance(start, Depot) else NO_TIME
        end_ids = (end.id,) if end else (instance.depot.id, instance.depot.end_place or instance.depot.id)
        return Base(
            start=instance.place_of(start),
            end=None if vehicle.open else instance.place_of(end) if end else instance.end(),
            service=service,
            loading=self.planned(service),
            reload_at=vehicle.reload_at or (start.id if isinstance(start, Depot) else instance.depot.id,),
            starts_parked=getattr(start, "parking", False),
            ends_parked=getattr(end, "parking", False),
            start_id=start.id,
            end_ids=() if vehicle.open else end_ids,
        )

    def with_spare(self, vehicle: Vehicle) -> Setup:
        """The same setup with one more entry in the fleet."""
        setup = copy(self)
        setup.instance = self.instance.model_copy(update={"vehicles": (*self.instance.vehicles, vehicle)})
        setup.fleet, setup._bases = setup.instance.fleet(), self._bases | {vehicle.id: self._base(vehicle)}
        return setup

    def without_hours(self, spare: Vehicle) -> Setup:
        """The same setup, in which a spare has no time left to work."""
        idle = spare.model_copy(update={"shift": (0.0, 0.0)})
        vehicles = tuple(idle if one.id == spare.id else one for one in self.instance.vehicles)
        setup = copy(self)
        setup.instance = self.instance.model_copy(update={"vehicles": vehicles})
        setup.fleet = setup.instance.fleet()
        return setup

    def tracked(self) -> frozenset[str]:
        """The vehicles that the instance puts under `tracking: reported`."""
        default = self.instance.tracking
        return frozenset(name for name, one in self.fleet.items() if (one.tracking or default) == "reported")

    def timed(self, vehicle: str) -> bool:
        """Whether a vehicle's departure and breaks are chosen for its cost and its hours."""
        terms = self.fleet[vehicle]
        hours = terms.time_cost or terms.max_duration is not None or self.instance.balance
        return bool(hours or terms.breaks)

    def reloads(self, vehicle: str) -> bool:
        """Whether a vehicle's route may have a reload."""
        base = self.base(vehicle)
        return self.fleet[vehicle].trips > 1 or base.starts_parked or base.ends_parked

    def base(self, vehicle: str) -> Base:
        """Where a vehicle starts and ends."""
        return self._bases[self.fleet[vehicle].id]

    def shift(self, vehicle: str) -> tuple[float, float]:
        """When a vehicle may begin to load, and when it must be back."""
        return self.fleet[vehicle].shift or (0.0, self.instance.period)

    def rate(self, vehicle: str) -> float:
        """What the cost of a vehicle's legs is multiplied by."""
        rate = self.fleet[vehicle].distance_cost
        return 1.0 if rate is None else rate

    def planned(self, duration: Corners) -> float:
        """The crisp duration to plan for."""
        if duration not in self._planned:
            self._planned[duration] = self.envelope.number(duration)[PLANNED]
        return self._planned[duration]

    def planned_cells(self, corners: Any) -> Any:
        """The crisp durations to plan for, where each corner is an array."""
        with blaming("arithmetic", self.arithmetic.name):
            return self.arithmetic.planned(corners, self.instance.alpha)

    def service_within(self, doorstep: Doorstep) -> float:
        """How much of a service must be over by the close of its window (20)."""
        return self.planned(doorstep.service) if self.instance.window_rule == "finish" else 0.0

    def judged(self, times: Times[N]) -> N:
        """The time of a visit that its window's close is held against (20)."""
        return times.done if self.instance.window_rule == "finish" else times.start

    def padded(self, load: Load) -> Load:
        """A load with a figure for every dimension."""
        return load + (0.0,) * (self.dimensions - len(load))

    def calls(self, customer: Customer) -> list[Call]:
        """The stops that serve a whole order: one, or two for a shipment."""
        pickup = self.padded(customer.pickup) if any(customer.pickup) or customer.to else ()
        if customer.to is None:
            return [Call(customer.id, self.padded(customer.demand), pickup)]
        return [
            Call(customer.id, self.padded(()), pickup, Kind.COLLECT),
            Call(customer.id, pickup, (), Kind.DROP),
        ]

    def portion(self, customer: Customer, share: Load) -> Call:
        """The stop that delivers, or collects, a share of a split order."""
        return Call(customer.id, self.padded(()), share) if any(customer.pickup) else Call(customer.id, share)
