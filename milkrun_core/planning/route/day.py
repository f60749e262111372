"""A cycle's plan in force, with the orders and the facts that events change."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from milkrun_core.model.instance import Customer, Doorstep
from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.route.schedule import Call, Kind, Load, Schedules
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.travel.roads import Roads
from milkrun_core.planning.travel.ticks import TickTable

_ANY_TIME = (0.0, math.inf)


class Terms(NamedTuple):
    """The terms on which one stop is served."""

    service: Corners
    windows: tuple[tuple[float, float], ...]
    spans: list[tuple[float, float]]
    """For each window, the first and the last start of service that it allows, with any grace."""
    late_after: float
    """A service that starts after this time is late."""
    grace: float = 0.0
    late_cost: float = 0.0
    due: float | None = None
    promised_from: float = 0.0
    """While a promise binds the search, the service starts no sooner."""


class Failure(NamedTuple):
    """Why an order's stop has failed, in a sentence, and whether it may be tried again in this cycle."""

    words: str
    retry: bool


class Silence(NamedTuple):
    """Since when a tracked vehicle owes a report, and at which id. Its return has none."""

    since: float
    stop: str | None


class Holdup(NamedTuple):
    """A delay that was reported for a vehicle at the moment `at`."""

    at: float
    vehicle: str
    by: Corners


@dataclass(frozen=True)
class Day:
    """A cycle's plan in force, with the terms and the facts that it answers to."""

    setup: Setup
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
    resting: Mapping[str, float] = field(default_factory=dict)
    """Vehicles delayed at a depot between two trips, and when they can begin to load again."""
    holdups: tuple[Holdup, ...] = ()
    """The delays so far. A report that arrives late must not wipe out those that came after it."""
    tracked: frozenset[str] = frozenset()
    """The vehicles whose stops count as served only once they are reported."""
    silent: Mapping[str, Silence] = field(default_factory=dict)
    """The tracked vehicles that are overdue."""
    broken: frozenset[str] = frozenset()
    accepted: frozenset[str] = frozenset()
    """The orders that stood accepted when any fact struck."""
    dropped: frozenset[str] = frozenset()
    """The accepted orders that were left out because their own request could not be met."""
    cargo: Mapping[tuple[str, int], Mapping[str, Load]] = field(default_factory=dict)
    """With dedicated goods, what each vehicle held on its trip of that number when a fact last struck."""
    loads: Mapping[str, Load] = field(default_factory=dict)
    """The first load of each vehicle that has begun loading. It never changes after that."""
    overrun: Mapping[tuple[str, tuple[float, float] | str], float] = field(default_factory=dict)
    """How late the plan in force is for a customer's window or `due`. New routes may be as late, no later."""
    overtime: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """The same for each vehicle's `shift`, each `break 1`, and its limits such as `max_duration`."""
    fetched: Mapping[str, str] = field(default_factory=dict)
    """The broken-down vehicle from which each stranded order is to be fetched."""
    collected: Mapping[str, Load] = field(default_factory=dict)
    """What is to be fetched, for those of the `fetched` orders whose goods were on their way to a depot."""
    failed: Mapping[str, Failure] = field(default_factory=dict)
    """The orders that are unserved because their stop has failed."""
    cancelled: Mapping[str, Customer] = field(default_factory=dict)
    """The customers who have left the books in this cycle. A driver may still report a call there."""
    binding: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """During a search that keeps promises, when each of those services must start in the planned corner."""
    pinned: Mapping[str, str] = field(default_factory=dict)
    """The one vehicle that may serve each customer whom the dispatcher has pinned."""

    @property
    def cost(self) -> float:
        """The cost of the whole plan, in whatever order its routes came to be."""
        return sum(sorted(one.cost for one in self.schedules.values())) + self.skipped + self.balance

    @property
    def skipped(self) -> float:
        """The cost of the customers who are left out at their `skip_cost`."""
        return sum(self.book[who].skip_cost or 0.0 for who in sorted(self.unserved) if who in self.book)

    @property
    def balance(self) -> float:
        """The cost of the longest route."""
        return self.setup.instance.balance * max((one.duration for one in self.schedules.values()), default=0)

    @property
    def served(self) -> set[str]:
        """The accepted orders."""
        return self.book.keys() - self.unserved.keys()

    @cached_property
    def has_promises(self) -> bool:
        """Whether any customer has been told a range."""
        return any(customer.promised for customer in self.book.values())

    def called(self, who: str) -> str:
        """A customer as a sentence names it: `Mill (7)`, or by its id alone if it has no name."""
        customer = self.book.get(who) or self.cancelled.get(who)
        return f"{customer.name} ({who})" if customer and customer.name not in (None, who) else who

    def goes_to(self, who: str, place: Place) -> bool:
        """Whether some route calls at a customer or a depot, at that place."""
        return any(v.place == place and v.id == who for one in self.schedules.values() for v in one.visits)

    def roads_of(self, vehicle: str) -> Roads:
        """The roads of a vehicle's profile."""
        return self.roads.of(self.setup.fleet[vehicle].profile)

    def deadline(self, vehicle: str) -> float:
        """When a vehicle must be back: at the end of its shift, or as late as the plan in force has it."""
        return self.setup.shift(vehicle)[1] + self.overtime.get((vehicle, "shift"), 0.0)

    def limit(self, vehicle: str, key: str) -> float | None:
        """A vehicle's limit, such as `max_duration`, or as much more as the plan in force takes."""
        most: float | None = getattr(self.setup.fleet[vehicle], key)
        return None if most is None else most + self.overtime.get((vehicle, key), 0.0)

    def due(self, who: str) -> float | None:
        """When the trip that serves a customer must end, or as much later as the plan in force has it."""
        due = self.book[who].due
        return None if due is None else due + self.overrun.get((who, "due"), 0.0)

    def calls(self, who: str) -> list[Call]:
        """The stops that serve a whole order. A delivery from a broken-down vehicle has two."""
        calls = self.setup.calls(self.book[who])
        if who not in self.fetched:
            return calls
        if who in self.collected:
            return [Call(who, self.setup.padded(()), self.collected[who], source=self.fetched[who])]
        goods = calls[-1].quantity
        fetch = Call(who, self.setup.padded(()), goods, Kind.COLLECT, source=self.fetched[who])
        return [fetch, Call(who, goods, (), Kind.DROP)]

    def know(self, customer: Customer) -> None:
        """Make room for a customer's places in the caches of travel times."""
        for site in filter(None, (customer, customer.to)):
            self.roads.know(site)
            self.table.know(self.setup.instance.place_of(site))

    def place_of(self, call: Call) -> Place:
        """Where a call is made."""
        if call.passing is not None:
            return call.passing
        if call.source is not None:  # A broken-down vehicle is taken to stand at the last place that it left.
            stopped = self.schedules.get(call.source)
            return stopped.visits[-1].place if stopped else self.setup.base(call.source).start
        site = self.setup.depots[call.id] if call.kind is Kind.RELOAD else self._doorstep(call)
        return self.setup.instance.place_of(site)

    def service_of(self, call: Call) -> Corners:
        """How long a stop or a reload takes."""
        return (self.setup.depots[call.id] if call.kind is Kind.RELOAD else self._doorstep(call)).service

    def terms_of(self, call: Call) -> Terms:
        """The terms of a customer's stop. The far end of a shipment has no grace."""
        customer, doorstep = self.book[call.id], self._doorstep(call)
        windows, within = self.setup.instance.windows_of(doorstep), self.setup.service_within(doorstep)
        grace, late_cost = (customer.grace, customer.late_cost) if doorstep is customer else (0.0, 0.0)
        first, last = self.binding.get(call.id, _ANY_TIME) if doorstep is customer else _ANY_TIME
        spans = []
        for window in windows:
            overrun = max(self.overrun.get((call.id, window), 0.0), grace if window == windows[-1] else 0.0)
            spans.append((max(window[0], first), min(window[1] + overrun - within, last)))
        late_after = max(close for _, close in windows) - within
        return Terms(doorstep.service, windows, spans, late_after, grace, late_cost, customer.due, first)

    def at_own_door(self, call: Call) -> bool:
        """Whether a stop is at the customer's own place, which is the one that a promise is about."""
        return call.serves and self._doorstep(call) is self.book[call.id]

    def _doorstep(self, call: Call) -> Doorstep:
        customer = self.book[call.id]
        if call.source is not None:
            return Doorstep(service=customer.service)
        return customer.to if call.kind is Kind.DROP and customer.to else customer


def empty_day(setup: Setup) -> Day:
    """The instance's customers, and no routes yet."""
    instance, roads = setup.instance, Roads(setup.instance)
    places = [place for name in setup.fleet for place in setup.base(name)[:2] if place is not None]
    sites = [*setup.depots.values(), *instance.customers, *(one.to for one in instance.customers if one.to)]
    table = TickTable(roads, setup.planned_cells, instance.period, [*places, *map(instance.place_of, sites)])
    book = {one.id: one for one in instance.customers}
    return Day(setup, book, {}, {}, roads, table, instance.divert, tracked=setup.tracked())
