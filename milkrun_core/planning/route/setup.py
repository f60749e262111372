"""The part of an instance that no event changes, with its defaults filled in."""

from __future__ import annotations

from typing import Any

from milkrun_core.model.instance import Customer, Instance
from milkrun_core.model.values import Corners
from milkrun_core.planning.route.schedule import PLANNED, Load
from milkrun_core.planning.route.walk import Envelope
from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.registry import registry


class Setup:
    """An instance, as one arithmetic sees it."""

    def __init__(self, instance: Instance, arithmetic: str = "ofn") -> None:
        self.instance = instance
        self.arithmetic = registry().arithmetic(arithmetic)
        self.envelope = Envelope(self.arithmetic, instance.alpha)
        self.clock = instance.clock
        self.fleet = instance.fleet()
        self.depot = instance.place_of(instance.depot)
        self.end = instance.end()
        self._planned: dict[Corners, float] = {}
        self.loading = self.planned(instance.depot.service)
        sizes = [len(vehicle.capacity or ()) for vehicle in instance.vehicles]
        self.dimensions = max(1, *sizes, *(len(customer.demand) for customer in instance.customers))

    def planned(self, duration: Corners) -> float:
        """The crisp duration to plan for."""
        if duration not in self._planned:
            self._planned[duration] = self.envelope.number(duration)[PLANNED]
        return self._planned[duration]

    def shift(self, vehicle: str) -> tuple[float, float]:
        """When a vehicle may begin to load, and when it must be back."""
        return self.fleet[vehicle].shift or (0.0, self.instance.period)

    def demand(self, customer: Customer) -> Load:
        """A customer's demand, with a figure for every dimension."""
        return customer.demand + (0.0,) * (self.dimensions - len(customer.demand))

    def planned_cells(self, corners: Any) -> Any:
        with blaming("arithmetic", self.arithmetic.name):
            return self.arithmetic.planned(corners, self.instance.alpha)
