"""Makes a better plan from the routes that different searches came across."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from milkrun_core.plugin import Routes
from milkrun_plugins.solvers.lns import entry
from milkrun_plugins.solvers.lns.compiling.handle import Handle
from milkrun_plugins.solvers.lns.kernel.partition import table_of
from milkrun_plugins.solvers.lns.kernel.state import Array
from milkrun_plugins.solvers.lns.worker import Plan, Worker

_MOST_ROUTES = 5000
_PRICING_STEPS = 250


def recombine(workers: Sequence[Worker], best: Plan, work: int) -> Routes | None:
    """Return cheaper routes for the stops of `best`, if a search of about `work` steps finds any."""
    problem, kernel = workers[0].problem, entry.partition_kernel()
    served = np.zeros(problem.stops, bool)
    served[[stop for route in best.routes for stop in route]] = True
    entries, stops = _archived(workers, served)
    if not len(entries):
        return None
    table = table_of((np.cumsum(served) - 1)[stops], int(served.sum()), problem.kinds)
    handle, routes, rows, levels = Handle(table), table.routes, table.rows, table.levels
    # A vehicle that is out costs its way home even when no route is chosen for it.
    unused, costs = workers[0].route_costs([[]] * problem.vehicles), workers[0].route_costs(best.routes)
    routes["size"], routes["kind"] = entries["size"], entries["kind"]
    routes["cost"] = entries["cost"] - unused[np.unique(problem.kinds, return_index=True)[1]][entries["kind"]]
    ceiling = float(costs.sum() - unused.sum())
    rows["trial"] = 0.8 * ceiling / len(rows)
    bound = kernel(handle.address, entry.PRICE, ceiling, _PRICING_STEPS)
    shortlist = np.argsort(routes["reduced"], kind="stable")[: table.open.shape[1]]
    shortlist = shortlist[routes["reduced"][shortlist] < ceiling - bound]
    table.open[0, : len(shortlist)], levels["open"][0] = shortlist, len(shortlist)
    found = int(kernel(handle.address, entry.CHOOSE, ceiling - rows["price"].sum() - 0.5, work))
    plan: list[list[int]] = [[] for _ in range(problem.vehicles)]
    free = problem.kinds.copy()
    for chosen in levels["best"][1 : found + 1]:
        vehicle = int(np.argmax(free == routes["kind"][chosen]))
        plan[vehicle], free[vehicle] = stops[chosen, : routes["size"][chosen]].tolist(), -1
    return plan if found else None


def _archived(workers: Sequence[Worker], served: Array) -> tuple[Array, Array]:
    """Return the routes of the cheapest plans that keep to the `served` stops, each in its cheapest order."""
    states = [(worker.state, np.flatnonzero(worker.state.archive["size"])) for worker in workers]
    entries = np.concatenate([state.archive[slots] for state, slots in states])
    stops = np.concatenate([state.archived_stops[slots] for state, slots in states])
    order = np.argsort(entries["cost"], kind="stable")
    order = order[np.unique(entries["key"][order], return_index=True)[1]]
    order = order[np.argsort(entries["plan_cost"][order], kind="stable")[:_MOST_ROUTES]]
    entries, stops = entries[order], stops[order, : entries["size"][order].max(initial=1)]
    usable = (served[stops] | (np.arange(stops.shape[1]) >= entries["size"][:, None])).all(axis=1)
    return entries[usable], stops[usable]
