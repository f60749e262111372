"""The rules that plugins add, which a solver can only ask about."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from milkrun_core.engine.rules.base import Ints, RoundFeature, RoundRule, over


@dataclass(frozen=True, eq=False, kw_only=True)
class Custom(RoundRule):
    """Any route may be refused, or cost more. A solver learns which by calling `verify_route`."""

    _feature = RoundFeature.CUSTOM_RULES

    kind: Ints = over("vehicle")
    """The rules treat vehicles of one kind alike."""
    _numbers: Ints = over("node")
    _judge: Callable[[int, Sequence[int]], tuple[str | None, int]]

    def _verdict(self, vehicle: int, route: Sequence[int]) -> tuple[str | None, int]:
        """The first objection to a route that keeps every other rule, and what the rules add to its cost."""
        return self._judge(vehicle, self._numbers[list(route)].tolist())
