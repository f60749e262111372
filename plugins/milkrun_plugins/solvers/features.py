"""The features that every built-in solver supports. Each solver lists its own rules of real rounds."""

from milkrun_core.plugin import Feature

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
