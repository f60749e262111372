"""The built-in formats."""

from milkrun_core.plugin import Format, hookimpl
from milkrun_plugins.formats.solomon import Solomon
from milkrun_plugins.formats.vroom import Vroom
from milkrun_plugins.formats.vrplib import Vrplib

MILKRUN_API = 1


@hookimpl
def milkrun_formats() -> list[type[Format]]:
    return [Solomon, Vroom, Vrplib]
