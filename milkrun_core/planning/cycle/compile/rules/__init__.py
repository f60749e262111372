"""Compiles the rules of real rounds. Each function gives its rule's arrays, or None if it is not used."""

from milkrun_core.planning.cycle.compile.rules import breaks, goods, limits, loaded, prices, roads

RULES = {
    "profiles": roads.profiles,
    "rates": roads.rates,
    "pickups": goods.pickups,
    "shipments": goods.shipments,
    "trips": goods.trips,
    "loaded": loaded.loaded,
    "releases": goods.releases,
    "dues": goods.dues,
    "limits": limits.limits,
    "hours": limits.hours,
    "breaks": breaks.breaks,
    "lateness": prices.lateness,
    "skipping": prices.skipping,
    "traffic": roads.traffic,
    "slow_legs": roads.slow_legs,
    "custom": prices.custom,
}
"""The function that compiles each rule's field of a `Problem`."""
