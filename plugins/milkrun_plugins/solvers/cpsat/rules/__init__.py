"""Each function states one rule for one `VehicleCircuit`, and does nothing if the problem lacks that rule."""

from milkrun_plugins.solvers.cpsat.rules import goods, limits, times

RULES = [
    goods.state_trips,
    goods.state_loads,
    goods.state_shipments,
    limits.state_limits,
    times.state_releases,
    times.state_breaks,
    times.state_windows,
    times.state_traffic,
    limits.state_hours,
]
"""Breaks depend on releases, and driving depends on breaks, so the order matters."""
