"""What no event changes (`World`), and what events do change (`Day`)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from milkrun_core.model.instance import Customer, Instance
from milkrun_core.model.values import Corners
from milkrun_core.planning.lift import Envelope
from milkrun_core.planning.roads import Roads
from milkrun_core.planning.ticks import TickTable
from milkrun_core.planning.tour import PLANNED, Tour
from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.registry import registry

Load = tuple[float, ...]
Tours = Mapping[str, Tour]


class World:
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

    def empty_day(self) -> Day:
        """The instance's customers, and no routes yet."""
        instance, roads = self.instance, Roads(self.instance)
        places = [self.depot, self.end, *(instance.place_of(customer) for customer in instance.customers)]
        table = TickTable(roads, self._planned_cells, instance.period, places)
        return Day(
            {customer.id: customer for customer in instance.customers}, {}, {}, roads, table, instance.divert
        )

    def _planned_cells(self, corners: Any) -> Any:
        with blaming("arithmetic", self.arithmetic.name):
            return self.arithmetic.planned(corners, self.instance.alpha)


@dataclass(frozen=True)
class Day:
    """A cycle's plan in force, with the terms and the facts that it answers to."""

    book: Mapping[str, Customer]
    tours: Tours
    unserved: Mapping[str, str]
    """The reason for each customer on the books who is left out."""
    roads: Roads
    table: TickTable
    divert: bool = False
    """A vehicle that is only waiting for a window may leave that stop, and come back later."""
    held: Mapping[str, float] = field(default_factory=dict)
    """Vehicles delayed at the depot, and when they can leave."""
    broken: frozenset[str] = frozenset()
    promised: frozenset[str] = frozenset()
    """The orders that stood accepted when any fact struck."""
    cargo: Mapping[str, Mapping[str, Load]] = field(default_factory=dict)
    """With dedicated goods, what each loaded vehicle held when a fact last struck."""
    loads: Mapping[str, Load] = field(default_factory=dict)
    """With dedicated goods, the load of each vehicle that has begun loading. It never changes after that."""
    overdue: Mapping[tuple[str, tuple[float, float]], float] = field(default_factory=dict)
    """How late the plan in force already is for a customer's window. New routes may be as late, no later."""
    overtime: Mapping[str, float] = field(default_factory=dict)
    """The same for each vehicle's return."""
    pinned: Mapping[str, str] = field(default_factory=dict)
    """The one vehicle that may serve each customer whom the dispatcher has pinned."""

    @property
    def cost(self) -> float:
        """The cost of all routes, whatever order they came to be in."""
        return sum(sorted(tour.cost for tour in self.tours.values()))

    @property
    def served(self) -> set[str]:
        """The accepted orders."""
        return self.book.keys() - self.unserved.keys()


def total(loads: list[Load], dimensions: int) -> Load:
    """The sum of some loads in each dimension."""
    return tuple(sum(load[d] for load in loads if d < len(load)) + 0.0 for d in range(dimensions))


def load_of(world: World, day: Day, vehicle: str) -> Load | None:
    """What a vehicle leaves with: all that it holds if goods are pooled (14), else what was ordered."""
    capacity = world.fleet[vehicle].capacity
    if capacity is None or vehicle not in day.tours:
        return None
    if world.instance.goods == "pooled":
        return capacity
    return day.loads.get(vehicle) or total(list(cargo_of(day.tours[vehicle]).values()), len(capacity))


def cargo_of(tour: Tour | None) -> dict[str, Load]:
    """What a tour brings to each customer."""
    goods: dict[str, Load] = {}
    for visit in tour.visits if tour else ():
        if visit.window:
            known = goods.get(visit.id)
            goods[visit.id] = total([known, visit.quantity], len(known)) if known else visit.quantity
    return goods
