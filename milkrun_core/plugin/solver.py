"""The solver interface: a problem and a budget in; routes, a status and a bound out."""

from __future__ import annotations

import math
import time
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from threading import Event
from typing import ClassVar

from pydantic import BaseModel, ConfigDict

from milkrun_core.engine.problem import Feature, Problem, Routes
from milkrun_core.engine.rules.base import RoundFeature


class Status(StrEnum):
    """How a solve ended. Solvers give the first five; the core gives the rest."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    """Proved: no routes serve every required stop."""
    TIMED_OUT = "timed_out"
    """No answer found, and none ruled out."""
    UNSUPPORTED = "unsupported"
    MISSING = "missing"
    CRASHED = "crashed"
    INVALID = "invalid"


@dataclass(frozen=True)
class Solution:
    """`bound` is a proved floor on the cost of any answer with as much prize as `routes`."""

    status: Status
    routes: Routes | None = None
    bound: int | None = None
    message: str = ""


def _unheard(routes: Routes) -> None:
    """Nobody listens."""


@dataclass(frozen=True, kw_only=True)
class Budget:
    """What a solver may spend. With `iterations`, the same seed and threads must give the same routes."""

    deadline: float = math.inf
    """On the clock of `time.monotonic`. Infinite where only `iterations` limits the search."""
    seed: int = 0
    threads: int = 1
    iterations: int | None = None
    progress: Callable[[Routes], None] = _unheard
    """Call it with better valid routes, a few times a second at most."""
    stop: Event = field(default_factory=Event)
    """Set on Ctrl-C."""

    def remaining(self) -> float:
        """Seconds left; 0 once the user has asked to stop."""
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

    def expired(self) -> bool:
        """Whether it is time to return the best answer so far."""
        return self.remaining() <= 0


class Solver(BaseModel):
    """Subclass it. Its pydantic fields are its options; the docstring's first line describes it."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    name: ClassVar[str]
    supports: ClassVar[frozenset[Feature | RoundFeature]] = frozenset()
    """List them one by one, so that a feature added later makes the solver `unsupported`, not wrong."""

    def missing(self) -> str | None:
        """How to install what it needs, or None if it can run. Keep it quick: import nothing."""
        return None

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        """Import and compile, off the clock. Called before each solve; `notify` the user of a long wait."""

    @classmethod
    def compile_ahead(cls, notify: Callable[[str], None]) -> None:
        """Compile and save whatever `prepare` could need for any problem. `milkrun compile` calls this."""

    @abstractmethod
    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """The best routes found within the budget. There is always at least one stop and one vehicle."""
