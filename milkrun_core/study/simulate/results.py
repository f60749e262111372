"""The results of `simulate`."""

from milkrun_core.study.days.results import Rate, Simulation, StopRecord

__all__ = ["Rate", "Simulation", "StopRecord"]
