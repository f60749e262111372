"""From a solver's routes back to schedules: lots join into stops, and folded passes come out again."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.passes import fewest_passes, open_calls, with_schedules
from milkrun_core.planning.route.schedule import Call, Kind, Schedule, Schedules, exceeds, total
from milkrun_core.plugin.problem import Routes


def unfold(parts: Parts, routes: Routes, base: Schedules) -> Schedules:
    """The schedules of `routes`. Only those that differ from `base` are worked out again."""
    changes: dict[str, Schedule | None] = {}
    for vehicle, (commitment, route) in enumerate(zip(parts.commitments, routes, strict=True)):
        calls = calls_of(parts, vehicle, route) if len(route) or commitment.depart is not None else []
        if calls != open_calls(commitment, base.get(commitment.vehicle)):
            changes[commitment.vehicle] = fewest_passes(parts.frozen.day, commitment, calls)
    return with_schedules(base, changes)


def calls_of(parts: Parts, vehicle: int, route: Sequence[int]) -> list[Call]:
    """The calls that one route stands for."""
    nodes, setup, profile = parts.nodes, parts.frozen.setup, int(parts.network.profile[vehicle])
    calls: list[Call] = []
    for tail, head in pairwise([nodes.start[vehicle], *route, nodes.end[vehicle]]):
        calls += parts.network.passes.get((profile, tail, head), ())
        if head >= len(nodes.calls):
            break
        call = nodes.calls[head]
        if calls and call.kind is calls[-1].kind is Kind.SERVE and calls[-1].id == call.id:
            first, *others = total([calls.pop().share, call.share], len(call.share))
            [call] = setup.calls(customer := parts.customers[head])
            if exceeds(call.share[0], first):
                call = setup.portion(customer, (round(first, 9), *others))
        calls.append(call)
    return calls
