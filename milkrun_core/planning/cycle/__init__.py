"""Plans one cycle: compile, solve, verify, lift. Other packages use it through these names alone."""

from milkrun_core.planning.cycle.compile.orders import open_orders
from milkrun_core.planning.cycle.feasible import Feasibility, compile_opening, serve_everyone
from milkrun_core.planning.cycle.given_routes import opening_day, routes_of
from milkrun_core.planning.cycle.lift import plan_record, report_fields, route_record
from milkrun_core.planning.cycle.lots import Division, apportion
from milkrun_core.planning.cycle.reasons.skills import listing
from milkrun_core.planning.cycle.search import Search
from milkrun_core.planning.cycle.size import check_seconds, check_stops, check_timing, seconds_to_compile
from milkrun_core.planning.cycle.solve import BY_INSERTION, Refusal, Solved, gaps, serve_also, serve_most
from milkrun_core.planning.cycle.verify import (
    STATED_WITHIN,
    Violation,
    judge_given,
    order_violations,
    take_routes,
    violations,
)

__all__ = [
    "BY_INSERTION",
    "STATED_WITHIN",
    "Division",
    "Feasibility",
    "Refusal",
    "Search",
    "Solved",
    "Violation",
    "apportion",
    "check_seconds",
    "check_stops",
    "check_timing",
    "compile_opening",
    "gaps",
    "judge_given",
    "listing",
    "open_orders",
    "opening_day",
    "order_violations",
    "plan_record",
    "report_fields",
    "route_record",
    "routes_of",
    "seconds_to_compile",
    "serve_also",
    "serve_everyone",
    "serve_most",
    "take_routes",
    "violations",
]
