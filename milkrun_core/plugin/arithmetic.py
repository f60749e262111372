"""The arithmetic interface: how uncertain times are carried along a route."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Generic, TypeVar

from milkrun_core.model.values import Corners

N = TypeVar("N")


class Arithmetic(ABC, Generic[N]):
    """Subclass it, with any type `N` for a number. The docstring's first line describes it."""

    name: ClassVar[str]

    @abstractmethod
    def number(self, corners: Corners) -> N:
        """Return the number with the rising corners (low, typical, typical, high)."""

    @abstractmethod
    def corners(self, number: N) -> Corners:
        """Return [f(0), f(1), g(1), g(0)]. The corners fall where the orientation is negative."""

    @abstractmethod
    def add(self, a: N, b: N) -> N:
        """Return a + b."""

    @abstractmethod
    def subtract(self, a: N, b: N) -> N:
        """Return a - b."""

    @abstractmethod
    def wait(self, arrive: N, moment: float) -> tuple[N, N]:
        """Return the wait from `arrive` until the crisp `moment`, and the time at which it ends."""

    def cut(self, number: N, alpha: float) -> tuple[float, float]:
        """Return the least and the greatest value with a membership of at least `alpha`."""
        a, b, c, d = self.corners(number)
        up, down = a + alpha * (b - a), d - alpha * (d - c)
        return min(up, down), max(up, down)

    def planned(self, corners: tuple[Any, Any, Any, Any], alpha: float) -> Any:
        """Return the crisp duration that a solver must plan for. The corners are floats or numpy arrays."""
        _, _, typical, high = corners
        return high - alpha * (high - typical) if alpha else high
