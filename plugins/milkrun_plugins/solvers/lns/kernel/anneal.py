"""The search loop: ruin, recreate, and accept as simulated annealing does."""

from __future__ import annotations

import math

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.accept import keep, made_late, price_change, route_change, undo
from milkrun_plugins.solvers.lns.kernel.archive import archive_routes
from milkrun_plugins.solvers.lns.kernel.chance import below, uniform
from milkrun_plugins.solvers.lns.kernel.neighbours import know_neighbours
from milkrun_plugins.solvers.lns.kernel.recreate import recreate
from milkrun_plugins.solvers.lns.kernel.ruin import ruin
from milkrun_plugins.solvers.lns.kernel.state import FOREIGN, GAPS, MEMBERS, TROUBLED, State
from milkrun_plugins.solvers.lns.kernel.steer import inflate, list_troubled, reweigh
from milkrun_plugins.solvers.lns.kernel.tails import cross_after, cross_gaps

SLICE = 256
"""The work done between two looks at the clock, in ordinary trials."""
_STAY = 50
_SEEDS_A_CENTRE = 16
_CROSS_ALONE = 0.3
_CROSS_AFTER_GAP = 0.15
_CROSS_GAPS = 0.2
_TRIALS_BETWEEN_ARCHIVING = 32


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
    """How much worse a trial may be and still be kept."""
    return -float(s.run[0].temperature) * math.log(1 - uniform(s))


@inlined
def _ruin_and_recreate(s: State, seed: int, threshold: float) -> bool:
    """Whether the trial was finished."""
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
        reweigh(s)
    list_troubled(s)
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
            inflate(s)
        if accepted:
            keep(s)
        else:
            undo(s)
        run.trials += 1
        if run.archiving and run.trials % _TRIALS_BETWEEN_ARCHIVING == 0:
            archive_routes(s)
    return done
