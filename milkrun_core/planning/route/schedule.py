"""A route inside the core: what each step takes, from which any arithmetic can work out the times."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.travel.roads import Leg

N = TypeVar("N")

Five = tuple[float, float, float, float, float]
"""A time's four OFN corners, then the corner planned for."""
EARLIEST, LATEST, PLANNED = 0, 3, 4
NO_TIME: Corners = (0.0, 0.0, 0.0, 0.0)


def exceeds(value: float, limit: float) -> bool:
    """Whether `value` is over `limit` by more than floating point can explain."""
    return value - limit > 1e-6 + 1e-14 * abs(limit)


class Call(NamedTuple):
    """An intention to deliver `quantity` to a customer, or, with `passing`, only to pass that place."""

    id: str
    quantity: tuple[float, ...] = ()
    passing: Place | None = None
    window: tuple[float, float] | None = None
    """Where a stored mission has already chosen one."""


class Visit(NamedTuple):
    """The leg to a place and what happens there. A pass has no window and no service."""

    id: str
    place: Place
    leg: Leg
    not_before: float
    service: Corners = NO_TIME
    window: tuple[float, float] | None = None
    quantity: tuple[float, ...] = ()
    done_by: float | None = None
    """A fact says that it was over by then."""
    left_at: float | None = None
    """A fact says exactly when it ended."""
    held: Corners | None = None
    """A delay between the end of the service and leaving."""

    @property
    def call(self) -> Call:
        """The intention that this visit carries out."""
        return Call(self.id, self.quantity) if self.window else Call(self.id, passing=self.place)


class Times(NamedTuple, Generic[N]):
    """When a visit happens. `done` is the end of its service."""

    arrive: N
    wait: N
    start: N
    done: N
    leave: N


@dataclass(frozen=True)
class Schedule:
    """One vehicle's cycle, with the times that planning and freezing go by. Broken down, it has no `home`."""

    vehicle: str
    depart: float
    visits: tuple[Visit, ...]
    home: Leg | None
    times: tuple[Times[Five], ...]
    back: Five
    cost: float

    @cached_property
    def calls(self) -> tuple[Call, ...]:
        """The intentions of all its visits."""
        return tuple(visit.call for visit in self.visits)

    def looks_like(self, other: Schedule | None) -> bool:
        """Whether a mission would show the two alike."""
        return other is self or (other is not None and self._outline() == other._outline())

    def _outline(self) -> object:
        stops = [(visit.id, visit.place, visit.window, visit.quantity) for visit in self.visits]
        return self.depart, self.cost, self.back, self.home is None, stops, self.times


Load = tuple[float, ...]
Schedules = Mapping[str, Schedule]


def total(loads: list[Load], dimensions: int) -> Load:
    """The sum of some loads in each dimension."""
    return tuple(sum(load[d] for load in loads if d < len(load)) + 0.0 for d in range(dimensions))


def cargo_of(schedule: Schedule | None) -> dict[str, Load]:
    """What a schedule brings to each customer."""
    goods: dict[str, Load] = {}
    for visit in schedule.visits if schedule else ():
        if visit.window:
            known = goods.get(visit.id)
            goods[visit.id] = total([known, visit.quantity], len(known)) if known else visit.quantity
    return goods
