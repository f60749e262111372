"""The fewest vehicles that can serve everyone: some of the instance's, or else more of the same kinds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from math import ceil

from milkrun_core.files import limits
from milkrun_core.model.instance import Instance, Vehicle
from milkrun_core.planning.route.schedule import Schedule
from milkrun_core.study.size.probe import Answer, Prober
from milkrun_core.study.size.results import Figure
from milkrun_core.study.subject import routes_of

Mix = tuple[int, ...]
"""How many vehicles there are of each kind."""
Held = list[tuple[int, tuple[str, ...]]]
"""Routes, each with the kind of its vehicle."""

MOST_MIXES = 200
MOST_DOUBTS = 3
"""Of one size, this many mixes are tried; fewer, once this many could be neither planned nor ruled out."""


def smallest_fleet(instance: Instance, probe: Prober) -> Figure:
    """Takes away one vehicle after another. It is proved when no mix of one fewer can serve everyone."""
    yard = _Yard(instance, probe)
    pool, (answer, held) = yard.own, yard.ask(yard.own, yard.given)
    lots = sum(max(1, ceil(each.demand[0] / each.split)) if each.split else 1 for each in instance.customers)
    enough = min(lots, limits.VEHICLES // len(pool))
    while answer.schedules is None and min(pool) < enough and not probe.interrupted:
        pool = tuple(min(2 * count, max(count, enough)) for count in pool)
        answer, held = yard.ask(pool, yard.given)
    if answer.schedules is None:
        proved = answer.proved and min(pool) >= lots
        return Figure(value=None, proved=proved, note=f"not even with {sum(pool):,}: {answer.reason}")
    if pool != yard.own:
        pool = (len(held),) * len(pool)
    while (answer := yard.one_fewer(pool, held)).schedules is not None:
        held = yard.held(answer.schedules)
    note = f"{yard.describe(held)}with {len(held) - 1}, {answer.reason}"
    return Figure(value=len(held), proved=answer.proved, note=note)


class _Yard:
    """The kinds of vehicle, the roomiest first. Vehicles that differ only in cost are of one kind."""

    def __init__(self, instance: Instance, probe: Prober) -> None:
        self._instance, self._probe = instance, probe
        groups: dict[object, list[tuple[str, Vehicle]]] = {}
        for name, vehicle in instance.fleet().items():
            groups.setdefault((vehicle.capacity, vehicle.shift), []).append((name, vehicle))
        ranked = sorted(
            groups.values(), key=lambda group: group[0][1].capacity or (float("inf"),), reverse=True
        )
        self._kinds = [group[0][1] for group in ranked]
        self._number: dict[str, int] = {}
        for kind, model in enumerate(self._kinds):
            self._number[f"{model.id} ({kind + 1})" if model.id in self._number else model.id] = kind
        self.own: Mix = tuple(map(len, ranked))
        routes = instance.routes or {}
        self.given: Held = [
            (kind, routes[name]) for kind, group in enumerate(ranked) for name, _ in group if name in routes
        ]

    def ask(self, mix: Mix, start: Held) -> tuple[Answer, Held]:
        """Whether that mix can serve everyone, starting from the longest of some routes."""
        vehicles, routes = [], dict[str, tuple[str, ...]]()
        for name, kind in self._number.items():
            vehicles.append(self._kinds[kind].model_copy(update={"id": name, "count": mix[kind]}))
            longest = sorted((stops for own, stops in start if own == kind), key=len, reverse=True)
            routes |= dict(zip(vehicles[-1].names(), longest, strict=False))
        instance = self._instance.model_copy(update={"vehicles": tuple(vehicles), "routes": routes})
        answer = self._probe(instance, f"A fleet of {sum(mix)}")
        return answer, self.held(answer.schedules or [])

    def held(self, schedules: list[Schedule]) -> Held:
        """The routes of an answer."""
        return [
            (self._number[name.rpartition("-")[0]], stops) for name, stops in routes_of(schedules).items()
        ]

    def one_fewer(self, pool: Mix, held: Held) -> Answer:
        """Routes with fewer vehicles than `held`, trying first the mixes that only drop one of them."""
        if len(held) == 1:
            return Answer(None, reason="nobody is served")
        used = Counter(kind for kind, _ in held)
        near = _mixes([used[kind] for kind in range(len(pool))], len(held) - 1)
        mixes = list(dict.fromkeys(chain(near, islice(_mixes(pool, len(held) - 1), MOST_MIXES + 1))))
        reasons, doubts = set(), 0
        for mix in mixes[:MOST_MIXES]:
            answer, _ = self.ask(mix, held)
            if answer.schedules is not None:
                return answer
            reasons.add(answer.reason)
            doubts += not answer.proved
            if doubts >= MOST_DOUBTS:
                break
        if doubts or len(mixes) > MOST_MIXES:
            return Answer(None, False, "no routes were found in the time given")
        return Answer(
            None, reason=reasons.pop() if len(reasons) == 1 else "no mix of vehicles serves everyone"
        )

    def describe(self, held: Held) -> str:
        """The mix in words, where there is more than one kind."""
        counts = sorted(Counter(kind for kind, _ in held).items())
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
