"""Seeded instances, with events."""

from milkrun_core.study.generate.instance import generate
from milkrun_core.study.generate.recipe import Recipe

__all__ = ["Recipe", "generate"]
