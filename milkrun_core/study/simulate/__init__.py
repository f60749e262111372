"""A Monte Carlo replay of a plan."""

from milkrun_core.study.simulate.judge import simulate
from milkrun_core.study.simulate.results import Simulation

__all__ = ["Simulation", "simulate"]
