"""Inside a worker: solves a task, and reads a row off its mission."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable
from pickle import loads
from statistics import median
from typing import Any

from milkrun_core.missions import plan, replan, run
from milkrun_core.missions.opening import solve
from milkrun_core.model.errors import PluginError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.day.history import snapshots
from milkrun_core.planning.options import Monitor, Options
from milkrun_core.planning.steady import serving
from milkrun_core.plugin.registry import registry
from milkrun_core.study.compare.claims import REFUSALS, claims_of
from milkrun_core.study.compare.results import Row
from milkrun_core.study.compare.workers.task import Task
from milkrun_core.study.growth import growth
from milkrun_core.study.simulate import simulate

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


def solved(task: Task, clock: Clock) -> tuple[Mission, dict[str, Any]]:
    """Solve the task. Return its mission, and the figures that the rows of all its arithmetics share."""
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
        unaided=True,
    )
    if not instance.events:
        mission = plan(instance, **options)
    elif limits.decision_limit is None:
        mission = run(instance, **options)
    else:
        mission = run(instance.model_copy(update={"events": ()}), **options)
        mission = replan(mission, instance.events, **options | Options(time_limit=limits.decision_limit))
    hindsight = _hindsight(mission, options) if task.simulate and mission.decisions else {}
    clock(None)
    return mission, {"trace": watcher.trace(mission), "claims": claims_of(mission), **hindsight}


def _hindsight(mission: Mission, options: Options) -> dict[str, float | None]:
    """Plan afresh for the customers whom the run serves in the end, as if their terms had been known."""
    last = snapshots(mission)[-1].current
    lost = {entry.id for entry in last.plan.unserved if not entry.skipped}
    served = (customer for name, customer in last.customers.items() if name not in lost)
    try:
        best = solve(serving(mission.instance, served), **options).plan
    except PluginError:
        return {}
    if any(not entry.skipped for entry in best.unserved):
        return {}
    regret = 100 * (last.plan.cost / best.cost - 1) if best.cost else None
    return {"hindsight_cost": best.cost, "regret": regret}


def _outcomes(opening: Mission, days: int) -> dict[str, float]:
    """Judge a first plan on random days. A leg takes the same time on the same day in every row."""
    seen = simulate(opening, days=days, cycles=1, seed=0, arithmetics=[opening.arithmetic])
    return {
        "on_time": seen.stops_on_time.rate,
        "days_on_time": seen.days_on_time.rate,
        "lateness": seen.mean_lateness,
        "held": seen.arithmetics[opening.arithmetic].held,
    }


def measured(blank: Row, mission: Mission, task: Task, shared: dict[str, Any]) -> Row:
    """Return the row of a mission, but for its gap."""
    first, customers = mission.plan, mission.instance.customers
    unserved = {entry.id for entry in first.unserved}
    opening = mission.model_copy(update={"decisions": ()})
    grown = growth(opening, cycles=task.cycles, arithmetics=[blank.arithmetic])
    widths, doubt = grown.widths[blank.arithmetic], grown.arithmetics[blank.arithmetic].first_uncertified
    figures: dict[str, Any] = {
        "status": first.status,
        "cost": first.cost,
        "bound": first.bound,
        "served": len(customers) - len(unserved),
        "unserved": len(unserved),
        "skipped": sum(entry.skipped for entry in first.unserved),
        "priority": sum(it.priority for it in customers if it.id not in unserved and it.skip_cost is None),
        "vehicles": sum(bool(route.stops) for route in first.routes),
        "seconds": first.seconds,
        "given": first.solver == "given",
        "widths": widths,
        "width_first": widths[0],
        "width_last": widths[-1],
        "first_uncertified": doubt and doubt.cycle,
    }
    outcomes = _outcomes(opening, task.simulate) if task.simulate else {}
    return Row(**blank.model_dump() | figures | shared | outcomes | _decided(mission))


def _decided(mission: Mission) -> dict[str, Any]:
    if not (decisions := mission.decisions):
        return {}
    return {
        **Counter(decision.outcome.value for decision in decisions),
        "events": len(decisions),
        "refusals": sum(decision.outcome in REFUSALS for decision in decisions),
        "proved": sum(decision.proved for decision in decisions),
        "moves": sum(len(decision.moved) for decision in decisions),
        "decision_seconds": median(decision.seconds for decision in decisions),
        "decision_seconds_max": max(decision.seconds for decision in decisions),
        "final_cost": decisions[-1].current.cost,
        "final_unserved": len(decisions[-1].current.unserved),
    }
