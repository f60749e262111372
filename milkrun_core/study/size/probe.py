"""Answers the question behind the period and the fleet: can everyone be served at all?"""

from __future__ import annotations

from dataclasses import dataclass, replace
from threading import Event
from typing import NamedTuple

import numpy as np

from milkrun_core.engine.problem import Routes
from milkrun_core.model.instance import Instance
from milkrun_core.planning.cycle.compile.problem import compile_day
from milkrun_core.planning.cycle.first_routes import first_routes, served_by
from milkrun_core.planning.cycle.given_routes import opening_day
from milkrun_core.planning.cycle.reasons.explainer import Explainer
from milkrun_core.planning.cycle.search import Search
from milkrun_core.planning.cycle.unfold import unfold
from milkrun_core.planning.options import DECISION_SECONDS, Monitor, Settings
from milkrun_core.planning.route.schedule import Schedule
from milkrun_core.planning.route.setup import Setup
from milkrun_core.plugin.solver import Status


def obligations(instance: Instance) -> Instance:
    """The instance without the customers who may be skipped, and without the rates, which bind nothing."""
    optional = {each.id for each in instance.customers if each.skip_cost is not None}
    free = {"distance_cost": None, "time_cost": 0.0}
    routes = {
        name: tuple(stop for stop in stops if getattr(stop, "id", stop) not in optional)
        for name, stops in (instance.routes or {}).items()
    }
    changes = {
        "customers": tuple(
            c.model_copy(update={"late_cost": 0.0}) for c in instance.customers if c.id not in optional
        ),
        "vehicles": tuple(vehicle.model_copy(update=free) for vehicle in instance.vehicles),
    }
    return instance.model_copy(update={**changes, "routes": routes, "balance": 0.0})


class Feasibility(NamedTuple):
    """Schedules that serve everyone on time. If there are none, it says why, and whether that is proved."""

    schedules: list[Schedule] | None
    proved: bool = True
    reason: str = ""


@dataclass(frozen=True)
class Prober:
    """Tests whether instances can be served in full, with one arithmetic and one solver."""

    arithmetic: str
    settings: Settings

    @property
    def interrupted(self) -> bool:
        """Whether the user has asked for the best so far."""
        return self.settings.monitor.stop.is_set()

    def __call__(self, instance: Instance, task: str) -> Feasibility:
        """Tries cheap proofs first, then insertion into the instance's routes, and then the solver."""
        settings = self.settings
        if settings.iterations is None:  # Threads race to the first routes, so this is not repeatable.
            settings = replace(settings, monitor=_FirstWillDo(settings.monitor))
        search = Search(settings, task, settings.limit(DECISION_SECONDS))
        frozen = opening_day(Setup(instance, self.arithmetic))
        compiled = compile_day(
            frozen, {name: commitment.ahead for name, commitment in frozen.commitments.items()}
        )
        problem, explainer = compiled.problem, Explainer(compiled)
        if not problem.vehicles:
            return Feasibility(None, reason="no vehicle has the time to load")
        if problem.trips is None and (problem.demand.sum(axis=0) > problem.room.sum(axis=0)).any():
            return Feasibility(None, reason="the goods do not fit")
        routes: Routes = first_routes(problem, search.until(0.3))
        if len(missing := np.flatnonzero(~served_by(problem, routes))):
            if hopeless := explainer.hopeless(missing):
                return Feasibility(
                    None, compiled.parts.orders.exact, f"{min(hopeless)}: {explainer.obstacle(min(hopeless))}"
                )
            everyone = np.ones(problem.stops, dtype=np.bool_)
            problem = replace(problem, required=everyone, prize=problem.prize * 0, initial=routes)
            solution = search.ask(problem, None, compiled.parts.network.scales.cost)
            if solution.routes is None:
                proved = solution.status == Status.INFEASIBLE and compiled.parts.orders.exact
                reason = "no routes serve everyone" if proved else "no routes were found in the time given"
                return Feasibility(None, proved, reason)
            routes = solution.routes
        return Feasibility(list(unfold(compiled.parts, routes, {}).values()))


class _Either(Event):
    """An event that also counts as set when another one is."""

    def __init__(self, other: Event) -> None:
        super().__init__()
        self._other = other

    def is_set(self) -> bool:
        return super().is_set() or self._other.is_set()


class _FirstWillDo(Monitor):
    """Ends the search at its first valid routes: their cost is not the question."""

    def __init__(self, outer: Monitor) -> None:
        self._outer, self.stop = outer, _Either(outer.stop)

    def began(self, task: str, limit: float | None) -> None:
        self._outer.began(task, limit)

    def improved(self, seconds: float, cost: float, unserved: int) -> None:
        self.stop.set()

    def notice(self, message: str) -> None:
        self._outer.notice(message)
