"""Everything that a plugin may import. The built-in plugins use nothing else."""

from milkrun_core.engine.about import About
from milkrun_core.engine.insertion import insert, salvage
from milkrun_core.engine.problem import Feature, Problem, Routes
from milkrun_core.engine.rules.base import NO_LIMIT, RoundFeature
from milkrun_core.engine.rules.breaks import Breaks
from milkrun_core.engine.rules.custom import Custom
from milkrun_core.engine.rules.hours import Hours
from milkrun_core.engine.rules.limits import Limits
from milkrun_core.engine.rules.loaded import Loaded
from milkrun_core.engine.rules.penalties import Lateness, Skipping
from milkrun_core.engine.rules.pickups import Pickups
from milkrun_core.engine.rules.profiles import Profiles, Rates
from milkrun_core.engine.rules.releases import Dues, Releases
from milkrun_core.engine.rules.shipments import Shipments
from milkrun_core.engine.rules.traffic import SlowLegs, Traffic
from milkrun_core.engine.rules.trips import Trips
from milkrun_core.engine.verifier import Verdict, verify, verify_route
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Customer, Vehicle
from milkrun_core.model.values import (
    Amount,
    Corners,
    Duration,
    Fuzzy,
    Id,
    Load,
    Number,
    Positive,
    Time,
    Window,
)
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.disturbance import Fact, Fleet, Placement, Request
from milkrun_core.plugin.format import Format, Reply, Source
from milkrun_core.plugin.hooks import API_VERSION, hookimpl
from milkrun_core.plugin.rule import Keys, Objection, Rule, RuleRoute, RuleStop
from milkrun_core.plugin.solver import Budget, Solution, Solver, Status

__all__ = [
    "API_VERSION",
    "NO_LIMIT",
    "About",
    "Amount",
    "Arithmetic",
    "Breaks",
    "Budget",
    "Corners",
    "Custom",
    "Customer",
    "Dues",
    "Duration",
    "Fact",
    "Feature",
    "Fleet",
    "Format",
    "Fuzzy",
    "Hours",
    "Id",
    "InputError",
    "Keys",
    "Lateness",
    "Limits",
    "Load",
    "Loaded",
    "Number",
    "Objection",
    "Pickups",
    "Placement",
    "Positive",
    "Problem",
    "Profiles",
    "Rates",
    "Releases",
    "Reply",
    "Request",
    "RoundFeature",
    "Routes",
    "Rule",
    "RuleRoute",
    "RuleStop",
    "Shipments",
    "Skipping",
    "SlowLegs",
    "Solution",
    "Solver",
    "Source",
    "Status",
    "Time",
    "Traffic",
    "Trips",
    "Vehicle",
    "Verdict",
    "Window",
    "hookimpl",
    "insert",
    "salvage",
    "verify",
    "verify_route",
]
