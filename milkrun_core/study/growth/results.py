"""The result of `growth`. Every time is counted from the start of its own cycle."""

from __future__ import annotations

from pydantic import Field

from milkrun_core.model.mission import Record, Stop
from milkrun_core.model.study import Study
from milkrun_core.model.values import Corners


class Uncertified(Record):
    """Where an arithmetic cannot promise to be on time. `stop` is None for the vehicle's return."""

    cycle: int
    vehicle: str
    stop: str | None
    late_by: float
    limit: str = ""
    """The limit that it overruns, in words."""


class Lap(Record):
    """One vehicle's schedule in one cycle. The departure is fuzzy where width has carried over."""

    cycle: int
    vehicle: str
    depart: Corners
    stops: tuple[Stop, ...]
    back: Corners = Field(alias="return")
    layover: Corners


class StopWidths(Record):
    """The support of the arrival at a stop, or at the return (`stop` is None), in each of `stop_cycles`."""

    vehicle: str
    stop: str | None
    widths: tuple[float, ...]


class Trace(Record):
    """One arithmetic's account of the routes.

    Of the first cycle's waits and layovers, `widest_wait` is the widest support and `least_wait` the
    least corner. `waits_solve` says whether each of them, added to its arrival, gives the time at which
    the vehicle can really go on: the paper's (10) and (15).
    """

    first_uncertified: Uncertified | None
    widest_wait: float
    least_wait: float
    waits_solve: bool
    stops: tuple[StopWidths, ...]
    laps: tuple[Lap, ...]
    """The whole schedule of the first few cycles, for drawing."""


class Growth(Study):
    """`widths[arithmetic][cycle - 1]` is the widest support of any vehicle's return."""

    cycles: int
    widths: dict[str, list[float]]
    stop_cycles: tuple[int, ...]
    """The cycles whose widths are kept stop by stop: the first hundred, and the last."""
    arithmetics: dict[str, Trace]
