"""Other routers as solvers, for comparison."""

from milkrun_core.plugin import hookimpl
from milkrun_plugins.solvers.peers.hgs import Hgs
from milkrun_plugins.solvers.peers.ortools_routing import OrToolsRouting
from milkrun_plugins.solvers.peers.pyvrp import PyVrp
from milkrun_plugins.solvers.peers.vroom import Vroom

MILKRUN_API = 1


@hookimpl
def milkrun_solvers() -> list[type]:
    return [Hgs, OrToolsRouting, PyVrp, Vroom]
