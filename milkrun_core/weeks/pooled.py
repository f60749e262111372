"""Routes all the days as one problem, in which one visit of each customer is free to change its day."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from random import Random

from milkrun_core.missions.opening import solve
from milkrun_core.model.instance import Customer, Instance, Portion
from milkrun_core.planning.options import Options
from milkrun_core.planning.steady import Routes
from milkrun_core.weeks.calendar import Pattern, entries, one_day


class Pooled:
    """An instance with a copy of the fleet for each day, and a copy of each customer for each visit."""

    def __init__(self, instance: Instance, options: Mapping[str, list[Pattern]], rng: Random) -> None:
        self._instance, self._options, self._rng = instance, options, rng
        self._days = instance.days or ()
        self._base = one_day(instance, options)

    def improve(self, chosen: dict[str, Pattern], routes: dict[str, Routes], options: Options) -> None:
        """Solve from the present days and routes, and put the answer in their place."""
        copies = {
            (one.id, day): self._copy(one, day, days)
            for one in self._base.customers
            for day, days in self._freed(one, chosen[one.id]).items()
        }
        names = {key: copy.id for key, copy in copies.items()}
        given: Routes = {}
        for number, day in enumerate(self._days):
            today = {who: name for (who, when), name in names.items() if when == day}
            given |= {f"{number}:{vehicle}": _renamed(route, today) for vehicle, route in routes[day].items()}
        fleet = [
            one.model_copy(update={"id": f"{day}:{one.id}"})
            for day in range(len(self._days))
            for one in self._base.vehicles
        ]
        changes = {
            "customers": tuple(copies.values()),
            "vehicles": tuple(fleet),
            "routes": given,
            "balance": 0.0,
        }
        found = solve(self._base.model_copy(update=changes), **options).plan
        book = {copy.id: copy for copy in copies.values()}
        owners = {name: who for (who, _), name in names.items()}
        visited = {name: day for (_, day), name in names.items()}
        routes.update({day: {} for day in self._days})
        for route in found.routes:
            prefix, _, vehicle = route.vehicle.partition(":")
            day = self._days[int(prefix)]
            visited |= {stop.id: day for stop in route.stops if not stop.reload}
            routes[day][vehicle] = _renamed(entries(route, book), owners)
        for who, pattern in chosen.items():
            chosen[who] = tuple(sorted((visited[names[who, day]] for day in pattern), key=self._days.index))

    def _freed(self, customer: Customer, pattern: Pattern) -> dict[str, list[str]]:
        """The days open to each visit. Only one has a choice, so whatever it picks completes a pattern."""
        free = self._rng.choice(pattern)
        kept = set(pattern) - {free}
        others = [day for one in self._options[customer.id] if kept <= set(one) for day in set(one) - kept]
        return {day: others if day == free and not customer.split else [day] for day in pattern}

    def _copy(self, customer: Customer, day: str, days: list[str]) -> Customer:
        allowed = customer.vehicles or [vehicle.id for vehicle in self._base.vehicles]
        vehicles = tuple(f"{self._days.index(one)}:{vehicle}" for one in days for vehicle in allowed)
        place = customer.place or customer.id if self._base.has_matrices else None
        name = f"{self._days.index(day)}:{customer.id}"
        return customer.model_copy(update={"id": name, "place": place, "vehicles": vehicles})


def _renamed(route: Iterable[str | Portion], names: Mapping[str, str]) -> tuple[str | Portion, ...]:
    """A route with other ids for its customers. Its reloads keep theirs."""
    return tuple(
        names.get(one, one) if isinstance(one, str) else one.model_copy(update={"id": names[one.id]})
        for one in route
    )
