"""The load along a trip, where goods are also collected or the vehicle reloads.

Rules about which trip may serve a stop are laid out as further dimensions, which only some trips may deliver.
"""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.rules.fields import AHEAD, BEHIND
from milkrun_plugins.solvers.lns.kernel.state import Record, State, unsigned


@inlined
def add_load(s: State, route: Record, side: int, source: int, target: int, node: int) -> None:
    """Make the label of `target` that of `source` with one more node, at its end or at its beginning."""
    for index in range(s.amounts.shape[1]):
        dimension = unsigned(index)
        old, new = s.loads[source, side, dimension], s.loads[target, side, dimension]
        delivers, change = s.amounts[node, dimension].delivers, s.amounts[node, dimension].change
        if index == s.run[0].unloaded and node < s.run[0].stops:
            delivers = s.unloaded[route.vehicle, node]
        new.rise = max(old.rise, old.change + change) if side == AHEAD else max(change + old.rise, 0)
        new.delivers, new.change = old.delivers + delivers, old.change + change


@inlined
def clear_load(s: State, side: int, target: int) -> None:
    """Make a label that of no stops."""
    for load in s.loads[target, side]:
        load.delivers = load.change = load.rise = 0


@inlined
def trip_overload(s: State, route: Record, source: int, node: int, first: bool, last: bool) -> float:
    """Return the overload of the trip that runs up to `source` and goes on with what follows `node`."""
    overload = 1.0 if first and last and route.laden else 0.0
    for index in range(s.amounts.shape[1]):
        dimension = unsigned(index)
        hold = s.holds[route.vehicle, dimension]
        ahead, behind = s.loads[source, AHEAD, dimension], s.loads[node, BEHIND, dimension]
        delivers = ahead.delivers + behind.delivers
        aboard = hold.aboard if first and hold.aboard >= 0 else delivers
        stock = hold.first if first else hold.later
        excess = max(aboard + max(ahead.rise, ahead.change + behind.rise) - hold.room, 0)
        overload += (excess + max(delivers - (min(stock, hold.last) if last else stock), 0)) * hold.unit
    return overload
