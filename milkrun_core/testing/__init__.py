"""For the tests of plugins: a contract suite for each kind, and the problems that they are made of."""

from milkrun_core.testing.problems import brute_force, random_problem
from milkrun_core.testing.temporary import registered

__all__ = ["brute_force", "random_problem", "registered"]
