"""Everything about one route that depends on the clock, as plain numbers in any one unit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(slots=True)
class Step:
    """The service at one place, the leg to the next place, and the terms that hold on arriving there."""

    service: float
    travel: float
    windows: Sequence[tuple[float, float]] = ((0, math.inf),)
    """The next service starts in the first of these that has not closed."""
    usual: float = 0
    """The travel time when the leg is not one of the slow ones."""
    due: float = math.inf
    """The vehicle must arrive by this time."""
    late_after: float = math.inf
    late_cost: float = 0
    """Each unit of time by which the next service starts after `late_after` costs this much."""
    takes_breaks: bool = True
    shut_until: float = 0
    """The way is closed, so the vehicle does not set off before then."""


class BreakTerms(NamedTuple):
    """A rest that begins between `opens` and `closes`."""

    opens: float
    closes: float
    duration: float


class Pace(NamedTuple):
    """From `begins` on, driving takes `planned` times as long, or `usual` times on a leg that is not slow."""

    begins: float
    planned: float
    usual: float


@dataclass(slots=True)
class Course:
    """A route's steps, and the terms of the vehicle that drives it."""

    steps: list[Step]
    ready: float
    """The earliest departure."""
    latest: float
    """The latest departure that is worth trying. It equals `ready` where there is no choice."""
    spent: float = 0
    """The part of the route's duration that lies before the departure, such as loading."""
    max_duration: float = math.inf
    time_cost: float = 0
    shortest: bool = False
    """Whether the duration must be the least possible even where it costs nothing."""
    breaks: Sequence[BreakTerms] = ()
    paces: Sequence[Pace] = ()
    leads: Sequence[float] = field(default=())
    """Under a budget of slow legs, how long before its departure the vehicle leaves if 0, 1, ... of them
    lie behind it. The budget is one less than the length of this list."""


class Timing(NamedTuple):
    """A way to drive a course. `legs` gives the leg of each break, or None for one that is not owed."""

    depart: float
    legs: tuple[int | None, ...]
    duration: float
    cost: float
    """What the duration and any lateness cost."""
