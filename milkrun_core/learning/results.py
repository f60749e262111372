"""The result of `learn`, and how it is merged into an instance."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import ceil
from typing import Any

from pydantic import Field

from milkrun_core.model.chance import Chance, LengthFactor, OwnLeg, Rate
from milkrun_core.model.clock import DAY, SECONDS, clock_seconds
from milkrun_core.model.instance import Instance, Travel
from milkrun_core.model.mission import Record
from milkrun_core.model.values import Fuzzy

Rows = Callable[[], Iterable[tuple[str | float | None, ...]]]


class Skipped(Record):
    """The rows that were set aside for one cause. For a mission, they are the numbers of its decisions."""

    cause: str
    count: int
    rows: tuple[int, ...]


class Check(Record):
    """How ranges fitted to the earlier part of a log fared on its later `legs`.

    `held` is the share of those legs inside their ranges, and `above` the share that took longer. `width`
    is the median of high over low, and `plain_width` is that of one range for all legs. `bias` is the
    median of actual over typical. Each pair of `calibration` is a share aimed at and the share held.
    """

    fitted: int
    legs: int
    held: Rate
    above: float
    width: float
    plain_width: float
    bias: float
    calibration: tuple[tuple[float, float], ...]


class Learning(Record):
    """What a log says of travel and service times. All ranges should hold the share `coverage`.

    At the usual pace, a leg typically takes `factor` times its planned time, within `spread` of that. The
    factor is None if the log has no planned times. `by_time` gives the factor from each time of day on.
    """

    name: str
    time_unit: str
    coverage: float
    columns: dict[str, str]
    rows: int
    used: int
    days: int
    skipped: tuple[Skipped, ...]
    factor: float | None
    spread: tuple[float, float]
    by_length: tuple[LengthFactor, ...]
    by_time: dict[str, float]
    legs: tuple[OwnLeg, ...]
    services: dict[str, Fuzzy]
    chance: Chance
    check: Check | None
    too_short: bool
    drifted: bool
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    questions: tuple[str, ...] = ()
    """What is in doubt about how the log was read."""
    later_legs: Rows = Field(exclude=True, repr=False)
    """Gives a row of headers, and then each later leg with its range."""

    def to_json(self) -> str:
        """The text that `--json` prints."""
        return self.model_dump_json()

    def into(self, instance: Instance) -> Instance:
        """The instance with what was learnt in place of anything learnt before.

        It takes only the legs and customers that it has. Its map times stay as they are.
        """
        scale = SECONDS[self.time_unit] / SECONDS[instance.time_unit]
        sites = (instance.depot, *instance.depots, *instance.points, *instance.customers)
        known = {*instance.place_names(), *(site.id for site in sites)}

        def scaled(time: Iterable[float]) -> tuple[float, ...]:
            return tuple(rounded(corner * scale) for corner in time)

        travel = {
            "by_length": tuple(
                s.model_copy(update={"time": rounded(s.time * scale)}) for s in self.by_length
            ),
            "by_time": Travel.model_validate({"by_time": self._steps(instance)}).by_time,
            "legs": tuple(
                leg.model_copy(update={"time": scaled(leg.time)})
                for leg in self.legs
                if leg.origin in known and leg.to in known
            ),
        }
        services = {name: {"service": scaled(time)} for name, time in self.services.items()}
        customers = tuple(each.model_copy(update=services.get(each.id)) for each in instance.customers)
        changes = {"travel": instance.travel.model_copy(update=travel), "customers": customers}
        return instance.model_copy(update={**changes, "chance": self.chance})

    def _steps(self, instance: Instance) -> list[dict[str, Any]]:
        """The factors by time of day, laid over a cycle that starts at `cycle_start` or at midnight."""
        start, unit = instance.clock.start or 0, SECONDS[instance.time_unit]
        factors = {
            max(0, day * DAY + clock_seconds(time) - start) / unit: factor
            for day in range(min(31, ceil((start + instance.period * unit) / DAY)))
            for time, factor in self.by_time.items()
        }
        steps = zip(factors.items(), [1, *factors.values()], strict=False)
        return [
            {"from": at, "factor": now}
            for (at, now), before in steps
            if now != before and at < instance.period
        ]


def rounded(value: float) -> float:
    """A figure to four digits, which is more than any log can vouch for."""
    return float(f"{value:.4g}")
