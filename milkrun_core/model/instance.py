"""The instance: a depot, a fleet, customers, travel times and events, with all files resolved."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from milkrun_core.model.clock import DAY, Clock, clock_seconds
from milkrun_core.model.values import (
    Amount,
    FileModel,
    Fuzzy,
    Id,
    Load,
    Matrix,
    Number,
    Place,
    Positive,
    Time,
    Window,
)

Latitude = Annotated[Number, Field(ge=-90, le=90)]
Longitude = Annotated[Number, Field(ge=-180, le=180)]


class Site(FileModel):
    """Something that stands somewhere. With matrices, coordinates only draw the map."""

    id: Id
    name: Id | None = None
    place: Id | None = None
    x: Number | None = None
    y: Number | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None

    @property
    def point(self) -> tuple[float, float] | None:
        """(x, y) or (lat, lon), if it has either."""
        if self.x is not None and self.y is not None:
            return self.x, self.y
        if self.lat is not None and self.lon is not None:
            return self.lat, self.lon
        return None


class Depot(Site):
    """Where vehicles load, for `service`, at the start of each cycle."""

    service: Fuzzy = (0, 0, 0, 0)
    end_place: Id | None = None


class Customer(Site):
    """An order that repeats every cycle."""

    demand: Load = ()
    service: Fuzzy = (0, 0, 0, 0)
    window: Window | None = None
    windows: Annotated[tuple[Window, ...], Field(min_length=1)] | None = None
    priority: Positive = 1
    split: Positive | None = None


class Vehicle(FileModel):
    """A vehicle, or `count` numbered copies of it."""

    id: Id
    count: Annotated[int, Field(ge=0, strict=True)] | None = None
    capacity: Load | None = None
    shift: Window | None = None
    fixed_cost: Amount = 0


class Travel(FileModel):
    """Travel times: from the matrices if `typical` is given, else from coordinates."""

    speed: Positive = 1
    detour: Positive = 1
    spread: tuple[Amount, Amount] = (1, 1)
    places: tuple[Id, ...] | None = None
    typical: Matrix | None = None
    low: Matrix | None = None
    high: Matrix | None = None
    distance: Matrix | None = None


class Event(FileModel):
    """An event as stored. Its other keys belong to the disturbance plugin named by `kind`."""

    model_config = ConfigDict(extra="allow")

    at: Time
    kind: str


class Instance(FileModel):
    """Everything that a plan is made from. `notes` say what a reader assumed or corrected."""

    format: Literal[1] = 1
    name: Id = "instance"
    period: Positive
    time_unit: Literal["s", "min", "h"] = "s"
    cycle_start: str | None = None
    window_rule: Literal["finish", "start"] = "finish"
    goods: Literal["pooled", "dedicated"] = "pooled"
    alpha: Annotated[Amount, Field(le=1)] = 0
    move_penalty: Amount | None = None
    on_reject: Literal["drop", "keep"] = "drop"
    depot: Depot
    vehicles: tuple[Vehicle, ...]
    customers: tuple[Customer, ...] = ()
    travel: Travel = Field(default_factory=Travel)
    routes: dict[Id, tuple[Id, ...]] | None = None
    events: tuple[Event, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def clock(self) -> Clock:
        """Reads and shows this instance's times."""
        return Clock(
            self.time_unit, None if self.cycle_start is None else clock_seconds(self.cycle_start) % DAY
        )

    def fleet(self) -> dict[str, Vehicle]:
        """Every single vehicle by name: one with a `count` gives `van-1`, `van-2`..."""
        return {
            name: vehicle
            for vehicle in self.vehicles
            for name in (
                [vehicle.id]
                if vehicle.count is None
                else [f"{vehicle.id}-{n + 1}" for n in range(vehicle.count)]
            )
        }

    def place_names(self) -> tuple[str, ...]:
        """The rows of the matrices; none if travel comes from coordinates."""
        if self.travel.typical is None:
            return ()
        return self.travel.places or tuple(site.id for site in (self.depot, *self.customers))

    def place_of(self, site: Site) -> Place:
        """Where `site` stands, for the purpose of travel."""
        point = site.point if self.travel.typical is None else None
        return point or site.place or site.id

    def windows_of(self, customer: Customer) -> tuple[tuple[float, float], ...]:
        """A customer's windows, earliest first; the whole period if it names none."""
        return tuple(sorted(customer.windows or [customer.window or (0.0, self.period)]))
