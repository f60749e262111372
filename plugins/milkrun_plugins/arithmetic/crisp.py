"""The arithmetics of a deterministic planner: typical times, with or without padding."""

from typing import Any

from milkrun_core.plugin import Arithmetic, Corners


class Crisp(Arithmetic[float]):
    """Typical times only: what a deterministic planner promises.

    Of a trapezoid's typical range it takes the upper end, as planning at `alpha: 1` does.
    """

    name = "crisp"

    def number(self, corners: Corners) -> float:
        return corners[2]

    def corners(self, number: float) -> Corners:
        return number, number, number, number

    def add(self, a: float, b: float) -> float:
        return a + b

    def subtract(self, a: float, b: float) -> float:
        return a - b

    def wait(self, arrive: float, moment: float) -> tuple[float, float]:
        end = max(arrive, moment)
        return end - arrive, end

    def planned(self, corners: tuple[Any, Any, Any, Any], alpha: float) -> Any:
        return corners[2]


class Padded(Crisp):
    """Typical times plus a flat percentage: the usual remedy for uncertainty.

    Every uncertain time is made `percent` longer, however wide its range. A certain time stays as it is.
    """

    name = "padded"

    def __init__(self, percent: float = 20) -> None:
        if not isinstance(percent, int | float) or not 0 <= percent <= 10_000:
            raise ValueError(f"percent cannot be {percent!r}: give a number from 0 to 10000")
        self._share = percent / 100

    def number(self, corners: Corners) -> float:
        return float(self.planned(corners, 0))

    def planned(self, corners: tuple[Any, Any, Any, Any], alpha: float) -> Any:
        return corners[2] * (1 + self._share * (corners[3] > corners[0]))
