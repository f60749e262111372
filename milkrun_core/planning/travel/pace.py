"""When a leg ends, if the pace changes with the time of day or the driver takes a break on the way.

The functions here use only sums and `abs`, so a time may be a number or an array of sampled numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple


class NumberedBreak(NamedTuple):
    """The vehicle's break of this number, which begins between `opens` and `closes`."""

    number: int
    opens: float
    closes: float
    duration: float


def arrival(
    leave: Any, travel: Any, paces: Sequence[tuple[float, Any]], rests: Sequence[NumberedBreak]
) -> Any:
    """The end of a leg that takes `travel` at the normal pace (Ichoua, Gendreau and Potvin 2003).

    Each of `paces` is a moment, and how many times as long driving takes from then on. Driving pauses for
    each break, and a vehicle that arrives before a break's window opens waits for it.
    """
    befores = [1.0, *(factor for _, factor in paces)]
    changes = [(begins, factor, before) for (begins, factor), before in zip(paces, befores, strict=False)]

    def progress(time: Any) -> Any:
        """The amount of normal driving that fits between the start of the cycle and a time."""
        return time + sum(_positive(time - begins) * (1 / new - 1 / old) for begins, new, old in changes)

    goal = progress(leave) + travel
    for rest in rests:
        begin = leave + _positive(rest.opens - leave)
        leave = begin + rest.duration
        goal = _positive(goal - progress(begin)) + progress(leave)
    return goal + sum(_positive(goal - progress(begins)) * (new - old) for begins, new, old in changes)


def _positive(value: Any) -> Any:
    return (value + abs(value)) / 2
