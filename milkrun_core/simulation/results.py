"""The result of `simulate`. Every time is counted from the start of its own cycle."""

from __future__ import annotations

from milkrun_core.model.chance import Rate
from milkrun_core.model.mission import Record
from milkrun_core.model.study import Study


class Histogram(Record):
    """Counts in bins of equal width from `low` to `high`. One bin, if the two are equal.

    In a very long simulation the early days fix the range, and the end bins take what falls beyond it.
    """

    low: float
    high: float
    counts: tuple[int, ...]


class StopRecord(Record):
    """How a stop fared, or a vehicle's return (`stop` is None, and `window` is its shift)."""

    vehicle: str
    stop: str | None
    window: tuple[float, float]
    on_time: Rate
    late_days: int
    worst_lateness: float
    missed: tuple[str, ...] = ()
    """The due times, breaks and `max_duration` that count against it and were missed on some day."""
    earliest: float
    latest: float
    deviation: float = 0
    """The standard deviation of the arrival."""
    arrivals: Histogram
    promised: dict[str, tuple[float, float]]
    """For each arithmetic, the support of the arrival in the first cycle."""


class Coverage(Record):
    """An arithmetic's arrival intervals against the simulated arrivals.

    `held` is the share of arrivals inside the interval for their stop and cycle. `width` is the mean
    width of those intervals, and `width_ratio` divides it by the mean range of the simulated arrivals
    at a stop; it is None where they never vary.
    """

    held: float
    width: float
    width_ratio: float | None


class Simulation(Study):
    """A replay of `days` days, in independent runs of `cycles` consecutive days.

    A day is late if any limit of time is missed on it. A stop is on time within its `grace`.
    """

    days: int
    cycles: int
    seed: int
    draw: str
    correlation: float
    tail: float
    overrun: float
    late_days: int
    carried_days: int
    """Days on which a vehicle left late, because the layover could not absorb the day before."""
    overloaded_days: int = 0
    """Days on which collections within `pickup_spread` did not fit on a vehicle."""
    days_on_time: Rate
    stops_on_time: Rate
    mean_lateness: float = 0
    """The time past the close, as a mean over all stops and days."""
    by_cycle: tuple[Rate, ...]
    """The share of days on time, among the first days of the runs, the second days, and so on."""
    stops: tuple[StopRecord, ...]
    arithmetics: dict[str, Coverage]
