"""Copies a problem's rules into the kernel's arrays."""

from __future__ import annotations

from typing import Any

import numpy as np

from milkrun_core.plugin import Problem
from milkrun_plugins.solvers.lns.kernel.rules import fields
from milkrun_plugins.solvers.lns.kernel.state import NEVER, NO_LIMIT, Array, State, read_only


def matrices(problem: Problem) -> dict[str, Array]:
    """Return the matrices by the names of their fields in `State`, each as [profile, node, node]."""
    profiles, length = problem.profiles, problem.limits.length if problem.limits else None
    cost = profiles.cost if profiles else problem.cost[None]
    duration = profiles.duration if profiles else problem.duration[None]
    usual = problem.slow_legs.usual if problem.slow_legs else duration
    return {"cost": cost, "duration": duration, "usual": usual, "length": cost if length is None else length}


def needs_labels(problem: Problem) -> bool:
    """Return whether the problem has a rule that the times and sums of a plain route cannot express."""
    return bool(problem.rules.keys() - {"profiles", "rates", "skipping"})


def is_timed(problem: Problem) -> bool:
    """Return False if even the longest conceivable route would be in time, and time costs nothing."""
    if problem.rules.keys() - {"rates", "skipping", "pickups", "shipments", "loaded", "limits"}:
        return True
    first, last = problem.ready.min(), min(problem.deadline.min(), problem.closes[:, 0].min())
    if problem.opens[:, 0].max() > first:
        return True
    return bool(problem.ready.max() + problem.duration.max(axis=1).sum(dtype=float) >= last)


def may_split(problem: Problem) -> bool:
    """Return whether the problem has groups, and a route's spare room tells how many of their lots fit."""
    return bool((problem.group >= 0).any()) and not _has_flows(problem)


def _has_flows(problem: Problem) -> bool:
    return bool(problem.trips or problem.pickups or problem.shipments or problem.loaded)


def with_rules(s: State, problem: Problem) -> State:
    """Complete a state whose records have the fields of the rules."""
    nodes, vehicles = len(s.nodes), problem.vehicles
    _set_run(s.run, problem, nodes - fields.SLOTS)
    _set_terms(s.terms, problem)
    _set_routes(s.routes, problem)
    s.nodes["latest"] = NO_LIMIT
    s.nodes["group"], s.nodes["release"], s.nodes["last_trip"] = s.terms["group"], -NO_LIMIT, True
    amounts, holds, unloaded = _loads(problem, s)
    breaks = _breaks(problem)
    # The clocks of more slow legs than a route can have legs make no difference.
    leads = (
        problem.slow_legs.lead[:, -2 * problem.stops - 3 :] if problem.slow_legs else np.zeros((vehicles, 1))
    )
    clocks = np.zeros((nodes, 2, breaks.shape[1], fields.TIME + leads.shape[1]))
    loads = np.zeros((nodes, 2, amounts.shape[1]), fields.LOAD)
    flat_clocks, flat_loads = clocks.reshape(nodes, -1), loads.view(np.int64).reshape(nodes, -1)
    reloads = problem.trips.reloads if problem.trips else np.zeros((vehicles, 1), np.bool_)
    places = np.flatnonzero(reloads.any(axis=0))
    return s._replace(
        **{name: read_only(matrix, s.links["cost"].dtype) for name, matrix in matrices(problem).items()},
        service=read_only(
            np.zeros(len(problem.cost)) if problem.service is None else problem.service, np.int64
        ),
        depots=read_only(reloads[:, places] * places, np.uint32),
        amounts=amounts,
        holds=holds,
        unloaded=read_only(unloaded, np.bool_),
        breaks=breaks,
        leads=read_only(leads, np.int64),
        paces=_paces(problem),
        clocks=clocks,
        flat_clocks=flat_clocks,
        kept_clocks=flat_clocks.copy(),
        arrivals=np.zeros(clocks.shape[3]),
        loads=loads,
        flat_loads=flat_loads,
        kept_loads=flat_loads.copy(),
        offers=np.zeros(2, fields.OFFER),
        best_lots=np.zeros(nodes, np.int64),
        bids=np.zeros(vehicles + 1, fields.BID),
        best_via=np.zeros(nodes, np.uint32),
    )


def _set_run(run: Array, problem: Problem, slots: int) -> None:
    p, hours = problem, problem.hours
    run["slots"], run["unloaded"] = slots, -1
    run["trips"], run["flows"] = bool(p.trips), _has_flows(p)
    run["dated"], run["limited"] = bool(p.releases or p.dues), bool(p.limits)
    run["lengths"] = p.limits is not None and p.limits.length is not None
    run["hours"], run["traffic"], run["late_costs"] = bool(hours), bool(p.traffic), bool(p.lateness)
    run["labelled"], run["one_clock"] = needs_labels(p), not (p.breaks or p.slow_legs)
    run["simple_pace"] = not (p.traffic or p.slow_legs)
    run["steady"] = run["simple_pace"] & run["one_window"] & (not (p.breaks or p.lateness))
    run["quickest"] = min(1, p.traffic.factor.min(), p.traffic.usual.min()) if p.traffic else 1
    # Without traffic or slow legs, a forbidden arc is too long for any route in any case.
    run["no_road"] = NO_LIMIT if p.forbidden is None or run["simple_pace"] else p.deadline.max()
    run["balance"], run["least_longest"] = (hours.balance, hours.longest) if hours else (0, 0)


def _set_terms(terms: Array, problem: Problem) -> None:
    terms["release"], terms["due"], terms["group"] = -NO_LIMIT, NO_LIMIT, -1
    terms["closes"][-fields.SLOTS :] = NO_LIMIT
    stops, heads = terms[: problem.stops], terms[problem.stops : problem.stops + problem.vehicles]
    stops["group"] = problem.group
    if problem.releases:
        stops["release"] = problem.releases.time
    if problem.dues:
        stops["due"], heads["due"] = problem.dues.time, problem.dues.first
    if problem.lateness:
        stops["late_after"], stops["late_cost"] = problem.lateness.after, problem.lateness.rate
    if shipments := problem.shipments:
        collect, drop = shipments.collect[shipments.collect >= 0], shipments.drop[shipments.collect >= 0]
        stops["partner"][collect], stops["partner"][drop] = drop, collect
        stops["shipment"][collect], stops["shipment"][drop] = 1, -1


def _set_routes(routes: Array, problem: Problem) -> None:
    sources: dict[str, tuple[Any, str, int]] = {
        "profile": (problem.profiles, "of", 0),
        "rate": (problem.rates, "distance", 1),
        "loading": (problem.releases, "loading", 0),
        "breaks": (problem.breaks, "count", 0),
        "most_trips": (problem.trips, "most", 1),
        "max_duration": (problem.hours, "max_duration", NO_LIMIT),
        **{name: (problem.hours, name, 0) for name in ("spent", "time_cost")},
        **{name: (problem.limits, name, NO_LIMIT) for name in ("max_length", "max_driving", "max_stops")},
        **{name: (problem.trips, name, 0) for name in ("empty_first", "begun", "parks", "laden")},
    }
    for field, (rule, name, default) in sources.items():
        routes[field] = getattr(rule, name) if rule else default
    routes["vehicle"], routes["ready"] = np.arange(problem.vehicles), problem.ready
    routes["laden"] &= routes["parks"]


def _loads(problem: Problem, s: State) -> tuple[Array, Array, Array]:
    """Return the fields `amounts`, `holds` and `unloaded`."""
    stops, real = problem.demand.shape
    amounts = np.zeros((len(s.nodes), real + 3), fields.LOAD)
    holds = np.zeros((problem.vehicles, real + 3), fields.HOLD)
    holds[:] = NO_LIMIT, -1, NO_LIMIT, NO_LIMIT, NO_LIMIT, 1
    goods, hold, loaded = amounts[:stops, :real], holds[:, :real], problem.loaded
    hold["room"], hold["unit"] = problem.room, [s.run["load_unit"][0], *s.load_unit]
    goods["delivers"], goods["change"] = problem.demand, -problem.demand
    # The three further dimensions count pickups, stops for a first trip only, and stops that it cannot serve.
    pickups, early, unloaded = real, real + 1, np.zeros((1, 1), np.bool_)
    counts = amounts["delivers"][:stops]
    if problem.pickups:
        goods["change"] += problem.pickups.amount
        counts[:, pickups] = problem.pickups.amount.any(axis=1) & s.routes["parks"].any()
        holds["last"][s.routes["parks"], pickups] = 0
    if shipments := problem.shipments:
        collected = shipments.collect >= 0
        goods["change"][shipments.collect[collected]] += shipments.amount[collected]
        goods["change"][shipments.drop] -= shipments.amount
        counts[shipments.drop[~collected], early] = 1
    if loaded:
        hold["aboard"][loaded.fixed] = loaded.aboard[loaded.fixed]
        hold["first"][loaded.fixed] = loaded.stock[loaded.fixed]
        counts[~loaded.later, early] = 1
        unloaded = np.where(loaded.fixed[:, None], ~loaded.first, ~loaded.later)
    holds["later"][:, early] = holds["first"][:, -1] = 0
    used = np.flatnonzero(np.r_[np.ones(real), counts[:, real:-1].any(axis=0), unloaded.any()])
    s.run["unloaded"] = len(used) - 1 if unloaded.any() else -1
    return amounts.take(used, axis=1), holds.take(used, axis=1), unloaded


def _breaks(problem: Problem) -> Array:
    """Each vehicle's breaks are followed by at least one that never opens."""
    rule = problem.breaks
    most = int(rule.count.max()) if rule else 0
    breaks = np.zeros((problem.vehicles, most + 1), fields.BREAK)
    breaks["opens"] = breaks["closes"] = NO_LIMIT
    if rule:
        real = np.arange(most) < rule.count[:, None]
        for name in ("opens", "closes", "duration"):
            breaks[name][:, :most][real] = getattr(rule, name)[:, :most][real]
    breaks["excused_by"] = np.minimum.accumulate(breaks["opens"][:, ::-1], axis=1)[:, ::-1]
    return breaks


def _paces(problem: Problem) -> Array:
    """The first step begins at time 0, and the last never does."""
    if (rule := problem.traffic) is None:
        return np.zeros((1, 2, 1), fields.PACE)
    paces = np.zeros((len(rule.begins), 2, rule.begins.shape[1] + 2), fields.PACE)
    paces["begins"][..., 1:-1], paces["begins"][..., -1] = np.maximum(rule.begins, 0)[:, None], NEVER
    paces["factor"] = 1
    paces["factor"][:, fields.SLOW, 1:-1] = rule.factor
    paces["factor"][:, fields.USUAL, 1:-1] = rule.usual if problem.slow_legs else rule.factor
    paces["factor"][paces["begins"] >= NO_LIMIT] = 1
    paces["progress"][..., 1:] = np.cumsum(np.diff(paces["begins"]) / paces["factor"][..., :-1], axis=2)
    return paces
