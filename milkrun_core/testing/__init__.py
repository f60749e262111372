"""For the tests of plugins: a contract suite for each kind, and the problems that solvers are tried on."""

from milkrun_core.testing.arithmetics import check_arithmetic
from milkrun_core.testing.contract import ContractError
from milkrun_core.testing.disturbances import check_disturbance
from milkrun_core.testing.formats import check_format
from milkrun_core.testing.problems import brute_force, random_problem
from milkrun_core.testing.solvers import check_solver
from milkrun_core.testing.temporary import registered

__all__ = [
    "ContractError",
    "brute_force",
    "check_arithmetic",
    "check_disturbance",
    "check_format",
    "check_solver",
    "random_problem",
    "registered",
]
