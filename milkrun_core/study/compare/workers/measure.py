"""Inside a worker: solves a task, and reads a row off its mission."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable
from pickle import loads
from statistics import median
from typing import Any

from milkrun_core.missions import plan, replan, run
from milkrun_core.model.errors import PluginError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.cycle.solve import STAND_IN
from milkrun_core.planning.options import Monitor, Options
from milkrun_core.plugin.registry import registry
from milkrun_core.plugin.solver import Status
from milkrun_core.study.compare.results import Row
from milkrun_core.study.compare.workers.task import Task
from milkrun_core.study.growth import growth

Clock = Callable[[float | None], None]
"""Tells the supervisor how many seconds the solver has from now; None while no clock runs."""
Trace = tuple[tuple[float, float], ...]
MOST_POINTS = 200


class _Watcher(Monitor):
    """This passes the solver's clock on, and records its progress on the first plan."""

    def __init__(self, clock: Clock) -> None:
        super().__init__()
        self._clock, self._tasks = clock, 0
        self._points: list[tuple[float, float, int]] = []

    def began(self, task: str, limit: float | None) -> None:
        self._tasks += 1
        self._clock(None)

    def solving(self, limit: float | None) -> None:
        self._clock(limit)

    def improved(self, seconds: float, cost: float, unserved: int) -> None:
        if self._tasks == 1:
            self._points.append((seconds, cost, unserved))

    def notice(self, message: str) -> None:
        self._clock(None)  # It may announce a compile for a second solve.
        print(message, file=sys.stderr)

    def trace(self, mission: Mission) -> Trace:
        """Return the cost over time. Routes that serve fewer than the last ones do not count."""
        points = [
            (round(t, 4), cost) for t, cost, unserved in self._points if unserved == self._points[-1][2]
        ]
        return (*points[:: len(points) // MOST_POINTS + 1], (mission.plan.seconds, mission.plan.cost))


def solved(task: Task, clock: Clock) -> tuple[Mission, Trace]:
    """Solve the task. Return its mission, and the cost of its first plan over time."""
    instance: Instance = loads(task.instance)
    solver, limits, watcher = registry().solver(task.solver, **task.options), task.limits, _Watcher(clock)
    options = Options(
        solver=solver,
        arithmetic=task.arithmetic,
        time_limit=limits.time_limit,
        iterations=limits.iterations,
        seed=task.blanks[0].seed,
        threads=limits.threads,
        monitor=watcher,
    )
    if not instance.events:
        mission = plan(instance, **options)
    elif limits.decision_limit is None:
        mission = run(instance, **options)
    else:
        mission = run(instance.model_copy(update={"events": ()}), **options)
        options["time_limit"] = limits.decision_limit
        mission = replan(mission, instance.events, **options)
    clock(None)
    if mission.plan.solver == STAND_IN != task.solver:
        # A dispatcher is given routes by insertion instead, for which the solver must get no credit.
        raise PluginError(f"the solver {task.solver!r} found no routes in the time given", Status.TIMED_OUT)
    return mission, watcher.trace(mission)


def measured(blank: Row, mission: Mission, trace: Trace, cycles: int) -> Row:
    """Return the row of a mission, but for its gap."""
    first, customers = mission.plan, mission.instance.customers
    unserved = {entry.id for entry in first.unserved}
    opening = mission.model_copy(update={"decisions": ()})
    grown = growth(opening, cycles=cycles, arithmetics=[blank.arithmetic])
    widths, doubt = grown.widths[blank.arithmetic], grown.arithmetics[blank.arithmetic].first_uncertified
    figures: dict[str, Any] = {
        "status": first.status,
        "cost": first.cost,
        "bound": first.bound,
        "served": len(customers) - len(unserved),
        "unserved": len(unserved),
        "priority": sum(customer.priority for customer in customers if customer.id not in unserved),
        "vehicles": sum(bool(route.stops) for route in first.routes),
        "seconds": first.seconds,
        "given": first.solver == "given",
        "widths": widths,
        "width_first": widths[0],
        "width_last": widths[-1],
        "first_uncertified": doubt and doubt.cycle,
        "trace": trace,
    }
    return Row(**blank.model_dump() | figures | _decided(mission))


def _decided(mission: Mission) -> dict[str, Any]:
    if not (decisions := mission.decisions):
        return {}
    return {
        **Counter(decision.outcome.value for decision in decisions),
        "events": len(decisions),
        "proved": sum(decision.proved for decision in decisions),
        "moves": sum(len(decision.moved) for decision in decisions),
        "decision_seconds": median(decision.seconds for decision in decisions),
        "decision_seconds_max": max(decision.seconds for decision in decisions),
        "final_cost": decisions[-1].current.cost,
        "final_unserved": len(decisions[-1].current.unserved),
    }
