"""Makes a better plan from the routes that different searches came across."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from milkrun_core.plugin import Routes
from milkrun_plugins.solvers.lns import entry
from milkrun_plugins.solvers.lns.compiling.handle import Handle
from milkrun_plugins.solvers.lns.kernel.partition import table_of
from milkrun_plugins.solvers.lns.kernel.state import Array
from milkrun_plugins.solvers.lns.worker import Worker, stops_of

_MOST_ROUTES = 5000
_PRICING_STEPS = 250
_STEPS_A_TRIAL, _MOST_STEPS = 60, 2e6


def recombine(workers: Sequence[Worker], best: Routes, vehicles: Array, trials: float) -> Routes | None:
    """Return cheaper routes of `vehicles` for the stops of `best`, with an effort to match `trials`."""
    problem, kernel = workers[0].problem, entry.partition_kernel()
    served = np.zeros(len(problem.cost), bool)
    served[stops_of(problem, best)] = True
    entries, nodes, is_stop = _archived(workers, served)
    if not len(entries):
        return None
    stops = np.take_along_axis(nodes, np.argsort(~is_stop, axis=1, kind="stable"), axis=1)
    table = table_of((np.cumsum(served) - 1)[stops], int(served.sum()), problem.kinds[vehicles])
    handle, routes, rows, levels = Handle(table), table.routes, table.rows, table.levels
    # A vehicle that is out costs its way home even when no route is chosen for it.
    unused, costs = workers[0].route_costs([[]] * problem.vehicles), workers[0].route_costs(best)
    routes["size"], routes["kind"] = is_stop.sum(axis=1), entries["kind"]
    routes["cost"] = entries["cost"] - unused[np.unique(problem.kinds, return_index=True)[1]][entries["kind"]]
    ceiling = float(costs.sum() - unused.sum())
    rows["trial"] = 0.8 * ceiling / len(rows)
    bound = kernel(handle.address, entry.PRICE, ceiling, _PRICING_STEPS)
    shortlist = np.argsort(routes["reduced"], kind="stable")[: table.open.shape[1]]
    shortlist = shortlist[routes["reduced"][shortlist] < ceiling - bound]
    table.open[0, : len(shortlist)], levels["open"][0] = shortlist, len(shortlist)
    work = int(min(_STEPS_A_TRIAL * trials, _MOST_STEPS))
    found = int(kernel(handle.address, entry.CHOOSE, ceiling - rows["price"].sum() - 0.5, work))
    plan: list[list[int]] = [[] for _ in range(problem.vehicles)]
    free = problem.kinds[vehicles]
    for chosen in levels["best"][1 : found + 1]:
        taken = np.argmax(free == routes["kind"][chosen])
        plan[vehicles[taken]], free[taken] = nodes[chosen, : entries["size"][chosen]].tolist(), -1
    return plan if found else None


def _archived(workers: Sequence[Worker], served: Array) -> tuple[Array, Array, Array]:
    """Return the routes of the cheapest plans that keep to the `served` stops, each in its cheapest order.

    They come as their entries in the archive, their nodes, and a mask of the nodes that are stops.
    """
    states = [(worker.state, np.flatnonzero(worker.state.archive["size"])) for worker in workers]
    entries = np.concatenate([state.archive[slots] for state, slots in states])
    nodes = np.concatenate([state.archived_stops[slots] for state, slots in states])
    order = np.argsort(entries["cost"], kind="stable")
    order = order[np.unique(entries["key"][order], return_index=True)[1]]
    order = order[np.argsort(entries["plan_cost"][order], kind="stable")[:_MOST_ROUTES]]
    entries, nodes = entries[order], nodes[order, : entries["size"][order].max(initial=1)]
    is_stop = (nodes < workers[0].problem.stops) & (np.arange(nodes.shape[1]) < entries["size"][:, None])
    usable = (served[nodes] | ~is_stop).all(axis=1)
    return entries[usable], nodes[usable], is_stop[usable]
