"""The integer routing problem that solvers are given."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from milkrun_core.engine.about import About
from milkrun_core.engine.rules.base import Flags as Flags
from milkrun_core.engine.rules.base import Ints as Ints
from milkrun_core.engine.rules.base import RoundFeature, RoundRule, Ticks
from milkrun_core.engine.rules.breaks import Breaks
from milkrun_core.engine.rules.custom import Custom
from milkrun_core.engine.rules.hours import Hours
from milkrun_core.engine.rules.limits import Limits
from milkrun_core.engine.rules.loaded import Loaded
from milkrun_core.engine.rules.penalties import Lateness, Skipping
from milkrun_core.engine.rules.pickups import Pickups
from milkrun_core.engine.rules.profiles import Profiles, Rates
from milkrun_core.engine.rules.releases import Dues, Releases
from milkrun_core.engine.rules.shipments import Shipments
from milkrun_core.engine.rules.traffic import SlowLegs, Traffic
from milkrun_core.engine.rules.trips import Trips

Routes = Sequence[Sequence[int]]
"""For each vehicle, its stops and reload nodes in order, without its start and end nodes."""


class Feature(StrEnum):
    """What a problem may need beyond one window a stop, one capacity and identical vehicles."""

    OPTIONAL_STOPS = "optional-stops"
    MULTIPLE_WINDOWS = "multiple-windows"
    MULTIPLE_DIMENSIONS = "multiple-dimensions"
    MIXED_FLEET = "mixed-fleet"
    FIXED_COSTS = "fixed-costs"
    VEHICLES_OUT = "vehicles-out"
    ALLOWED_VEHICLES = "allowed-vehicles"
    FORBIDDEN_ARCS = "forbidden-arcs"
    MOVE_PENALTY = "move-penalty"
    GROUPS = "groups"


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Read-only integer arrays. Nodes `0 .. stops - 1` are the stops; start, end and reload nodes follow.

    A vehicle leaves `start[v]` at `ready[v]`. It reaches a node `duration[previous, node]` after it
    began at the previous one, waits for the first window that has not closed, and must reach `end[v]`
    by `deadline[v]`. A vehicle with no stops stays idle at no cost, unless it is `out`.

    Best is first the greatest `prize` served, then the least cost: arcs, plus `fixed_cost` of each
    vehicle with stops, plus `move_penalty` for each stop served by another vehicle than its `present`.

    The fields from `profiles` on are the rules of real rounds. Each is None unless the problem uses it, and
    its class says what it adds to the above.
    """

    cost: Ticks
    """[node, node]. Need not be symmetric nor obey the triangle inequality."""
    duration: Ticks
    """[node, node], of the same type as `cost`: service at the first node, then travel."""
    opens: Ints
    """[stop, window]: earliest start of service. They rise, are disjoint, and repeat the last as padding."""
    closes: Ints
    """[stop, window]: latest start of service."""
    demand: Ints
    """[stop, dimension], with at least one dimension."""
    required: Flags
    """[stop]: routes without it are no answer."""
    prize: Ints
    """[stop]: 0 for a required stop. A group's prize is the sum over its stops."""
    group: Ints
    """[stop]: stops with one number are served all or none, by any vehicles; -1 for no group."""
    present: Ints
    """[stop]: the vehicle that has it now, or -1."""
    start: Ints
    """[vehicle]: its first node. Vehicles may share nodes."""
    end: Ints
    """[vehicle]: its last node, which may be its first."""
    ready: Ints
    """[vehicle]"""
    deadline: Ints
    """[vehicle]"""
    room: Ints
    """[vehicle, dimension]: capacity left."""
    fixed_cost: Ints
    """[vehicle]: 0 for one that is out."""
    out: Flags
    """[vehicle]: it drives from start to end even with no stops."""
    allowed: Flags | None = None
    """[vehicle, stop], or None where any vehicle may serve any stop."""
    forbidden: Flags | None = None
    """[node, node], or None. A forbidden arc also has a duration beyond every deadline."""
    move_penalty: int = 0
    initial: Routes | None = None
    """Routes to start from. They may leave out stops, required ones too, and may break a rule."""
    service: Ints | None = None
    """[node]: the part of `duration` that is service. Breaks, traffic and the limit on driving need it."""
    profiles: Profiles | None = None
    rates: Rates | None = None
    pickups: Pickups | None = None
    shipments: Shipments | None = None
    trips: Trips | None = None
    loaded: Loaded | None = None
    releases: Releases | None = None
    dues: Dues | None = None
    limits: Limits | None = None
    hours: Hours | None = None
    breaks: Breaks | None = None
    lateness: Lateness | None = None
    skipping: Skipping | None = None
    traffic: Traffic | None = None
    slow_legs: SlowLegs | None = None
    custom: Custom | None = None
    _about: Callable[[], About] | None = None

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @property
    def stops(self) -> int:
        """The number of stops."""
        return len(self.required)

    @property
    def vehicles(self) -> int:
        """The number of vehicles."""
        return len(self.start)

    @cached_property
    def about(self) -> About | None:
        """The ids, coordinates and fuzzy times behind the numbers. A problem made by hand has none."""
        return self._about() if self._about else None

    def __getstate__(self) -> dict[str, object]:
        """A problem that is sent to another process leaves behind what only this one can answer."""
        return {name: value for name, value in vars(self).items() if name not in ("about", "_about")}

    @cached_property
    def rules(self) -> dict[str, RoundRule]:
        """The rules of real rounds that the problem uses, by the names of their fields."""
        return {name: value for name, value in vars(self).items() if isinstance(value, RoundRule)}

    @cached_property
    def _last_verdicts(self) -> dict[int, Any]:
        """The route that the verifier last judged for each vehicle, with its verdict. Most come again."""
        return {}

    @cached_property
    def kinds(self) -> Ints:
        """[vehicle]: vehicles with one number are interchangeable. Numbered from 0 in order of appearance."""
        holds = np.zeros(self.vehicles, dtype=np.int64)
        if self.move_penalty:
            holders = self.present[self.present >= 0]
            holds[holders] = holders + 1
        traits = np.column_stack([self._traits(), holds])
        seen: dict[bytes, int] = {}
        keys = (
            traits[v].tobytes()
            + (b"" if self.allowed is None else self.allowed[v].tobytes())
            + b"".join(rule._traits(v) for rule in self.rules.values())
            for v in range(self.vehicles)
        )
        return np.array([seen.setdefault(key, len(seen)) for key in keys], dtype=np.int64)

    @cached_property
    def features(self) -> frozenset[Feature | RoundFeature]:
        """What a solver must support to be given this problem."""
        traits = self._traits()
        needs = {
            Feature.OPTIONAL_STOPS: not self.required.all(),
            Feature.MULTIPLE_WINDOWS: self.opens.shape[1] > 1,
            Feature.MULTIPLE_DIMENSIONS: self.demand.shape[1] > 1,
            Feature.MIXED_FLEET: (traits != traits[:1]).any(),
            Feature.FIXED_COSTS: self.fixed_cost.any(),
            Feature.VEHICLES_OUT: self.out.any(),
            Feature.ALLOWED_VEHICLES: self.allowed is not None,
            Feature.FORBIDDEN_ARCS: self.forbidden is not None,
            Feature.MOVE_PENALTY: self.move_penalty > 0 and (self.present >= 0).any(),
            Feature.GROUPS: (self.group >= 0).any(),
        }
        rounds = (feature for rule in self.rules.values() for feature in rule._features())
        return frozenset([*(feature for feature, needed in needs.items() if needed), *rounds])

    def _traits(self) -> Ints:
        columns = [self.start, self.end, self.ready, self.deadline, self.fixed_cost, self.out, self.room]
        return np.column_stack(columns).astype(np.int64)


def rules_only_price(problem: Problem) -> bool:
    """Whether routes are timed and judged as if the problem had no rule of real rounds."""
    return all(rule._only_prices for rule in problem.rules.values())


def rules_delay(problem: Problem) -> bool:
    """Whether some rule may make a vehicle arrive later than the matrix of durations says."""
    return any(rule._delays for rule in problem.rules.values())
