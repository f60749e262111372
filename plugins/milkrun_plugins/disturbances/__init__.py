"""The built-in disturbances."""

from milkrun_core.plugin import hookimpl

MILKRUN_API = 1


@hookimpl
def milkrun_disturbances() -> list[type]:
    return []
