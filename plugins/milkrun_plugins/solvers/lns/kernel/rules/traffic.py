"""Driving at a pace that changes with the time of day (Ichoua, Gendreau and Potvin 2003)."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined
from milkrun_plugins.solvers.lns.kernel.state import Array, Record, State, unsigned


@inlined
def _step_at(paces: Array, time: float) -> int:
    """Find the last step that has begun, by bisection."""
    step, left = 0, len(paces)
    while left > 1:
        half = left >> 1
        step += half if paces[unsigned(step + half)].begins <= time else 0
        left -= half
    return step


@inlined
def _progress(paces: Array, step: int, time: float) -> float:
    pace = paces[unsigned(step)]
    return float(pace.progress + (time - pace.begins) / pace.factor)


@inlined
def driven(s: State, route: Record, speed: int, first: float, last: float) -> float:
    """Return how much normal driving fits between two moments."""
    if not s.run[0].traffic:
        return last - first
    paces = s.paces[route.profile, speed]
    return _progress(paces, _step_at(paces, last), last) - _progress(paces, _step_at(paces, first), first)


@inlined
def after_driving(s: State, route: Record, speed: int, time: float, travel: float) -> float:
    """Return when so much normal driving ends, or with a negative `travel`, when it must have begun."""
    if not s.run[0].traffic:
        return time + travel
    paces = s.paces[route.profile, speed]
    step = _step_at(paces, time)
    reached = time + travel * paces[unsigned(step)].factor
    if paces[unsigned(step)].begins <= reached <= paces[unsigned(step + 1)].begins:
        return float(reached)
    goal = _progress(paces, step, time) + travel
    while paces[unsigned(step + 1)].progress < goal:
        step += 1
    while step and paces[unsigned(step)].progress > goal:
        step -= 1
    pace = paces[unsigned(step)]
    return float(pace.begins + (goal - pace.progress) * pace.factor)
