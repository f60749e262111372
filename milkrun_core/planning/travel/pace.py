"""When a leg ends, if the pace changes with the time of day or the driver takes a break on the way.

A time may be a number or an array of sampled numbers.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np


class NumberedBreak(NamedTuple):
    """The vehicle's break of this number, which begins between `opens` and `closes`."""

    number: int
    opens: float
    closes: float
    duration: float


def arrival(
    leave: Any,
    travel: Any,
    paces: Sequence[tuple[float, Any]],
    rests: Sequence[NumberedBreak],
    factor_of: Callable[[Any], Any] = float,
) -> Any:
    """The end of a leg that takes `travel` at the normal pace (Ichoua, Gendreau and Potvin 2003).

    Each of `paces` is a moment, and a value from which `factor_of` tells how many times as long driving
    takes from then on. Driving pauses for each break, and a vehicle that arrives before a break's window
    opens waits for it. Only the steps that the leg touches are looked at.
    """
    first = max(0, bisect_right(paces, _least(leave), key=itemgetter(0)) - 1) if paces else 0

    def changes() -> Iterator[tuple[float, Any, Any]]:
        old = 1.0
        for step in range(first, len(paces)):
            begins, new = paces[step][0], factor_of(paces[step][1])
            yield begins, new, old
            old = new

    def progress(time: Any) -> Any:
        """The amount of normal driving that fits before a time, if no step came before the first."""
        amount = time
        for begins, new, old in changes():
            if _most(time) <= begins:
                break
            amount = amount + _positive(time - begins) * (1 / new - 1 / old)
        return amount

    goal = progress(leave) + travel
    for rest in rests:
        begin = leave + _positive(rest.opens - leave)
        leave = begin + rest.duration
        goal = _positive(goal - progress(begin)) + progress(leave)
    end, ahead, before = goal, goal, 0.0
    for begins, new, old in changes():
        ahead, before = ahead - (begins - before) / old, begins
        if _most(ahead) <= 0:
            break
        end = end + _positive(ahead) * (new - old)
    return end


def _positive(value: Any) -> Any:
    return (value + abs(value)) / 2


def _least(value: Any) -> Any:
    return value.min() if isinstance(value, np.ndarray) else value


def _most(value: Any) -> Any:
    return value.max() if isinstance(value, np.ndarray) else value
