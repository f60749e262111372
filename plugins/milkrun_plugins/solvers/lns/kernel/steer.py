"""Adjust what the search is charged for bending a rule, and where it looks next."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.state import ABSENT, MEMBERS, TROUBLED, State

_HEAVIEST = 1e7
"""How far a weight may rise above its floor."""


@inlined
def reweigh(s: State) -> None:
    """Raise a weight while more routes break its rule than are tolerated, else lower it.

    A route that stays broken is charged ever more on top, so that no violation lasts.
    """
    run = s.run[0]
    step = run.step if run.late_routes > run.tolerated_late * run.used else 1 / run.step
    run.late_weight = min(max(run.late_weight * step, run.late_floor), run.late_floor * _HEAVIEST)
    step = run.step if run.heavy_routes > run.tolerated_heavy * run.used else 1 / run.step
    run.load_weight = min(max(run.load_weight * step, run.load_floor), run.load_floor * _HEAVIEST)
    for vehicle in range(len(s.routes)):
        route = s.routes[vehicle]
        strict = route.strict * run.escalation if route.late or route.overload else route.strict * 0.9 + 0.1
        route.strict = s.kept_routes[vehicle].strict = min(strict, _HEAVIEST)


@inlined
def list_troubled(s: State) -> None:
    """List the stops that are absent or on a broken route."""
    run = s.run[0]
    run.troubled = 0
    for entry in range(run.members):
        stop = s.lists[MEMBERS, entry]
        vehicle = s.nodes[stop].route
        if vehicle == ABSENT or s.routes[vehicle].late or s.routes[vehicle].overload:
            s.lists[TROUBLED, run.troubled] = stop
            run.troubled += 1


@inlined
def inflate(s: State) -> None:
    """Raise the price of each stop that the trial could not place, until it pays to eject others for it."""
    for index in range(s.run[0].pool):
        entry = s.pool[index]
        if entry.was_absent:
            terms = s.terms[entry.stop]
            terms.price += s.run[0].inflation * terms.worth
