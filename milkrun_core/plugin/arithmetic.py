"""The arithmetic interface: how uncertain times are carried along a route."""

from __future__ import annotations

import inspect
import json
from abc import ABC, abstractmethod
from typing import Any, ClassVar, Generic, TypeVar

from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.model.values import Corners

N = TypeVar("N")


class Arithmetic(ABC, Generic[N]):
    """Subclass it, with any type `N` for a number. The docstring's first line describes it.

    The arguments of its `__init__` are its options. Users set them after its name, as in
    `padded:percent=30`, and it should raise `ValueError` for a value that it cannot take.
    """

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


def options_of(cls: type[Arithmetic[Any]]) -> list[str]:
    """Return the names of the options that an arithmetic takes."""
    return list(inspect.signature(cls).parameters)


def with_options(cls: type[Arithmetic[Any]], name: str) -> Arithmetic[Any]:
    """Create the arithmetic that a name such as `padded:percent=30` stands for. It keeps that whole name."""
    options, known, place = {}, options_of(cls), f"arithmetic {name}"
    for option in name.partition(":")[2].split(","):
        key, _, value = (part.strip() for part in option.partition("="))
        if key not in known:
            remedy = suggestion(key, known) or "It takes none"
            raise InputError(f"there is no option {key!r}", place=place, remedy=remedy)
        try:
            options[key] = json.loads(value)
        except ValueError:
            options[key] = value
    try:
        arithmetic = cls(**options)
    except (TypeError, ValueError) as error:
        raise InputError(str(error), place=place) from None
    arithmetic.name = name  # type: ignore[misc]
    return arithmetic
