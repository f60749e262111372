"""The built-in solvers."""

from milkrun_core.plugin import hookimpl
from milkrun_plugins.solvers.auto import Auto
from milkrun_plugins.solvers.backtracking import Backtracking
from milkrun_plugins.solvers.cpsat import CpSat
from milkrun_plugins.solvers.greedy import Greedy
from milkrun_plugins.solvers.labelling import Labelling
from milkrun_plugins.solvers.lns import Lns

MILKRUN_API = 1


@hookimpl
def milkrun_solvers() -> list[type]:
    return [Auto, Backtracking, CpSat, Greedy, Labelling, Lns]
