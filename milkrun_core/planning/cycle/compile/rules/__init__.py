"""Compiles the rules of real rounds. Each function gives its rule's arrays, or None if it is not used."""

from milkrun_core.planning.cycle.compile.rules import (
    breaks,
    custom,
    goods,
    hours,
    limits,
    loaded,
    penalties,
    profiles,
    releases,
    traffic,
    trips,
)

RULES = {
    "profiles": profiles.profiles,
    "rates": profiles.rates,
    "pickups": goods.pickups,
    "shipments": goods.shipments,
    "trips": trips.trips,
    "loaded": loaded.loaded,
    "releases": releases.releases,
    "dues": releases.dues,
    "limits": limits.limits,
    "hours": hours.hours,
    "breaks": breaks.breaks,
    "lateness": penalties.lateness,
    "skipping": penalties.skipping,
    "traffic": traffic.traffic,
    "slow_legs": traffic.slow_legs,
    "custom": custom.custom,
}
"""The function that compiles each rule's field of a `Problem`."""
