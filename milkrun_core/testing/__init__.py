"""Tools for testing a plugin: a contract suite for each kind, and small problems for solvers."""

from milkrun_core.testing.arithmetics import check_arithmetic
from milkrun_core.testing.contract import ContractError, registered
from milkrun_core.testing.disturbances import check_disturbance
from milkrun_core.testing.enumeration import brute_force
from milkrun_core.testing.formats import check_format
from milkrun_core.testing.problems import random_problem
from milkrun_core.testing.rules import check_rule
from milkrun_core.testing.solvers import check_solver

__all__ = [
    "ContractError",
    "brute_force",
    "check_arithmetic",
    "check_disturbance",
    "check_format",
    "check_rule",
    "check_solver",
    "random_problem",
    "registered",
]
