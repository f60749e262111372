"""Whom to ring, and whether what they were told still holds."""

from __future__ import annotations

from collections.abc import Mapping

from pydantic import BaseModel

from milkrun_core.model.clock import SECONDS
from milkrun_core.report.view.model import PlanView
from milkrun_core.service.store import Rung

NEWS_SECONDS = 15 * 60
"""A customer whose time has moved by more since they were rung is to be rung again."""


class ToRing(BaseModel):
    """A customer whom a risk concerns. If they were `rung`, they were `told` a time or that nobody comes."""

    customer: str
    expected: float | None
    """When a vehicle should typically be there, if one is to come."""
    rung: float | None
    told: float | None
    settled: bool
    """They have been rung, and what they were told still holds."""


def expected_times(view: PlanView) -> dict[str, float]:
    """When each customer's last open visit should typically begin."""
    times: dict[str, float] = {}
    for route in view.routes:
        for stop in route.stops:
            if stop.serves and stop.state == "open" and stop.role != "fetch":
                times[stop.id] = max(times.get(stop.id, 0.0), (stop.start[1] + stop.start[2]) / 2)
    return times


def calls(view: PlanView, ticks: Mapping[str, Rung]) -> list[ToRing]:
    """The customers at risk, and those who were told something that has ceased to be so."""
    times, tolerance = expected_times(view), NEWS_SECONDS / SECONDS[view.clock.unit]
    unserved = {left.id for left in view.unserved}
    at_risk = set()
    for risk in view.risks:
        # A vehicle that has been there, however late, is no news to the customer.
        visited = risk.kind in ("window", "promise") and not (
            risk.customer in times or risk.customer in unserved
        )
        if risk.kind != "overdue" and not visited:
            at_risk.add(risk.customer)
    found = []
    for customer in view.customers:
        tick, expected = ticks.get(customer), times.get(customer)
        served = expected is None and customer not in unserved
        settled = tick is not None and (served or _alike(tick.told, expected, tolerance))
        if customer in at_risk or (tick is not None and not settled):
            rung, told = tick or (None, None)
            found.append(ToRing(customer=customer, expected=expected, rung=rung, told=told, settled=settled))
    return found


def _alike(told: float | None, expected: float | None, tolerance: float) -> bool:
    if told is None or expected is None:
        return told == expected
    return abs(expected - told) <= tolerance
