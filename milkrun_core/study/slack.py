"""The delay that a plan can take. Every headline, report and study shows this one figure."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from milkrun_core.model.mission import Plan, Route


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

    `done` says how many stops each vehicle has behind it. No delay can make those late any more.
    """
    limits = (limit for route in plan.routes for limit in _limits(route, (done or {}).get(route.vehicle, 0)))
    return min(limits, key=lambda limit: limit.delay, default=None)


def limit_of(vehicle: str, stop: str | None) -> str:
    """The words for a stop's limit, or for that of the vehicle's return."""
    return f"the end of the shift of {vehicle}" if stop is None else f"the window of {stop}"


def _limits(route: Route, done: int) -> Iterator[Slack]:
    for stop in route.stops[done:]:
        if stop.buffer is not None:
            yield Slack(stop.buffer, route.vehicle, stop.id, limit_of(route.vehicle, stop.id))
    if route.buffer is not None:
        yield Slack(route.buffer, route.vehicle, None, limit_of(route.vehicle, None))
    if route.slack is not None and route.binds is not None:
        yield Slack(route.slack, route.vehicle, None, route.binds)
