"""Comparisons: instances x solvers x arithmetics x seeds, from a config."""

from milkrun_core.study.compare.config import CompareConfig
from milkrun_core.study.compare.folder import load_comparison
from milkrun_core.study.compare.results import Comparison, Difference, Row, Summary
from milkrun_core.study.compare.runner import Progress, compare

__all__ = [
    "CompareConfig",
    "Comparison",
    "Difference",
    "Progress",
    "Row",
    "Summary",
    "compare",
    "load_comparison",
]
