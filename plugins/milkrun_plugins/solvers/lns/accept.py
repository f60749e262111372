"""Judge a trial, keep or undo it, and remember the best valid routes."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.jit import inlined, part
from milkrun_plugins.solvers.lns.state import ABSENT, BEST, FOREIGN, IDLE, NOW, SCRATCH, TOUCHED, Array, State


@inlined
def route_change(s: State) -> float:
    """What the trial has added to the cost and to the weighted violations."""
    run, cost, late, overload = s.run[0], 0, 0.0, 0.0
    for entry in range(run.touched):
        vehicle = s.lists[TOUCHED, entry]
        new, old = s.routes[vehicle], s.kept_routes[vehicle]
        cost += new.cost - old.cost
        late += new.strict * (new.late - old.late)
        overload += new.strict * (new.overload - old.overload)
    return float(cost + run.late_weight * late + run.load_weight * overload)


@inlined
def price_change(s: State) -> float:
    """What the trial has added to the price of the absent stops."""
    change = 0.0
    for index in range(s.run[0].pool):
        entry = s.pool[index]
        change += s.terms[entry.stop].price * (int(s.nodes[entry.stop].route == ABSENT) - int(entry.was_absent))
    return change


@inlined
def _copy_trial(s: State, source: Array, target: Array, keep: bool) -> None:
    """Copy the nodes and routes that the trial touched, one way or the other, and end the trial."""
    run = s.run[0]
    for entry in range(run.pool):
        stop = s.pool[entry].stop
        target[stop] = source[stop]
        s.terms[stop].pooled = False
    for entry in range(run.touched):
        vehicle = s.lists[TOUCHED, entry]
        route = s.routes[vehicle]
        index = route.head
        while index != route.tail:
            target[index] = source[index]
            index = source[index].next
        target[index] = source[index]
        route.touched = False
        if keep:
            s.kept_routes[vehicle] = route
        else:
            s.routes[vehicle] = s.kept_routes[vehicle]
        for dimension in range(len(s.load_unit)):
            s.spare[int(keep), vehicle, dimension] = s.spare[1 - int(keep), vehicle, dimension]
    run.pool = run.touched = run.gaps = 0


@inlined
def undo(s: State) -> None:
    """Go back to the routes before the trial."""
    _copy_trial(s, s.kept_nodes, s.nodes, False)


@part
def list_idle(s: State) -> None:
    """List the head of one empty route of each kind."""
    run, seen = s.run[0], s.lists[SCRATCH]
    run.idle = run.used = 0
    for vehicle in range(len(s.routes)):
        seen[vehicle] = 0
    for route in s.routes:
        if s.nodes[route.head].route == FOREIGN:
            continue
        run.used += route.size > 0
        if not route.size and not seen[route.kind]:
            seen[route.kind] = 1
            s.lists[IDLE, run.idle] = route.head
            run.idle += 1


@part
def save_if_best(s: State) -> None:
    """Remember the routes if they are valid and the best so far."""
    run, now, best = s.run[0], s.score[NOW], s.score[BEST]
    if run.late_routes or run.heavy_routes:
        return
    if (now.missing, now.lost, now.cost) >= (best.missing, best.lost, best.cost):
        return
    s.score[BEST] = now
    for vehicle in range(len(s.routes)):
        route = s.routes[vehicle]
        index = route.head
        while route.unsaved and index != route.tail:
            s.best[index] = s.nodes[index].next
            index = s.nodes[index].next
        route.unsaved = s.kept_routes[vehicle].unsaved = False


@part
def keep(s: State) -> None:
    """Make the trial's routes the current ones."""
    run, now, fleet_changed = s.run[0], s.score[NOW], False
    for index in range(run.pool):
        entry = s.pool[index]
        change = int(s.nodes[entry.stop].route == ABSENT) - int(entry.was_absent)
        now.missing += change * s.terms[entry.stop].required
        now.lost += change * s.terms[entry.stop].prize
    for index in range(run.touched):
        vehicle = s.lists[TOUCHED, index]
        new, old = s.routes[vehicle], s.kept_routes[vehicle]
        now.cost += new.cost - old.cost
        run.accepted += new.cost != old.cost
        run.late_routes += int(new.late > 0) - int(old.late > 0)
        run.heavy_routes += int(new.overload > 0) - int(old.overload > 0)
        fleet_changed |= (new.size == 0) != (old.size == 0)
        new.unsaved = True
    _copy_trial(s, s.nodes, s.kept_nodes, True)
    if fleet_changed:
        list_idle(s)
    save_if_best(s)
