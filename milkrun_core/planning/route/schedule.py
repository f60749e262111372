"""A route with what each step takes, from which any arithmetic can work out its times."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from itertools import pairwise
from typing import Any, Generic, NamedTuple, TypeVar

from milkrun_core.model.instance import RuleKeys
from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.travel.roads import NO_TIME as NO_TIME
from milkrun_core.planning.travel.roads import Leg

N = TypeVar("N")
Load = tuple[float, ...]

Bounds = tuple[float, ...]
"""A time's four OFN corners and then its planned corner. Under `slow_legs: n` the planned corners with
0 to n - 1 slow legs follow."""
EARLIEST, TYPICAL, LATEST, PLANNED = 0, 2, 3, 4


def exceeds(value: float, limit: float) -> bool:
    """Whether `value` is over `limit` by more than floating point can explain."""
    return value - limit > 1e-6 + 1e-14 * abs(limit)


def plus(a: Corners, b: Corners) -> Corners:
    """Two durations added corner by corner, whatever the arithmetic."""
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]


def total(loads: Iterable[Load], dimensions: int) -> Load:
    """The sum of some loads in each dimension."""
    listed = list(loads)
    return tuple(sum(load[d] for load in listed if d < len(load)) + 0.0 for d in range(dimensions))


class Kind(Enum):
    """What a vehicle does at a stop. A shipment has two stops, one to `COLLECT` it and one to `DROP` it."""

    SERVE = "serve"
    COLLECT = "collect"
    DROP = "drop"
    RELOAD = "reload"
    PASS = "pass"


class Call(NamedTuple):
    """An intention to stop: to unload `quantity` and load `pickup`, to reload, or only to pass a place."""

    id: str
    quantity: Load = ()
    pickup: Load = ()
    kind: Kind = Kind.SERVE
    passing: Place | None = None
    window: tuple[float, float] | None = None
    """The window that a stored mission has already chosen."""
    source: str | None = None
    """The broken-down vehicle from which the stop fetches goods."""
    not_before: float = 0.0
    """The vehicle waits until then, although the window may be open."""

    @classmethod
    def past(cls, who: str, place: Place) -> Call:
        """The intention to drive by a place without serving there."""
        return cls(who, kind=Kind.PASS, passing=place)

    @property
    def serves(self) -> bool:
        """Whether it is a customer's stop, and so neither a reload nor a pass."""
        return self.kind not in (Kind.RELOAD, Kind.PASS)

    @property
    def needs_goods(self) -> bool:
        """Whether its trip must be loaded for it. That is so for every stop but one that only collects."""
        return self.kind is Kind.SERVE and (any(self.quantity) or not self.pickup)

    @property
    def share(self) -> Load:
        """The part of a split order that it moves, whether that is delivered or collected."""
        return self.pickup or self.quantity


class Report(NamedTuple):
    """What someone has said of one visit: when it ended, and why the customer was not served if so."""

    left: float
    arrived: float | None = None
    failure: str | None = None
    meant: Call | None = None
    """What a visit that failed was meant to do. The visit itself is a pass."""


class Visit(NamedTuple):
    """The leg to a place and what happens there. Only a customer's stop has a window."""

    call: Call
    place: Place
    leg: Leg
    not_before: float
    service: Corners = NO_TIME
    window: tuple[float, float] | None = None
    grace: float = 0.0
    """By how much the window may be overrun, at `late_cost` for each unit of time."""
    late_cost: float = 0.0
    due: float | None = None
    """When the trip that makes this visit must be over."""
    rules: RuleKeys | None = None
    """The customer's keys of the rules that plugins add."""
    done_by: float | None = None
    """A fact says that it was over by then."""
    left_at: float | None = None
    """A fact says exactly when it ended."""
    held: Corners | None = None
    """A delay between the end of the service and leaving."""
    rested: frozenset[int] = frozenset()
    """The breaks that the driver had by standing here, after what was then the return."""
    report: Report | None = None
    begun_by: float | None = None
    """A fact says that the service had begun by then."""
    promised_from: float | None = None
    """The vehicle waits until then, so as to keep a promise."""

    @property
    def id(self) -> str:
        """The id of the customer, or of a reload's depot."""
        return self.call.id

    @property
    def kind(self) -> Kind:
        """What the vehicle does there."""
        return self.call.kind

    @property
    def purpose(self) -> Call:
        """What the vehicle came to do, whether or not it succeeded."""
        return (self.report and self.report.meant) or self.call


class Times(NamedTuple, Generic[N]):
    """When a visit happens. `done` is the end of its service."""

    arrive: N
    wait: N
    start: N
    done: N
    leave: N


def trips_of(stops: Iterable[Call | Visit]) -> list[range]:
    """The positions of each trip's stops. A trip's `stop` is the number of the leg that ends it."""
    kinds = [stop.kind for stop in stops]
    if Kind.RELOAD not in kinds:
        return [range(len(kinds))]
    reloads = [index for index, kind in enumerate(kinds) if kind is Kind.RELOAD]
    return [range(first + 1, last) for first, last in pairwise([-1, *reloads, len(kinds)])]


class RouteCost(NamedTuple):
    """The parts of a route's cost."""

    distance: float
    vehicles: float
    hours: float
    lateness: float
    rules: float = 0.0


@dataclass(frozen=True)
class Schedule:
    """One vehicle's route, with the times that planning and freezing go by. Broken down, it has no `home`."""

    vehicle: str
    depart: float
    visits: tuple[Visit, ...]
    home: Leg | None
    times: tuple[Times[Bounds], ...]
    back: Bounds
    duration: float
    """From the start of loading to the return, in the planned corner."""
    price: RouteCost
    loads: tuple[Load, ...]
    """What each trip leaves with. There are none where the capacity is unlimited."""
    known_limits: dict[object, Any] = field(default_factory=dict, init=False, repr=False, compare=False)
    """What has been found about its limits, for each setup. Every event asks again about every route."""

    @cached_property
    def cost(self) -> float:
        """The route's own cost."""
        return sum(self.price)

    @cached_property
    def calls(self) -> tuple[Call, ...]:
        """The intentions of all its visits."""
        return tuple(visit.call for visit in self.visits)

    @cached_property
    def customers(self) -> frozenset[str]:
        """The ids of those whom it serves."""
        return frozenset(visit.id for visit in self.visits if visit.window)

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        """Leg i leads to visit i, and the last leg is the return."""
        return (*(visit.leg for visit in self.visits), *([self.home] if self.home else []))

    @cached_property
    def confirmed(self) -> int:
        """How many visits, counted from the first, are over by what has been reported."""
        return sum(visit.done_by is not None for visit in self.visits)

    @property
    def returned(self) -> float | None:
        """When the vehicle was back, if that has been reported."""
        return self.home.arrived if self.home else None

    def looks_like(self, other: Schedule | None) -> bool:
        """Whether a mission would show the two alike."""
        return other is self or (other is not None and self._outline() == other._outline())

    def _outline(self) -> object:
        stops = [(visit.call, visit.place, visit.window, visit.report) for visit in self.visits]
        rests = [[rest.number for rest in leg.rests] for leg in self.legs]
        return self.depart, self.cost, self.back, self.returned, stops, rests, self.times, self.loads


Schedules = Mapping[str, Schedule]


def with_durations(schedule: Schedule, change: Callable[[Corners], Corners]) -> Schedule:
    """The schedule with each duration and each factor changed. Its times are not worked out anew."""
    shared = {id(leg.paces): leg.paces for leg in schedule.legs}
    paces = {key: tuple((at, change(by)) for at, by in steps) for key, steps in shared.items()}

    def leg(whole: Leg) -> Leg:
        holdups = tuple((at, change(by)) for at, by in whole.holdups)
        return whole._replace(travel=change(whole.travel), paces=paces[id(whole.paces)], holdups=holdups)

    visits = tuple(one._replace(leg=leg(one.leg), service=change(one.service)) for one in schedule.visits)
    return replace(schedule, visits=visits, home=schedule.home and leg(schedule.home))


def goods_for(schedule: Schedule | None, trip: int) -> dict[str, Load]:
    """What one trip loads for each customer. A stop that only collects needs no goods."""
    calls, goods = schedule.calls if schedule else (), dict[str, Load]()
    stops = trips_of(calls)[trip]
    for call in calls[stops.start : stops.stop]:
        if call.needs_goods:
            goods[call.id] = total([goods.get(call.id, ()), call.quantity], len(call.quantity))
    return goods
