"""What each vehicle is committed to at a moment, which is where its further stops begin."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from milkrun_core.model.values import Place
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.schedule import (
    Call,
    Load,
    Visit,
)
from milkrun_core.planning.route.setup import Setup


@dataclass(frozen=True)
class Commitment:
    """One vehicle at `now`. It is free from `ready`, at `place`, in the corner planned for."""

    vehicle: str
    now: float
    place: Place
    ready: float
    depart: float | None = None
    """Set once it has left."""
    committed: tuple[Visit, ...] = ()
    released: Visit | None = None
    """The stop that it is heading to or waiting at, if its service is open again."""
    finished: bool = False
    """Its return is committed, or it has broken down."""
    ahead: tuple[Call, ...] = ()
    """What it means to do after `frozen`."""
    cargo: Mapping[str, Load] | None = None
    """With dedicated goods, all that it loaded, once loading has begun."""


@dataclass(frozen=True)
class FrozenDay:
    """A day at a moment."""

    setup: Setup
    day: Day
    now: float
    commitments: Mapping[str, Commitment]

    def delivered(self, customer: str) -> Visit | None:
        """A committed visit that serves the customer, if there is one."""
        committed = (visit for commitment in self.commitments.values() for visit in commitment.committed)
        return next((visit for visit in committed if visit.id == customer and visit.window), None)


def at_start(setup: Setup, day: Day, vehicle: str, now: float = 0.0) -> Commitment:
    """A vehicle that has not left yet, and may still be given any route."""
    schedule = day.schedules.get(vehicle)
    ready = max(now, setup.shift(vehicle)[0]) + setup.loading
    ready = max(min(ready, schedule.depart) if schedule else ready, day.held.get(vehicle, 0.0))
    return Commitment(
        vehicle,
        now,
        setup.depot,
        ready,
        finished=vehicle in day.broken,
        ahead=schedule.calls if schedule else (),
    )
