"""The search loop. It ruins and recreates routes, and accepts the result as simulated annealing does."""

from __future__ import annotations

import math

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.accept import (
    archive_routes,
    keep,
    made_late,
    price_change,
    route_change,
    undo,
)
from milkrun_plugins.solvers.lns.kernel.chance import below, uniform
from milkrun_plugins.solvers.lns.kernel.moves.recreate import recreate
from milkrun_plugins.solvers.lns.kernel.moves.ruin import ruin
from milkrun_plugins.solvers.lns.kernel.moves.tails import cross_after, cross_gaps
from milkrun_plugins.solvers.lns.kernel.neighbours import know_neighbours
from milkrun_plugins.solvers.lns.kernel.state import ABSENT, FOREIGN, GAPS, MEMBERS, TROUBLED, State

SLICE = 256
"""The work done between two looks at the clock, in ordinary trials."""
_STAY = 50
_SEEDS_A_CENTRE = 16
_CROSS_ALONE = 0.3
_CROSS_AFTER_GAP = 0.15
_CROSS_GAPS = 0.2
_TRIALS_BETWEEN_ARCHIVING = 32
_HEAVIEST = 1e7
"""How far a weight may rise above its floor."""


@inlined
def _reweigh(s: State) -> None:
    """Raise a weight while more routes break its rule than are tolerated, else lower it.

    A route that keeps breaking a rule also has its own weight raised, so that no violation lasts.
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
def _list_troubled(s: State) -> None:
    """List the stops that are on a route that breaks a rule, or absent without a price for that."""
    run = s.run[0]
    run.troubled = 0
    for entry in range(run.members):
        stop = s.lists[MEMBERS, entry]
        vehicle = s.nodes[stop].route
        if (
            not s.terms[stop].skip
            if vehicle == ABSENT
            else s.routes[vehicle].late > 0 or s.routes[vehicle].overload > 0
        ):
            s.lists[TROUBLED, run.troubled] = stop
            run.troubled += 1


@inlined
def _inflate(s: State) -> None:
    """Raise the price of each stop that the trial could not place, until it pays to eject others for it."""
    for index in range(s.run[0].pool):
        entry = s.pool[index]
        if entry.was_absent:
            terms = s.terms[entry.stop]
            terms.price += s.run[0].inflation * terms.worth


@inlined
def _pick_seed(s: State) -> int:
    """Successive seeds lie close together, so that their part of the matrices stays in the cache."""
    run = s.run[0]
    seed: int = s.near[run.centre, below(s, float(min(s.near.shape[1], _SEEDS_A_CENTRE)))]
    if run.trials % _STAY == 0 or s.nodes[seed].route == FOREIGN:
        seed = run.centre = s.lists[MEMBERS, below(s, float(run.members))]
    elif run.troubled and uniform(s) < run.focus:
        seed = s.lists[TROUBLED, below(s, float(run.troubled))]
    know_neighbours(s, seed)
    return seed


@inlined
def _threshold(s: State) -> float:
    """Draw how much worse a trial may be and still be kept."""
    return -float(s.run[0].temperature) * math.log(1 - uniform(s))


@inlined
def _ruin_and_recreate(s: State, seed: int, threshold: float) -> bool:
    """Make one trial, and return False if it was given up half-way."""
    run = s.run[0]
    ruin(s, seed)
    # Patient trials take time in proportion to the stops, so large problems get few.
    patient = uniform(s) < (50 / run.stops if made_late(s) else min(0.3, 30 / run.stops**2))
    gap, draw = s.lists[GAPS, 0], uniform(s)
    if run.gaps and draw < _CROSS_GAPS:
        cross_gaps(s)
    elif run.gaps and draw < _CROSS_GAPS + _CROSS_AFTER_GAP and gap < run.stops:
        know_neighbours(s, gap)
        cross_after(s, gap, threshold + run.unit)
    return recreate(s, threshold - route_change(s), patient)


@inlined
def anneal(s: State, trials: int) -> int:
    """Make up to `trials` trials, but no more than a slice of work, and return how many."""
    run = s.run[0]
    if not run.members:
        return trials
    if run.step:
        _reweigh(s)
    _list_troubled(s)
    run.work = done = 0
    while done < trials and run.work < SLICE:
        seed, threshold = _pick_seed(s), _threshold(s)
        if uniform(s) < _CROSS_ALONE and s.nodes[seed].route < FOREIGN:
            cross_after(s, seed, threshold)
            finished = run.touched > 0
        else:
            finished = _ruin_and_recreate(s, seed, threshold)
            done, run.work = done + 1, run.work + 1
        accepted = finished and route_change(s) + price_change(s) < threshold
        if run.inflation:
            _inflate(s)
        if accepted:
            keep(s)
        else:
            undo(s)
        run.trials += 1
        if run.archiving and run.trials % _TRIALS_BETWEEN_ARCHIVING == 0:
            archive_routes(s)
    return done
