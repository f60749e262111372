"""The built-in arithmetics."""

from milkrun_core.plugin import hookimpl

MILKRUN_API = 1


@hookimpl
def milkrun_arithmetics() -> list[type]:
    return []
