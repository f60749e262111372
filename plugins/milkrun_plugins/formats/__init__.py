"""The built-in formats."""

from milkrun_core.plugin import hookimpl

MILKRUN_API = 1


@hookimpl
def milkrun_formats() -> list[type]:
    return []
