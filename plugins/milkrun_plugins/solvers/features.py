"""What the built-in solvers support."""

from milkrun_core.plugin import Feature, RoundFeature

# Listed one by one, so that a feature added to the core makes these solvers unsupported, not wrong.
SUPPORTED = frozenset(
    {
        Feature.OPTIONAL_STOPS,
        Feature.MULTIPLE_WINDOWS,
        Feature.MULTIPLE_DIMENSIONS,
        Feature.MIXED_FLEET,
        Feature.FIXED_COSTS,
        Feature.VEHICLES_OUT,
        Feature.ALLOWED_VEHICLES,
        Feature.FORBIDDEN_ARCS,
        Feature.MOVE_PENALTY,
        Feature.GROUPS,
    }
)
WITH_ROUNDS: frozenset[Feature | RoundFeature] = SUPPORTED | {
    RoundFeature.PROFILES,
    RoundFeature.DISTANCE_RATES,
    RoundFeature.PICKUPS,
    RoundFeature.SHIPMENTS,
    RoundFeature.TRIPS,
    RoundFeature.LOADED,
    RoundFeature.RELEASES,
    RoundFeature.DUES,
    RoundFeature.MAX_LENGTH,
    RoundFeature.MAX_DRIVING,
    RoundFeature.MAX_STOPS,
    RoundFeature.MAX_DURATION,
    RoundFeature.TIME_COSTS,
    RoundFeature.BALANCE,
    RoundFeature.BREAKS,
    RoundFeature.LATE_COSTS,
    RoundFeature.SKIP_COSTS,
    RoundFeature.TRAFFIC,
    RoundFeature.SLOW_LEGS,
}
