"""The plan that a study is about."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from milkrun_core.model.instance import Customer, Instance, Point, Portion, Site, Travel
from milkrun_core.model.mission import Mission, Unserved
from milkrun_core.planning.cycle import routes_of
from milkrun_core.planning.day.replay import restore
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import Limit, planned_limits
from milkrun_core.planning.route.schedule import Schedule, exceeds
from milkrun_core.planning.route.setup import Setup

Routes = dict[str, tuple[str | Portion, ...]]


@dataclass(frozen=True)
class SteadyPlan:
    """The plan under study, which repeats every cycle."""

    setup: Setup
    day: Day

    @property
    def schedules(self) -> list[Schedule]:
        """The schedules in the order of the fleet. An idle vehicle has none."""
        return [self.day.schedules[name] for name in self.setup.fleet if name in self.day.schedules]

    @property
    def late(self) -> bool:
        """Whether a stop or a return is late in the corner planned for."""
        return any(first_missed(self.setup, schedule) for schedule in self.schedules)

    def heading(self) -> dict[str, Any]:
        """The fields that every `Study` has."""
        fields = self.setup.instance.model_dump(
            include={"name", "period", "time_unit", "cycle_start", "alpha"}
        )
        unserved = [
            Unserved(id=who, reason=why, skipped=self.day.book[who].skip_cost is not None)
            for who, why in self.day.unserved.items()
        ]
        return {**fields, "unserved": unserved, "plan_is_late": self.late}

    def instance(self) -> Instance:
        """An instance of the customers now on the books, with these routes and no events."""
        return serving(self.setup.instance, self.day.book.values(), routes_of(self.schedules))


def serving(instance: Instance, customers: Iterable[Customer], routes: Routes | None = None) -> Instance:
    """The instance with other customers and routes, and no events.

    A row of the matrices, or the routes' end, may be named after a customer who has changed or gone.
    """

    def named(travel: Travel, profile: str | None = None) -> Travel:
        return travel.model_copy(update={"places": instance.place_names(profile) or None})

    kept = tuple(customers)
    places = {one.id: instance.place_of(one) for one in kept}
    named_end = (one for one in instance.customers if one.id == instance.depot.end_place)
    ends = (one for one in named_end if places.get(one.id) != instance.place_of(one))
    changes = {
        "customers": kept,
        "points": (
            *instance.points,
            *(Point(**one.model_dump(include=set(Site.model_fields))) for one in ends),
        ),
        "travel": named(instance.travel),
        "profiles": instance.profiles and {name: named(one, name) for name, one in instance.profiles.items()},
    }
    return instance.model_copy(update={**changes, "routes": routes, "events": ()})


def steady_plan(mission: Mission) -> SteadyPlan:
    """A mission's plan for later cycles."""
    state = restore(mission)
    return SteadyPlan(state.steady.setup, state.steady)


def first_missed(setup: Setup, schedule: Schedule) -> Limit[Any] | None:
    """A limit that the schedule misses in its planned corner, by more than any grace."""
    missed = (limit for limit, spare in planned_limits(setup, schedule) if exceeds(-spare, limit.grace))
    return next(missed, None)


def routes_in(mission: Mission) -> Routes:
    """A mission's plan for later cycles as the `routes` of an instance."""
    return routes_of(steady_plan(mission).schedules)
