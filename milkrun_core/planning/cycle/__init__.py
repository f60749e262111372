"""Plans one cycle: compile, solve, verify, lift. Other packages use it through these names alone."""

from milkrun_core.planning.cycle.compile.lots import Division, apportion
from milkrun_core.planning.cycle.given_routes import opening_day
from milkrun_core.planning.cycle.lift import plan_record, route_record
from milkrun_core.planning.cycle.reasons.explainer import amount
from milkrun_core.planning.cycle.search import Search
from milkrun_core.planning.cycle.solve import (
    STAND_IN,
    Refusal,
    Solved,
    gaps,
    serve_also,
    serve_most,
)
from milkrun_core.planning.cycle.verify import Violation, judge_given, take_routes, violations

__all__ = [
    "STAND_IN",
    "Division",
    "Refusal",
    "Search",
    "Solved",
    "Violation",
    "amount",
    "apportion",
    "gaps",
    "judge_given",
    "opening_day",
    "plan_record",
    "route_record",
    "serve_also",
    "serve_most",
    "take_routes",
    "violations",
]
