"""No uncertainty at all."""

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
