"""From a solver's routes back to schedules: lots join into visits, and folded passes come out again."""

from __future__ import annotations

from itertools import pairwise

from milkrun_core.planning.cycle.compile.problem import Compiled
from milkrun_core.planning.route.passes import fewest_passes, open_calls, with_schedules
from milkrun_core.planning.route.schedule import Call, Schedule, Schedules, exceeds, total
from milkrun_core.plugin.problem import Routes


def unfold(compiled: Compiled, routes: Routes, base: Schedules) -> Schedules:
    """The schedules of `routes`. Only those that differ from `base` are lifted again."""
    changes: dict[str, Schedule | None] = {}
    for vehicle, (commitment, route) in enumerate(zip(compiled.commitments, routes, strict=True)):
        calls = _calls(compiled, vehicle, list(route)) if route or commitment.depart is not None else []
        if calls != open_calls(commitment, base.get(commitment.vehicle)):
            changes[commitment.vehicle] = fewest_passes(compiled.frozen, commitment, calls)
    return with_schedules(base, changes)


def _calls(compiled: Compiled, vehicle: int, route: list[int]) -> list[Call]:
    frozen, network = compiled.frozen, compiled.network
    calls: list[Call] = []
    for tail, head in pairwise([int(network.start[vehicle]), *route, int(network.end[vehicle])]):
        calls += network.passes.get((tail, head), ())
        if head >= len(compiled.lots):
            break
        who, quantity, _ = compiled.lots[head]
        if calls and calls[-1].id == who and calls[-1].passing is None:
            first, *others = total([calls.pop().quantity, quantity], len(quantity))
            demand = frozen.setup.demand(frozen.day.book[who])
            quantity = (round(first, 9), *others) if exceeds(demand[0], first) else demand
        calls.append(Call(who, quantity))
    return calls
