"""The built-in arithmetics, and `OFN`, the ordered fuzzy number as a library."""

from milkrun_core.plugin import hookimpl
from milkrun_plugins.arithmetic.crisp import Crisp, Padded
from milkrun_plugins.arithmetic.moments import Random
from milkrun_plugins.arithmetic.number import OFN
from milkrun_plugins.arithmetic.ofn import OrderedFuzzy
from milkrun_plugins.arithmetic.triangular import Triangular, TriangularMax

__all__ = ["OFN"]

MILKRUN_API = 1


@hookimpl
def milkrun_arithmetics() -> list[type]:
    return [OrderedFuzzy, Triangular, TriangularMax, Crisp, Padded, Random]
