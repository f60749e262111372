"""Clarke and Wright's savings, as a plugin for milkrun."""

from milkrun_core.plugin import hookimpl
from milkrun_savings.solver import Savings

MILKRUN_API = 1


@hookimpl
def milkrun_solvers() -> list[type]:
    return [Savings]
