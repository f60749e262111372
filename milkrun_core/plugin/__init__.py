"""Everything that a plugin may import. The built-in plugins use nothing else."""

from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Customer
from milkrun_core.model.values import Amount, Corners, Fuzzy, Id, Load, Number, Positive, Time, Window
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.disturbance import Fact, Fleet, Request
from milkrun_core.plugin.format import Format, Source
from milkrun_core.plugin.hooks import API_VERSION, hookimpl
from milkrun_core.plugin.insertion import insert, salvage
from milkrun_core.plugin.problem import Feature, Problem, Routes
from milkrun_core.plugin.solver import Budget, Solution, Solver, Status
from milkrun_core.plugin.verdict import Verdict, verify

__all__ = [
    "API_VERSION",
    "Amount",
    "Arithmetic",
    "Budget",
    "Corners",
    "Customer",
    "Fact",
    "Feature",
    "Fleet",
    "Format",
    "Fuzzy",
    "Id",
    "InputError",
    "Load",
    "Number",
    "Positive",
    "Problem",
    "Request",
    "Routes",
    "Solution",
    "Solver",
    "Source",
    "Status",
    "Time",
    "Verdict",
    "Window",
    "hookimpl",
    "insert",
    "salvage",
    "verify",
]
