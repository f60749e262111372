"""From a solver's routes back to tours: lots join into visits, and folded passes come out again."""

from __future__ import annotations

from itertools import pairwise

from milkrun_core.planning.amend import fewest_passes, open_calls, with_tours
from milkrun_core.planning.compile import Compiled
from milkrun_core.planning.tour import Call, Tour, exceeds
from milkrun_core.planning.world import Tours, total
from milkrun_core.plugin.problem import Routes


def unfold(compiled: Compiled, routes: Routes, base: Tours) -> Tours:
    """The tours of `routes`. Only those that differ from `base` are lifted again."""
    changes: dict[str, Tour | None] = {}
    for vehicle, (past, route) in enumerate(zip(compiled.pasts, routes, strict=True)):
        calls = _calls(compiled, vehicle, list(route)) if route or past.depart is not None else []
        if calls != open_calls(past, base.get(past.vehicle)):
            changes[past.vehicle] = fewest_passes(compiled.scene, past, calls)
    return with_tours(base, changes)


def _calls(compiled: Compiled, vehicle: int, route: list[int]) -> list[Call]:
    scene, network = compiled.scene, compiled.network
    calls: list[Call] = []
    for tail, head in pairwise([int(network.start[vehicle]), *route, int(network.end[vehicle])]):
        calls += network.passes.get((tail, head), ())
        if head >= len(compiled.lots):
            break
        who, quantity, _ = compiled.lots[head]
        if calls and calls[-1].id == who and calls[-1].passing is None:
            first, *others = total([calls.pop().quantity, quantity], len(quantity))
            demand = scene.world.demand(scene.day.book[who])
            quantity = (round(first, 9), *others) if exceeds(demand[0], first) else demand
        calls.append(Call(who, quantity))
    return calls
