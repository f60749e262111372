"""What all rules share: their features, their arrays, and the route that the verifier hands them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from itertools import pairwise
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from milkrun_core.engine.timing import Course

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Ticks = NDArray[np.int32] | Ints

NO_LIMIT = int(np.iinfo(np.int64).max) // 4
"""The value of a limit or a due time that does not apply."""


class RoundFeature(StrEnum):
    """A rule of real rounds that a problem may need.

    These stand apart from `Feature`, so a solver that declares `frozenset(Feature)` claims none of them.
    """

    PROFILES = "profiles"
    DISTANCE_RATES = "distance-rates"
    PICKUPS = "pickups"
    SHIPMENTS = "shipments"
    TRIPS = "trips"
    LOADED = "loaded"
    RELEASES = "releases"
    DUES = "dues"
    MAX_LENGTH = "max-length"
    MAX_DRIVING = "max-driving"
    MAX_STOPS = "max-stops"
    MAX_DURATION = "max-duration"
    TIME_COSTS = "time-costs"
    BALANCE = "balance"
    BREAKS = "breaks"
    LATE_COSTS = "late-costs"
    SKIP_COSTS = "skip-costs"
    TRAFFIC = "traffic"
    SLOW_LEGS = "slow-legs"
    CUSTOM_RULES = "custom-rules"


@dataclass(kw_only=True)
class Drive:
    """One vehicle's route while the verifier judges it. Step i of `course` leads from node i to the next."""

    vehicle: int
    profile: int
    out: bool
    nodes: list[int]
    """The start node, the route, and the end node."""
    bounds: list[int]
    """The positions in `nodes` of the start, of each reload and of the end."""
    continues: list[bool]
    """For each step, whether it only goes on with the visit before it, as the lots of one order do."""
    course: Course
    cost: int
    delivers: Ints
    """[position, dimension]: the goods from the trip's start that are unloaded there."""
    gains: Ints
    """[position, dimension]: the other goods that come aboard there, less those put down."""
    collects: Flags
    """[position]: it takes goods aboard that travel to the trip's end."""
    aboard: Ints | None = None
    """What the first trip starts with, where that is not simply what it delivers."""
    faults: list[str] = field(default_factory=list)

    def trips(self) -> list[range]:
        """The positions of each trip's stops."""
        return [range(first + 1, last) for first, last in pairwise(self.bounds)]

    def stops(self) -> Iterator[tuple[int, int]]:
        """The position and the number of each stop."""
        return ((at, self.nodes[at]) for trip in self.trips() for at in trip)


def over(*axes: str) -> Any:
    """A field for an array. The axes named `vehicle`, `stop` and `node` follow the problem's numbering."""
    return field(metadata={"axes": axes})


@dataclass(frozen=True, eq=False, kw_only=True)
class RoundRule:
    """The read-only arrays of one rule. A problem holds a rule only if it uses it."""

    _feature: ClassVar[RoundFeature]
    _only_prices: ClassVar[bool] = False
    """It changes what routes cost, and has no bearing on their times or on which are valid."""
    _delays: ClassVar[bool] = False
    """A vehicle may reach a stop later than the problem's `ready` and `duration` say."""

    def __post_init__(self) -> None:
        for _, _, values in self._arrays():
            values.flags.writeable = False

    def _arrays(self) -> Iterator[tuple[str, tuple[str, ...], NDArray[Any]]]:
        for one in fields(self):
            if isinstance(values := getattr(self, one.name), np.ndarray):
                yield one.name, one.metadata["axes"], values

    def _features(self) -> set[RoundFeature]:
        """What a solver must support to be given this rule."""
        return {self._feature}

    def _traits(self, vehicle: int) -> bytes:
        """All that the rule says of one vehicle. Vehicles with equal traits are interchangeable."""
        return b"".join(
            values[vehicle].tobytes() for _, axes, values in self._arrays() if axes[0] == "vehicle"
        )

    def _restricted(self, stops: Ints, nodes: Ints) -> Self:
        """The rule for a problem that keeps only these stops and nodes, in this order."""
        changes = {}
        for name, axes, values in self._arrays():
            for axis, kind in enumerate(axes):
                if kind in ("stop", "node"):
                    values = changes[name] = values.take(stops if kind == "stop" else nodes, axis=axis)
        return replace(self, **changes)

    def _impose(self, drive: Drive) -> None:
        """Add the rule's terms and costs to a route, and note the faults that do not depend on the clock."""
