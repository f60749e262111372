"""The instance: a depot, a fleet, customers, travel times and events, with all files resolved."""

from __future__ import annotations

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from milkrun_core.model.chance import Chance, LengthFactor, OwnLeg, Share
from milkrun_core.model.clock import DAY, Clock, clock_seconds, known_zone
from milkrun_core.model.errors import shown
from milkrun_core.model.units import LengthUnit
from milkrun_core.model.values import (
    Amount,
    Duration,
    FileModel,
    Fuzzy,
    Id,
    Length,
    LengthRate,
    Load,
    Matrix,
    Names,
    Number,
    Place,
    Positive,
    Time,
    TimeRate,
    Whole,
    Window,
    clock_of,
    is_clock_time,
    optional,
)

PARTNERS = {"lat": "lon", "lon": "lat", "x": "y", "y": "x"}
Latitude = Annotated[Number, Field(ge=-90, le=90)]
Longitude = Annotated[Number, Field(ge=-180, le=180)]
RuleKeys = dict[str, dict[str, Any]]
"""The keys that plugins' rules add to a customer or a vehicle, by the name of the rule."""
Tracking = Literal["presumed", "reported"]
"""Whether a stop counts as served once its time has passed, or only once someone has reported it."""
MOST_DAYS = 31
MATRICES = ("typical", "low", "high", "distance", "cost")


class Position(FileModel):
    """Where something stands. With matrices, coordinates only draw the map."""

    id: Id | None = None
    name: Id | None = None
    address: Id | None = None
    phone: Id | None = None
    note: Id | None = None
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


class Site(Position):
    """Something that has an id, and stands somewhere."""

    id: Id


class Point(Site):
    """A further place that the instance names. At `parking`, no goods are loaded or left."""

    parking: bool = optional(False)


class Depot(Site):
    """Where vehicles load, for `service`, at the start of each cycle."""

    service: Fuzzy = (0.0, 0.0, 0.0, 0.0)
    end_place: Id | None = None


class Doorstep(Position):
    """A place where a vehicle gives a service, within a window."""

    service: Fuzzy = (0.0, 0.0, 0.0, 0.0)
    window: Window | None = None
    windows: Annotated[tuple[Window, ...], Field(min_length=1)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _both_parts(cls, data: Any, info: ValidationInfo) -> Any:
        """Hours that the start of the cycle cuts in two become two windows."""
        if not isinstance(data, dict) or ("window" in data) == ("windows" in data):
            return data
        given = data.get("windows", [data.get("window")])
        try:
            parts = [
                part
                for hours in given
                for part in (clock_of(info).windows(*hours) if all(map(is_clock_time, hours)) else [hours])
            ]
        except (TypeError, ValueError):
            return data  # the field's own validation words the fault
        return data if len(parts) == len(given) else {**data, "window": None, "windows": parts}


class Customer(Doorstep, Site):
    """An order that repeats every cycle. With `to` it is a shipment, whose `pickup` is put down there."""

    id: Id
    demand: Load = ()
    priority: Positive = 1
    split: Positive | None = None
    pickup: Load = optional(())
    to: Doorstep | None = None
    release: Time | None = None
    due: Time | None = None
    promised: Window | None = None
    skills: Names = optional(())
    vehicles: Annotated[Names, Field(min_length=1)] | None = None
    grace: Duration = optional(0.0)
    late_cost: TimeRate = optional(0.0)
    skip_cost: Amount | None = None
    visits: Annotated[Whole, Field(ge=1)] | None = None
    patterns: Annotated[tuple[Annotated[Names, Field(min_length=1)], ...], Field(min_length=1)] | None = None
    rules: RuleKeys | None = None


class Break(FileModel):
    """A driver's rest, which begins within `window`."""

    window: Window
    duration: Duration


class Vehicle(FileModel):
    """A vehicle, or `count` numbered copies of it."""

    id: Id
    count: Whole | None = None
    capacity: Annotated[Load, Field(min_length=1)] | None = None
    shift: Window | None = None
    fixed_cost: Amount = 0
    start: Id | None = None
    end: Id | None = None
    open: bool = optional(False)
    profile: Id | None = None
    trips: Annotated[Whole, Field(ge=1, le=10**6)] = optional(1)
    reload_at: Annotated[Names, Field(min_length=1)] | None = None
    skills: Names = optional(())
    max_duration: Duration | None = None
    max_distance: Length | None = None
    max_driving: Duration | None = None
    max_stops: Annotated[Whole, Field(le=10**9)] | None = None
    breaks: tuple[Break, ...] = optional(())
    distance_cost: LengthRate | None = None
    time_cost: TimeRate = optional(0.0)
    tracking: Tracking | None = None
    rules: RuleKeys | None = None

    def names(self) -> list[str]:
        """The names of the single vehicles."""
        return [self.id] if self.count is None else [f"{self.id}-{n + 1}" for n in range(self.count)]


class TimeOfDay(FileModel):
    """From this time until the next step, driving takes `factor` times as long."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    begins: Time = Field(alias="from")
    factor: Fuzzy


class Travel(FileModel):
    """Travel times: from the matrices if `typical` is given, else from coordinates."""

    speed: Annotated[Number, Field(ge=1e-6)] = 1
    detour: Positive = 1
    spread: tuple[Amount, Amount] = (1, 1)
    places: tuple[Id, ...] | None = None
    typical: Matrix | None = None
    low: Matrix | None = None
    high: Matrix | None = None
    distance: Matrix | None = None
    cost: Matrix | None = None
    by_time: tuple[TimeOfDay, ...] = optional(())
    by_length: tuple[LengthFactor, ...] = optional(())
    legs: tuple[OwnLeg, ...] = optional(())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Travel) and all(_equal(mine, getattr(other, key)) for key, mine in self)


def _equal(one: Any, other: Any) -> bool:
    arrays = isinstance(one, np.ndarray) + isinstance(other, np.ndarray)
    return np.array_equal(one, other, equal_nan=True) if arrays == 2 else not arrays and one == other


class Portion(FileModel):
    """An entry of `routes` that says how much of a split order one stop delivers or collects."""

    id: Id
    quantity: Load = optional(())
    pickup: Load = optional(())


def _entry(value: Any) -> Portion | str:
    portion = isinstance(value, dict | Portion)
    return Portion.model_validate(value) if portion else Site.model_validate({"id": value}).id


Entry = Annotated[Id | Portion, BeforeValidator(_entry)]


class Event(FileModel):
    """An event as stored. Its other keys belong to the disturbance plugin named by `kind`."""

    model_config = ConfigDict(extra="allow")

    at: Time
    kind: str


class Instance(FileModel):
    """Everything that a plan is made from.

    `notes` say what a reader assumed or corrected, and `questions` are the open doubts about its sheets.
    """

    format: Annotated[Literal[1], BeforeValidator(lambda value: 1 if value == "1" else value)] = 1
    name: Id = "instance"
    period: Annotated[Duration, Field(gt=0)]
    time_unit: Literal["s", "min", "h"] = "s"
    length_unit: LengthUnit | None = optional()
    cycle_start: str | None = None
    timezone: Annotated[str, AfterValidator(known_zone)] | None = optional()
    window_rule: Literal["finish", "start"] = "finish"
    goods: Literal["pooled", "dedicated"] = "pooled"
    alpha: Annotated[Amount, Field(le=1)] = 0
    move_penalty: Amount | None = None
    on_reject: Literal["drop", "keep"] = "drop"
    days: Annotated[tuple[Id, ...], Field(min_length=1, max_length=MOST_DAYS)] | None = None
    balance: TimeRate = optional(0.0)
    slow_legs: Annotated[Whole, Field(le=100)] | None = None
    pickup_spread: tuple[Amount, Amount] | None = None
    on_time: Share | None = None
    chance: Chance | None = None
    divert: bool = optional(False)
    on_late: Literal["drop", "serve"] = optional("drop")
    tracking: Tracking = optional("presumed")
    depot: Depot
    depots: tuple[Depot, ...] = optional(())
    vehicles: tuple[Vehicle, ...]
    customers: tuple[Customer, ...] = ()
    points: tuple[Point, ...] = ()
    travel: Travel = Field(default_factory=Travel)
    profiles: dict[Id, Travel] | None = None
    routes: dict[Id, tuple[Entry, ...]] | None = None
    events: tuple[Event, ...] = ()
    notes: tuple[str, ...] = ()
    questions: dict[str, str] | None = optional()

    @field_validator("cycle_start", mode="before")
    @classmethod
    def _time_of_day(cls, value: Any) -> Any:
        if value is not None and not (is_clock_time(value) and clock_seconds(value) <= DAY):
            raise ValueError(f'{shown(value)} is not a time of day: give one such as "06:00"')
        return value

    @model_validator(mode="before")
    @classmethod
    def _stored_before_units(cls, data: Any) -> Any:
        """Missions of release 1.1 and earlier record OSRM's metres only in a note on each kind of travel."""
        if not isinstance(data, dict) or "length_unit" in data:
            return data
        notes, profiles = data.get("notes"), data.get("profiles") or {}
        if not isinstance(notes, list | tuple) or not isinstance(profiles, dict):
            return data
        in_metres = sum(str(note).endswith("; cost is metres by road.") for note in notes)
        return {**data, "length_unit": "m"} if in_metres > len(profiles) else data

    @property
    def lengths_in(self) -> LengthUnit | None:
        """The unit of every route's length. It is None if that is unknown, or if times stand in."""
        travels = [self.travel, *(self.profiles or {}).values()]
        if any(travel.typical is not None and travel.distance is None for travel in travels):
            return None
        if self.length_unit is None and self.depot.lat is not None and not self.has_matrices:
            return "km"
        return self.length_unit

    @property
    def clock(self) -> Clock:
        """Reads and shows this instance's times."""
        start = None if self.cycle_start is None else clock_seconds(self.cycle_start) % DAY
        return Clock(self.time_unit, start, self.period, self.length_unit or self.lengths_in)

    def fleet(self) -> dict[str, Vehicle]:
        """Every single vehicle by name: one with a `count` gives `van-1`, `van-2`..."""
        return {name: vehicle for vehicle in self.vehicles for name in vehicle.names()}

    def fleet_size(self) -> int:
        """The number of single vehicles."""
        return sum(1 if vehicle.count is None else vehicle.count for vehicle in self.vehicles)

    @property
    def has_matrices(self) -> bool:
        """Whether `travel` or any profile takes its times from a matrix. Places then go by their names."""
        profiles = (self.profiles or {}).values()
        return self.travel.typical is not None or any(one.typical is not None for one in profiles)

    def positions(self) -> list[Position]:
        """Everything that stands somewhere: depots, points, customers and the far ends of shipments."""
        far_ends = (customer.to for customer in self.customers if customer.to)
        return [self.depot, *self.depots, *self.points, *self.customers, *far_ends]

    def place_names(self, profile: str | None = None) -> tuple[str, ...]:
        """The rows of the matrices of `travel`, or of a profile. There are none if it uses coordinates."""
        travel = (self.profiles or {})[profile] if profile else self.travel
        if travel.typical is None:
            return ()
        return travel.places or self.travel.places or tuple(site.id for site in (self.depot, *self.customers))

    def place_of(self, site: Position) -> Place:
        """Where `site` stands, for the purpose of travel."""
        point = None if self.has_matrices else site.point
        return point or site.place or site.id or ""

    def end(self) -> Place:
        """Where every route ends: at `end_place`, else at the depot."""
        name = self.depot.end_place
        if name is None:
            return self.place_of(self.depot)
        if self.has_matrices:
            return name
        return next(self.place_of(one) for one in self.positions() if one.id == name)

    def windows_of(self, customer: Doorstep) -> tuple[tuple[float, float], ...]:
        """A customer's windows, earliest first; the whole period if it names none."""
        return tuple(sorted(customer.windows or [customer.window or (0.0, self.period)]))
