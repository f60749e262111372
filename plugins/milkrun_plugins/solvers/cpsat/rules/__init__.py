"""Each file states one rule for one vehicle's `Tour`, and does nothing if the problem lacks that rule."""

from milkrun_plugins.solvers.cpsat.rules import (
    breaks,
    hours,
    limits,
    loads,
    releases,
    shipments,
    traffic,
    trips,
    windows,
)

RULES = [
    module.state for module in (trips, loads, shipments, limits, releases, breaks, windows, traffic, hours)
]
"""Breaks depend on releases, and driving depends on breaks, so the order matters."""
