"""Answers the question behind the period and the fleet: can everyone be served at all?"""

from __future__ import annotations

from dataclasses import dataclass, replace
from threading import Event

from milkrun_core.model.instance import Instance
from milkrun_core.planning.cycle import Feasibility, Search, serve_everyone
from milkrun_core.planning.options import DECISION_SECONDS, Monitor, Settings
from milkrun_core.planning.route.setup import Setup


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
        """The solver stops at its first valid routes, and has the time of one decision."""
        settings = self.settings
        if settings.iterations is None:  # Threads race to the first routes, so this is not repeatable.
            settings = replace(settings, monitor=_FirstWillDo(settings.monitor))
        search = Search(settings, task, settings.limit(DECISION_SECONDS))
        return serve_everyone(Setup(instance, self.arithmetic), search)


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
