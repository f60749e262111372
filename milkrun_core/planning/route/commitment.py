"""What each vehicle is committed to at a moment, which is where its further stops begin."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from milkrun_core.model.instance import Customer
from milkrun_core.model.values import Place
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.schedule import Call, Kind, Load, Visit, exceeds, trips_of
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.travel.roads import Leg


class Commitment(NamedTuple):
    """One vehicle at `now`. In the planned corner it is free from `ready`, at `place`."""

    vehicle: str
    now: float
    place: Place
    ready: float
    depart: float | None = None
    """When it left, if it has."""
    committed: tuple[Visit, ...] = ()
    released: Visit | None = None
    """The stop that it is heading to or waiting at, if what it does there is open again."""
    finished: bool = False
    """Its return is committed, or it has broken down."""
    ahead: tuple[Call, ...] = ()
    """What it means to do after the committed stops."""
    cargo: Mapping[str, Load] | None = None
    """With dedicated goods, what it loaded for each customer of its present trip, once loading has begun."""
    loads: tuple[Load, ...] = ()
    """The load of each trip whose loading has begun."""
    loaded_at: float | None = None
    """When loading began for its present trip, if it has."""
    homeward: bool = False
    """Its return is committed, but it may go out again. `released` is the reload that the return would be."""
    held_until: float = 0.0
    """A delay keeps it from beginning the `released` reload before then."""

    @property
    def reloading(self) -> bool:
        """Whether it is bound for a reload that has not begun. Its present trip ends there in any case."""
        return self.released is not None and self.released.kind is Kind.RELOAD

    @property
    def trip_number(self) -> int:
        """The number of its present trip, counted from 0."""
        return sum(visit.kind is Kind.RELOAD for visit in self.committed)

    @property
    def trips_made(self) -> int:
        """How many trips have a committed customer, and so count towards the vehicle's `trips`."""
        return sum(any(self.committed[at].window for at in trip) for trip in trips_of(self.committed))

    def loaded_without(self, customer: Customer) -> bool:
        """Whether its present trip was loaded before the `release` of a customer who is not on that trip."""
        if self.loaded_at is None or not exceeds(customer.release or 0.0, max(0.0, self.loaded_at)):
            return False
        return all(call.id != customer.id for call in self.ahead[: trips_of(self.ahead)[0].stop])

    @property
    def legs(self) -> list[Leg]:
        """The legs that it has driven, or has set off on."""
        return [visit.leg for visit in (*self.committed, *([self.released] if self.released else []))]

    @property
    def trip(self) -> list[Visit]:
        """The committed stops of its present trip."""
        return list(self.committed[trips_of(self.committed)[-1].start :])


@dataclass(frozen=True)
class FrozenDay:
    """A day at the moment `now`, with each vehicle's commitment."""

    day: Day
    now: float
    commitments: Mapping[str, Commitment]

    @property
    def setup(self) -> Setup:
        """The day's setup."""
        return self.day.setup

    def delivered(self, customer: str) -> bool:
        """Whether a committed visit serves the customer."""
        return any(v.id == customer and v.window for one in self.commitments.values() for v in one.committed)


def at_start(day: Day, vehicle: str, now: float = 0.0) -> Commitment:
    """A vehicle that has not left yet, and may still be given any route."""
    schedule, base = day.schedules.get(vehicle), day.setup.base(vehicle)
    ready = max(now, day.setup.shift(vehicle)[0]) + base.loading
    return Commitment(
        vehicle,
        now,
        base.start,
        max(min(ready, schedule.depart) if schedule else ready, day.held.get(vehicle, 0.0)),
        finished=vehicle in day.broken,
        ahead=schedule.calls if schedule else (),
        loads=(day.loads[vehicle],) if day.loads.get(vehicle) else (),
    )
