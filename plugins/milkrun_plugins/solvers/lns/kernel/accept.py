"""Judges a trial, keeps or undoes it, and remembers good routes."""

from __future__ import annotations

import numpy as np

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.rules.refresh import copy_labels
from milkrun_plugins.solvers.lns.kernel.state import (
    ABSENT,
    BEST,
    FOREIGN,
    IDLE,
    KEPT,
    NOW,
    RULES,
    SCRATCH,
    TOUCHED,
    TRIAL,
    State,
)


@inlined
def archive_routes(s: State) -> None:
    """Store each valid route for set partitioning, keeping the cheapest order of each set of stops.

    Where two sets fall into one slot, the one from the cheaper plan stays.
    """
    width, plan_cost = s.archived_stops.shape[1], s.score[NOW].cost
    for route in s.routes:
        length = route.size + (s.nodes[route.tail].reloads if RULES else 0)
        if route.late or route.overload or not route.size or length > width:
            continue
        key, index = s.terms[route.kind].tag * np.uint64(3), s.nodes[route.head].next
        while index != route.tail:
            key += s.terms[index].tag
            index = s.nodes[index].next
        slot = (key >> np.uint64(32)) & np.uint64(len(s.archive) - 1)
        entry = s.archive[slot]
        if entry.size and (route.cost >= entry.cost if entry.key == key else plan_cost >= entry.plan_cost):
            continue
        entry.key, entry.cost, entry.plan_cost = key, route.cost, plan_cost
        entry.kind, entry.size, index = route.kind, 0, route.head
        while index != route.tail:
            via, index = s.nodes[index].via if RULES else 0, s.nodes[index].next
            if via:
                s.archived_stops[slot, entry.size], entry.size = via, entry.size + 1
            if index != route.tail:
                s.archived_stops[slot, entry.size], entry.size = index, entry.size + 1


@inlined
def _balance_change(s: State) -> int:
    run = s.run[0]
    return int(round(run.balance * run.longest) - round(run.balance * run.kept_longest))


@inlined
def route_change(s: State) -> float:
    """Return what the trial has added to the cost and to the weighted violations."""
    run, cost, late, overload = s.run[0], 0, 0.0, 0.0
    for entry in range(run.touched):
        vehicle = s.lists[TOUCHED, entry]
        new, old = s.routes[vehicle], s.kept_routes[vehicle]
        cost += new.cost - old.cost
        late += new.strict * (new.late - old.late)
        overload += new.strict * (new.overload - old.overload)
    if RULES:
        cost += _balance_change(s)
    return float(cost + run.late_weight * late + run.load_weight * overload)


@inlined
def made_late(s: State) -> bool:
    """Return whether a route has become later. Removing a stop does that if it lay on a short cut."""
    later = False
    for entry in range(s.run[0].touched):
        vehicle = s.lists[TOUCHED, entry]
        later |= s.routes[vehicle].late > s.kept_routes[vehicle].late
    return later


@inlined
def price_change(s: State) -> float:
    """Return what the trial has added to the price of the absent stops."""
    change = 0.0
    for index in range(s.run[0].pool):
        entry = s.pool[index]
        change += s.terms[entry.stop].price * (
            int(s.nodes[entry.stop].route == ABSENT) - int(entry.was_absent)
        )
    return change


@inlined
def _end_trial(s: State, source: int) -> None:
    """Copy the nodes and routes that the trial touched from one version, `TRIAL` or `KEPT`, to the other."""
    run = s.run[0]
    nodes, other_nodes = (s.nodes, s.kept_nodes) if source == TRIAL else (s.kept_nodes, s.nodes)
    routes, other_routes = (s.routes, s.kept_routes) if source == TRIAL else (s.kept_routes, s.routes)
    for entry in range(run.pool):
        stop = s.pool[entry].stop
        other_nodes[stop] = nodes[stop]
        s.terms[stop].pooled = False
    for entry in range(run.touched):
        vehicle = s.lists[TOUCHED, entry]
        route = routes[vehicle]
        index, tail = route.head, route.tail
        while index != tail:
            other_nodes[index] = nodes[index]
            if RULES and run.labelled:
                copy_labels(s, index, source == TRIAL)
            index = nodes[index].next
        other_nodes[tail] = nodes[tail]
        if RULES and run.labelled:
            copy_labels(s, tail, source == TRIAL)
        route.touched = False
        other_routes[vehicle] = route
        for dimension in range(len(s.load_unit)):
            s.spare[1 - source, vehicle, dimension] = s.spare[source, vehicle, dimension]
    run.pool = run.touched = run.gaps = 0
    if RULES:
        run.longest = run.kept_longest = run.longest if source == TRIAL else run.kept_longest


@inlined
def undo(s: State) -> None:
    """Go back to the routes before the trial."""
    _end_trial(s, KEPT)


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


@inlined
def _save_if_best(s: State) -> None:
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
            if RULES:
                s.best_via[index], s.best_lots[index] = s.nodes[index].via, s.nodes[index].lots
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
        now.cost += change * s.terms[entry.stop].skip
    for index in range(run.touched):
        vehicle = s.lists[TOUCHED, index]
        new, old = s.routes[vehicle], s.kept_routes[vehicle]
        now.cost += new.cost - old.cost
        run.late_routes += int(new.late > 0) - int(old.late > 0)
        run.heavy_routes += int(new.overload > 0) - int(old.overload > 0)
        fleet_changed |= (new.size == 0) != (old.size == 0)
        new.unsaved = True
    if RULES:
        now.cost += _balance_change(s)
    _end_trial(s, TRIAL)
    if fleet_changed:
        list_idle(s)
    _save_if_best(s)
