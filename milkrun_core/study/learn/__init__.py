"""Learns travel and service times from a firm's own log."""

from milkrun_core.study.learn.measure import learn
from milkrun_core.study.learn.results import Learning

__all__ = ["Learning", "learn"]
