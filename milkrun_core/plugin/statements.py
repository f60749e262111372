"""What a fact says about the fleet, as values that the core can check, apply and keep."""

from __future__ import annotations

from typing import NamedTuple

from milkrun_core.model.instance import Vehicle
from milkrun_core.model.values import Corners


class StopName(NamedTuple):
    """One of a vehicle's calls: at which id, at which end of a shipment, and the how-manieth there."""

    id: str
    drop: bool = False
    visit: int | None = None
    """Calls are counted from 1, and 0 is the vehicle's start. None leaves the choice to the core."""


class Delayed(NamedTuple):
    """The vehicle loses some time, on its way to the stop `before` if that is known."""

    vehicle: str
    by: Corners
    before: StopName | None = None


class Halted(NamedTuple):
    """The vehicle goes no further. `after` is the last stop that it made, if that is known."""

    vehicle: str
    after: StopName | None = None


class Left(NamedTuple):
    """The vehicle is leaving a stop. It has served there, unless there is a `failure`."""

    vehicle: str
    stop: StopName
    arrived: float | None = None
    failure: str | None = None
    retry: tuple[float, float] | None = None


class Tracked(NamedTuple):
    """From now on the vehicle reports each stop, so none is presumed served."""

    vehicle: str


class Slowed(NamedTuple):
    """Travel takes `factor` times the normal time."""

    factor: float
    places: tuple[str, ...] | None = None


class Closed(NamedTuple):
    """The ways between some places are shut."""

    places: tuple[str, ...]
    until: float


class Added(NamedTuple):
    """A spare joins the fleet."""

    spare: Vehicle


class Promised(NamedTuple):
    """Customers have been told when their service will start. None stands for all of them."""

    customers: tuple[str, ...] | None = None
    step: float | None = None


class Retracted(NamedTuple):
    """The fact with this id was a mistake."""

    event: str


AboutVehicle = Delayed | Halted | Left | Tracked
Statement = AboutVehicle | Slowed | Closed | Added | Promised | Retracted
