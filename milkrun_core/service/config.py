"""How the service is set up, and the limits on what it accepts. `docs/service.md` states both."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from milkrun_core.files.events import Given, parse_event
from milkrun_core.model.errors import InputError, shown
from milkrun_core.model.instance import Customer, Instance, Vehicle
from milkrun_core.planning.cycle import check_timing
from milkrun_core.planning.options import Options

INSTANCE_BYTES = 50_000_000
EVENT_BYTES = 100_000
STOPS = 5_000
VEHICLES = 1_000
SECONDS = 300
PLANS_AT_ONCE = 32
SHORTEST_PERIOD = 0.001
"""In the instance's own unit. The clock must be able to count the cycles."""

VROOM_PATHS = ("/vroom/v0", "/optimization")
"""Where VROOM's requests are always taken, besides `/`. openrouteservice's clients send them there."""
VROOM_SNAP = 35_000
"""The metres that VROOM lets a point lie from a road."""


@dataclass(frozen=True)
class Config:
    """`search` holds the planning options that apply where a request gives none."""

    data: Path
    token: str | None = None
    osrm: str | None = None
    tiles: str | None = None
    tiles_credit: str = ""
    currency: str = ""
    timezone: str | None = None
    search: Options = field(default_factory=Options)
    vroom_hosts: tuple[str, ...] = ()
    vroom_origins: tuple[str, ...] = ()
    vroom_paths: tuple[str, ...] = ()
    osrm_for: tuple[tuple[str, str], ...] = ()
    """Profiles of VROOM's vehicles, each with the address of its server."""
    max_snap: float = VROOM_SNAP
    roads_only: bool = False


class Refused(InputError):
    """A request that is well formed but cannot be served. `status` is its HTTP status."""

    def __init__(self, status: int, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy=remedy)
        self.status = status


def check_counts(stops: int, vehicles: float, seconds: float = 0) -> None:
    """Refuse too many stops or vehicles, or too many seconds for deciding an instance's own events."""
    sizes = (
        (stops, STOPS, "stops"),
        (vehicles, VEHICLES, "vehicles"),
        (seconds, SECONDS, "seconds for events"),
    )
    for count, limit, what in sizes:
        if count > limit:
            raise Refused(413, f"there are more {what} than the limit of {limit:,}", "Split the work")


def check_size(instance: Instance, seconds_an_event: float = 0) -> None:
    """Refuse an instance that is too large. A shipment is two stops, and a further depot or point is one."""
    stops = sum(1 + (customer.to is not None) for customer in instance.customers)
    stops += len(instance.depots) + len(instance.points)
    check_counts(stops, instance.fleet_size(), len(instance.events) * seconds_an_event)
    check_growth(instance, instance.events, stops, instance.fleet_size())
    if instance.period < SHORTEST_PERIOD:
        cause = f"{shown(instance.period)} is less than the limit of {SHORTEST_PERIOD}"
        raise InputError(cause, place="period", remedy="Give the length of one cycle")


def check_growth(instance: Instance, events: Iterable[Given], stops: int, vehicles: int) -> None:
    """Refuse events that bring too many customers or vehicles, on top of those that there are."""
    added_stops = added_vehicles = 0
    for event in events:
        for _, value in parse_event(instance, event):
            if isinstance(value, Customer):
                added_stops += 1 + (value.to is not None)
            elif isinstance(value, Vehicle):
                check_timing(instance, [value])
                added_vehicles += 1 if value.count is None else value.count
    if added_stops:
        check_counts(stops + added_stops, 0)
    if added_vehicles:
        check_counts(0, vehicles + added_vehicles)
