"""The result of `size`."""

from __future__ import annotations

from typing import Literal

from milkrun_core.model.chance import Alternative, Rate
from milkrun_core.model.mission import Record
from milkrun_core.model.study import Study


class Buffer(Record):
    """Time to spare in the planned corner, exact for these routes. Below zero it is lateness.

    `spare` is the time left before a stop's window closes, before the shift ends (`return`), before
    loading for the next cycle must begin (`layover`), or on one of the other limits. `absorbs` is the
    longest delay on the way there that makes nothing late, there or further on.
    """

    kind: Literal["stop", "return", "layover", "due", "break", "max_duration"]
    vehicle: str
    stop: str | None
    spare: float
    absorbs: float
    binds: str = ""
    """The limit in words."""


class Figure(Record):
    """A size that is `proved`, or else only the best found. `note` says what binds, or why there is none."""

    value: int | float | None
    proved: bool
    note: str


class Price(Record):
    """The plan made for one `alpha`, and how it fares in simulation. `proved` means that it is optimal."""

    alpha: float
    cost: float
    proved: bool
    vehicles: int
    unserved: int
    days_on_time: Rate
    stops_on_time: Rate
    weakest: Rate | None = None
    """The on-time rate of its weakest stop or return."""


class Sizing(Study):
    """The sizes of a plan.

    Buffers and `travel_factor` are those of its routes, and the other figures allow new routes. The
    `tightest` buffer is the delay that the plan can take.
    """

    buffers: tuple[Buffer, ...]
    tightest: Buffer | None
    travel_factor: Figure
    shortest_period: Figure
    smallest_fleet: Figure
    days: int
    """How many days were simulated for each price."""
    prices: tuple[Price, ...]
    remedies: tuple[Alternative, ...] = ()
    """Plans for typical times, with and without a flat padding, to compare the prices with."""
