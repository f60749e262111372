"""The delay that a plan can take. Every headline, report and study shows this one figure."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from milkrun_core.model.mission import Plan, Route
from milkrun_core.planning.route.limits import Limit

_WORDS = {
    "window": "the window of {0}",
    "shift": "the end of the shift of {1}",
    "due": "the due time of {0} on {1}",
    "break": "the window of break {0} on {1}",
    "max_duration": "max_duration on {1}",
}


class Slack(NamedTuple):
    """A vehicle may lose `delay` anywhere on its route before it is late. Below zero it is late already.

    `stop` is where it would be late first, or None for the return. `binds` names the limit in words that
    can follow "limited by".
    """

    delay: float
    vehicle: str
    stop: str | None
    binds: str


def slack(plan: Plan, done: Mapping[str, int] | None = None) -> Slack | None:
    """The least buffer of a whole plan in its planned corner, or None if the plan has no route.

    `done` says how many stops each vehicle has behind it. No delay can make those late any more. A stop
    that uses its grace leaves no delay to take.
    """
    limits = (limit for route in plan.routes for limit in _limits(route, (done or {}).get(route.vehicle, 0)))
    return min(limits, key=lambda limit: limit.delay, default=None)


def words_for(limit: Limit[Any], vehicle: str) -> str:
    """A limit of a vehicle's route in words."""
    return _WORDS[limit.kind].format(limit.subject, vehicle)


def _limits(route: Route, done: int) -> Iterator[Slack]:
    vehicle = route.vehicle
    for stop in route.stops[done:]:
        if stop.buffer is not None:
            spare = max(0.0, stop.buffer) if stop.within_grace else stop.buffer
            yield Slack(spare, vehicle, stop.id, _WORDS["window"].format(stop.id))
    if route.buffer is not None:
        yield Slack(route.buffer, vehicle, None, _WORDS["shift"].format("", vehicle))
    if route.slack is not None:
        yield Slack(route.slack, vehicle, None, f"{route.binds} on {vehicle}")
