"""How to plan: the options that `plan`, `run`, `replan` and the studies share."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from threading import Event
from typing import Any, TypedDict

from milkrun_core.model.errors import InputError, PluginError, suggestion
from milkrun_core.model.instance import Instance
from milkrun_core.plugin.registry import registry
from milkrun_core.plugin.solver import Solver, Status

PLAN_SECONDS = 5.0
DECISION_SECONDS = 1.0


class Monitor:
    """Hears how the work goes. Subclass it; set `stop` to get the best result so far at once."""

    def __init__(self) -> None:
        self.stop = Event()

    def began(self, task: str, limit: float | None) -> None:
        """A plan or a decision has begun, with this many seconds to spend."""

    def solving(self, limit: float | None) -> None:
        """The solver is prepared and its clock runs, with this many seconds left."""

    def improved(self, seconds: float, cost: float, unserved: int) -> None:
        """The solver has better routes, this long into the task."""

    def notice(self, message: str) -> None:
        """Something that the user should know, such as a wait for a compiler."""


class Options(TypedDict, total=False):
    """Keyword arguments of the planning functions. None stands for the default."""

    solver: str | Solver | None
    arithmetic: str | None
    alpha: float | None
    time_limit: float | None
    iterations: int | None
    seed: int | None
    threads: int | None
    monitor: Monitor | None
    unaided: bool | None


@dataclass(frozen=True)
class Settings:
    """The options that concern the search, checked and with their defaults."""

    solver: Solver
    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int
    monitor: Monitor
    unaided: bool = False
    """The core neither starts the solver off, nor improves its answer, nor replaces it."""

    def limit(self, default: float) -> float:
        """Seconds for one task. A budget in iterations alone has no limit, so that it is repeatable."""
        if self.time_limit is not None:
            return self.time_limit
        return default if self.iterations is None else math.inf


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def settings(options: Options) -> Settings:
    """Check the options, and find the solver."""
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    for key in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unknown option {key!r}. {suggestion(key, Options.__annotations__)}")
    for key in ("time_limit", "iterations", "threads"):
        if not 0 < given.get(key, 1) < math.inf:
            raise InputError(f"{given[key]} is not a number above 0", place=key)
    if not 0 <= given.get("seed", 0) < 2**31:
        raise InputError(f"{given['seed']} is not between 0 and {2**31 - 1}", place="seed")
    solver = given.get("solver", "auto")
    solver = registry().solver(solver) if isinstance(solver, str) else solver
    if remedy := solver.missing():
        raise PluginError(f"the solver {solver.name!r} cannot run: {remedy}", Status.MISSING)
    return Settings(
        solver=solver,
        time_limit=given.get("time_limit"),
        iterations=given.get("iterations"),
        seed=given.get("seed", 0),
        threads=given.get("threads") or cores(),
        monitor=given.get("monitor") or Monitor(),
        unaided=given.get("unaided", False),
    )


def at_alpha(instance: Instance, alpha: float | None) -> Instance:
    """The instance, to be planned for another alpha-cut."""
    if alpha is None:
        return instance
    if not 0 <= alpha <= 1:
        raise InputError(f"{alpha} is not between 0 and 1", place="alpha")
    return instance.model_copy(update={"alpha": float(alpha)})
