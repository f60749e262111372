"""Finds the best departure for a route, and the best leg for each of its breaks."""

from milkrun_core.engine.timing.course import BreakTerms, Course, Pace, Step, Timing
from milkrun_core.engine.timing.search import best_timing

__all__ = ["BreakTerms", "Course", "Pace", "Step", "Timing", "best_timing"]
