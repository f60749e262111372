"""Finds the fewest vehicles that can serve everyone, adding more of the same kinds if the fleet cannot."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from math import ceil, inf

from milkrun_core.files import limits
from milkrun_core.model.instance import Customer, Instance, Portion, Vehicle
from milkrun_core.planning.cycle import Feasibility, routes_of
from milkrun_core.planning.route.schedule import Schedule
from milkrun_core.study.size.probe import Prober
from milkrun_core.study.size.results import Figure

Mix = tuple[int, ...]
"""How many vehicles there are of each kind."""
KindRoutes = list[tuple[int, tuple[str | Portion, ...]]]
"""Routes, each paired with the number of its vehicle's kind."""

MOST_MIXES = 200
MOST_DOUBTS = 3
"""The search for a fleet of one size ends after this many mixes, or this many that stay undecided."""


def smallest_fleet(instance: Instance, probe: Prober) -> Figure:
    """Takes away one vehicle after another. It is proved when no mix of one fewer can serve everyone."""
    kinds = _Kinds(instance, probe)
    pool, (answer, used) = kinds.own, kinds.ask(kinds.own, kinds.given)
    lots = sum(map(_lots, instance.customers))
    enough = min(lots, limits.VEHICLES // len(pool))
    while answer.schedules is None and min(pool) < enough and not probe.interrupted:
        pool = tuple(min(2 * count, max(count, enough)) for count in pool)
        answer, used = kinds.ask(pool, kinds.given)
    if answer.schedules is None:
        proved = answer.proved and min(pool) >= lots
        return Figure(value=None, proved=proved, note=f"not even with {sum(pool):,}: {answer.reason}")
    if pool != kinds.own:
        pool = (len(used),) * len(pool)
    while (answer := kinds.one_fewer(pool, used)).schedules is not None:
        used = kinds.routes(answer.schedules)
    note = f"{kinds.describe(used)}with {len(used) - 1}, {answer.reason}"
    return Figure(value=len(used), proved=answer.proved, note=note)


def _lots(customer: Customer) -> int:
    amount = max((*customer.demand[:1], *customer.pickup[:1], 0))
    return max(1, ceil(amount / customer.split)) if customer.split else 1


def _admits(customer: Customer, name: str, vehicle: Vehicle) -> bool:
    return not {name, vehicle.id}.isdisjoint(customer.vehicles or ())


class _Kinds:
    """The kinds of vehicle, the roomiest first. Vehicles that differ only in cost are of one kind."""

    def __init__(self, instance: Instance, probe: Prober) -> None:
        self._instance, self._probe = instance, probe
        choosy = [each for each in instance.customers if each.vehicles]
        groups: dict[object, list[tuple[str, Vehicle]]] = {}
        for name, vehicle in instance.fleet().items():
            traits = vehicle.model_copy(update={"id": "", "count": None, "fixed_cost": 0})
            admitted = tuple(_admits(each, name, vehicle) for each in choosy)
            groups.setdefault((traits, admitted), []).append((name, vehicle))
        ranked = sorted(groups.values(), key=lambda group: group[0][1].capacity or (inf,), reverse=True)
        self._kinds = [group[0][1] for group in ranked]
        self._number: dict[str, int] = {}
        for kind, model in enumerate(self._kinds):
            self._number[f"{model.id} ({kind + 1})" if model.id in self._number else model.id] = kind
        # The kinds get names of their own, so the customers' lists of vehicles must follow.
        renamed = {}
        for each in choosy:
            names = tuple(name for name, kind in self._number.items() if _admits(each, *ranked[kind][0]))
            renamed[each.id] = each.model_copy(update={"vehicles": names})
        self._customers = tuple(renamed.get(each.id, each) for each in instance.customers)
        self.own: Mix = tuple(map(len, ranked))
        routes = instance.routes or {}
        self.given: KindRoutes = [
            (kind, routes[name]) for kind, group in enumerate(ranked) for name, _ in group if name in routes
        ]

    def ask(self, mix: Mix, start: KindRoutes) -> tuple[Feasibility, KindRoutes]:
        """Whether that mix can serve everyone, starting from the longest of some routes."""
        vehicles, routes = [], dict[str, tuple[str | Portion, ...]]()
        for name, kind in self._number.items():
            vehicles.append(self._kinds[kind].model_copy(update={"id": name, "count": mix[kind]}))
            longest = sorted((stops for own, stops in start if own == kind), key=len, reverse=True)
            routes |= dict(zip(vehicles[-1].names(), longest, strict=False))
        instance = self._instance.model_copy(
            update={"vehicles": tuple(vehicles), "routes": routes, "customers": self._customers}
        )
        answer = self._probe(instance, f"A fleet of {sum(mix)}")
        return answer, self.routes(answer.schedules or [])

    def routes(self, schedules: list[Schedule]) -> KindRoutes:
        """The routes of some schedules, by the kind of their vehicles."""
        return [
            (self._number[name.rpartition("-")[0]], stops) for name, stops in routes_of(schedules).items()
        ]

    def one_fewer(self, pool: Mix, used: KindRoutes) -> Feasibility:
        """Routes with fewer vehicles than `used`, trying first the mixes that only drop one of them."""
        if len(used) == 1:
            return Feasibility(None, reason="nobody is served")
        counts = Counter(kind for kind, _ in used)
        near = _mixes([counts[kind] for kind in range(len(pool))], len(used) - 1)
        mixes = list(dict.fromkeys(chain(near, islice(_mixes(pool, len(used) - 1), MOST_MIXES + 1))))
        reasons, doubts = set(), 0
        for mix in mixes[:MOST_MIXES]:
            answer, _ = self.ask(mix, used)
            if answer.schedules is not None:
                return answer
            reasons.add(answer.reason)
            doubts += not answer.proved
            if doubts >= MOST_DOUBTS:
                break
        if doubts or len(mixes) > MOST_MIXES:
            return Feasibility(None, False, "no routes were found in the time given")
        return Feasibility(
            None, reason=reasons.pop() if len(reasons) == 1 else "no mix of vehicles serves everyone"
        )

    def describe(self, used: KindRoutes) -> str:
        """The mix in words, where there is more than one kind."""
        counts = sorted(Counter(kind for kind, _ in used).items())
        words = ", ".join(f"{count} like {self._kinds[kind].id}" for kind, count in counts)
        return f"{words}; " if len(self._kinds) > 1 else ""


def _mixes(pool: Sequence[int], size: int) -> Iterator[Mix]:
    """Every way to take `size` vehicles from a pool, those with the most of its first kinds first."""
    if not size:
        yield (0,) * len(pool)
        return
    left = sum(pool)
    for first, count in enumerate(pool):
        left -= count
        for taken in range(min(count, size), max(1, size - left) - 1, -1):
            yield from ((*(0,) * first, taken, *rest) for rest in _mixes(pool[first + 1 :], size - taken))
