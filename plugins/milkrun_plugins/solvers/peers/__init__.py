"""Other routers as solvers, for comparison."""

from milkrun_core.plugin import hookimpl

MILKRUN_API = 1


@hookimpl
def milkrun_solvers() -> list[type]:
    return []
