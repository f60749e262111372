"""The search loop: ruin, recreate, and accept as simulated annealing does."""

from __future__ import annotations

import math

from milkrun_plugins.solvers.lns.accept import keep, price_change, route_change, undo
from milkrun_plugins.solvers.lns.jit import below, inlined, part, uniform
from milkrun_plugins.solvers.lns.neighbours import list_neighbours
from milkrun_plugins.solvers.lns.recreate import recreate
from milkrun_plugins.solvers.lns.ruin import ruin
from milkrun_plugins.solvers.lns.state import ABSENT, FOREIGN, MEMBERS, TROUBLED, State
from milkrun_plugins.solvers.lns.tails import exchange_tails


@inlined
def _list_troubled(s: State) -> None:
    """List the stops that are absent or on a broken route."""
    run = s.run[0]
    run.troubled = 0
    for entry in range(run.members if run.focus else 0):
        stop = s.lists[MEMBERS, entry]
        vehicle = s.nodes[stop].route
        if vehicle == ABSENT or s.routes[vehicle].late or s.routes[vehicle].overload:
            s.lists[TROUBLED, run.troubled] = stop
            run.troubled += 1


@inlined
def _pick_seed(s: State) -> int:
    """Successive seeds lie close together, so that their part of the matrices stays in the cache."""
    run = s.run[0]
    seed = s.near[run.centre, below(s, min(s.near.shape[1], 16))]
    if run.troubled and uniform(s) < run.focus:
        seed = s.lists[TROUBLED, below(s, run.troubled)]
    elif run.trials % int(s.knob[0].stay) == 0 or s.nodes[seed].route == FOREIGN:
        seed = run.centre = s.lists[MEMBERS, below(s, run.members)]
    if not s.terms[seed].listed:
        list_neighbours(s, seed)
    return int(seed)


@part
def anneal(s: State, trials: int) -> int:
    """Make up to `trials` trials, fewer where they are slow, and return how many."""
    run = s.run[0]
    _list_troubled(s)
    run.work = done = 0
    while done < trials and run.work < 256:
        ruin(s, _pick_seed(s))
        if run.gaps and uniform(s) < s.knob[0].tails:
            exchange_tails(s)
        threshold = -run.temperature * math.log(1 - uniform(s))
        finished = recreate(s, threshold - route_change(s), uniform(s) < run.patience)
        if finished and route_change(s) + price_change(s) < threshold:
            keep(s)
        else:
            undo(s)
        run.late_sum += run.late_routes
        run.heavy_sum += run.heavy_routes
        run.trials += 1
        run.work += 1
        done += 1
    return done
