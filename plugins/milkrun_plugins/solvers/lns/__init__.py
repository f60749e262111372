"""Ruin and recreate in numba. Importing this package does not import numba."""

from milkrun_plugins.solvers.lns.solver import Lns

__all__ = ["Lns"]
