"""Defines what an instance says about its sheet of customers."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from milkrun_core.model.values import FileModel, Fuzzy, Id, Load, Names

Mark = Literal[".", ","]
TimeUnit = Literal["s", "min", "h", "day", "hours", "hhmm", "12h", "mmss"]
Matching = dict[Id, bool | Id | tuple[Id | None, ...] | None]
Headers = Id | Annotated[tuple[Id, ...], Field(min_length=1)]


class Columns(FileModel):
    """The header that holds each key. A key left out is looked for by its usual names; null reads none."""

    id: Id | None = None
    name: Headers | None = None
    place: Id | None = None
    x: Id | None = None
    y: Id | None = None
    lat: Id | None = None
    lon: Id | None = None
    coordinates: Id | None = None
    demand: Headers | None = None
    service: Headers | None = None
    opens: Headers | None = None
    closes: Headers | None = None
    window: Headers | None = None
    priority: Id | None = None
    split: Id | None = None
    pickup: Headers | None = None
    release: Id | None = None
    due: Id | None = None
    skills: Headers | None = None
    vehicles: Id | None = None
    skip_cost: Id | None = None
    grace: Id | None = None
    late_cost: Id | None = None
    address: Headers | None = None
    phone: Id | None = None
    note: Headers | None = None
    shipment: Id | None = None
    to_name: Headers | None = None
    to_address: Headers | None = None
    to_place: Id | None = None
    to_x: Id | None = None
    to_y: Id | None = None
    to_lat: Id | None = None
    to_lon: Id | None = None
    to_coordinates: Id | None = None
    to_service: Headers | None = None
    to_opens: Headers | None = None
    to_closes: Headers | None = None
    to_window: Headers | None = None

    def named(self) -> dict[str, tuple[str, ...]]:
        """Return the keys that were given, each with its headers."""
        given = {key: getattr(self, key) for key in type(self).model_fields if key in self.model_fields_set}
        return {key: (value,) if isinstance(value, str) else value or () for key, value in given.items()}


class Defaults(FileModel):
    """What a customer gets where the sheet has no such column, or a blank cell."""

    demand: Load | None = None
    service: Fuzzy | None = None


class SheetSpec(FileModel):
    """A CSV file or a workbook of customers, and whatever settles how to read it."""

    file: Id
    sheet: Id | None = None
    columns: Columns = Field(default_factory=Columns)
    where: Matching = Field(default_factory=dict)
    without: Matching = Field(default_factory=dict)
    pickups: Matching = Field(default_factory=dict)
    accept: Matching = Field(default_factory=dict)
    ignore: Names = ()
    units: dict[Id, TimeUnit] = Field(default_factory=dict)
    decimal: Mark | None = None
    defaults: Defaults = Field(default_factory=Defaults)
    services: dict[Id, Fuzzy] = Field(default_factory=dict)
