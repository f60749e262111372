"""How the service is set up, and the limits on what it accepts. `docs/service.md` states both."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.planning.options import Options

INSTANCE_BYTES = 50_000_000
EVENT_BYTES = 100_000
STOPS = 5_000
VEHICLES = 1_000
SECONDS = 300
PLANS_AT_ONCE = 32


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
    for size, limit, what in sizes:
        if size > limit:
            raise Refused(413, f"{size:,.0f} {what} are more than the limit of {limit:,}", "Split the work")


def check_size(instance: Instance, seconds_an_event: float = 0) -> None:
    """Refuse an instance that is too large. A shipment is two stops, and a further depot or point is one."""
    stops = sum(1 + (customer.to is not None) for customer in instance.customers)
    stops += len(instance.depots) + len(instance.points)
    check_counts(stops, instance.fleet_size(), len(instance.events) * seconds_an_event)
