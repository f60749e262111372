"""Sentences about a mission and its events."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from milkrun_core.model.clock import Clock, figure
from milkrun_core.model.instance import Event
from milkrun_core.model.mission import Plan
from milkrun_core.report.html.cells import listed
from milkrun_core.report.html.draw.tips import between
from milkrun_core.report.terminal import count


def answer(plan: Plan, clock: Clock) -> str:
    """Who is served by a whole plan, what it costs, and what is at risk."""
    stops = [stop for route in plan.routes for stop in route.stops if not stop.passing]
    served = count(len({stop.id for stop in stops}), "customer")
    text = f"{served} served by {count(len(plan.routes), 'vehicle')} at a cost of {figure(plan.cost)}"
    if plan.unserved:
        text += f"; unserved: {listed([entry.id for entry in plan.unserved])}"
    if late := [stop.id for stop in stops if stop.late]:
        text += f"; late: {listed(late)}"
    elif stops:
        tightest = min(stops, key=lambda stop: stop.buffer or 0)
        text += f"; the tightest stop is {tightest.id}, with {clock.span(tightest.buffer or 0)} to spare"
    return f"{text}."


def describe(event: Event, clock: Clock) -> str:
    """An event's kind and fields, whichever plugin it belongs to."""
    fields = {key: value for key, value in (event.model_extra or {}).items() if value not in (None, False)}
    return f"{event.kind}, " + ", ".join(f"{key} {_value(key, it, clock)}" for key, it in fields.items())


def _value(key: str, value: Any, clock: Clock) -> str:
    if isinstance(value, Mapping):
        return str(value.get("id", ""))
    if key == "window":
        return between(value[0], value[1], clock)
    return figure(value) if isinstance(value, float) else str(value)
