"""The built-in formats."""

from milkrun_core.plugin import Format, hookimpl
from milkrun_plugins.formats.benchmarks.li_lim import LiLim
from milkrun_plugins.formats.benchmarks.solomon import Solomon
from milkrun_plugins.formats.benchmarks.split import DimacsSplit
from milkrun_plugins.formats.benchmarks.vrplib import Vrplib
from milkrun_plugins.formats.vroom import Vroom

MILKRUN_API = 1


@hookimpl
def milkrun_formats() -> list[type[Format]]:
    return [DimacsSplit, LiLim, Solomon, Vroom, Vrplib]
