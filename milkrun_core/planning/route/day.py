"""A cycle's plan in force, with the orders and the facts that events change."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from milkrun_core.model.instance import Customer
from milkrun_core.planning.route.schedule import Load, Schedules, cargo_of, total
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.travel.roads import Roads
from milkrun_core.planning.travel.ticks import TickTable


@dataclass(frozen=True)
class Day:
    """A cycle's plan in force, with the terms and the facts that it answers to."""

    book: Mapping[str, Customer]
    schedules: Schedules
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
        return sum(sorted(schedule.cost for schedule in self.schedules.values()))

    @property
    def served(self) -> set[str]:
        """The accepted orders."""
        return self.book.keys() - self.unserved.keys()


def load_of(setup: Setup, day: Day, vehicle: str) -> Load | None:
    """What a vehicle leaves with: all that it holds if goods are pooled (14), else what was ordered."""
    capacity = setup.fleet[vehicle].capacity
    if capacity is None or vehicle not in day.schedules:
        return None
    if setup.instance.goods == "pooled":
        return capacity
    return day.loads.get(vehicle) or total(list(cargo_of(day.schedules[vehicle]).values()), len(capacity))


def empty_day(setup: Setup) -> Day:
    """The instance's customers, and no routes yet."""
    instance, roads = setup.instance, Roads(setup.instance)
    places = [setup.depot, setup.end, *(instance.place_of(customer) for customer in instance.customers)]
    table = TickTable(roads, setup.planned_cells, instance.period, places)
    return Day(
        {customer.id: customer for customer in instance.customers}, {}, {}, roads, table, instance.divert
    )
