"""Comparisons: instances x solvers x arithmetics x seeds, from a config."""

from milkrun_core.study.compare.results import Comparison, Difference, Row, Summary

__all__ = ["Comparison", "Difference", "Row", "Summary"]
