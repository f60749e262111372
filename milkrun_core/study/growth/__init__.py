"""How wide each arithmetic makes a schedule, cycle after cycle."""

from milkrun_core.study.growth.measure import growth
from milkrun_core.study.growth.results import Growth

__all__ = ["Growth", "growth"]
