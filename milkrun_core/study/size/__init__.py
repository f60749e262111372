"""Buffers, the shortest period, the smallest fleet and the price of safety."""

from milkrun_core.study.size.measure import size
from milkrun_core.study.size.results import Sizing

__all__ = ["Sizing", "size"]
