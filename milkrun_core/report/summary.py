"""A mission in words: the answer in a sentence, and each event in a phrase."""

from __future__ import annotations

from typing import Any

from milkrun_core.model.clock import Clock, figure
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Decision, Outcome, Plan
from milkrun_core.planning.history import Snapshot, View
from milkrun_core.report.terminal import count


def some(names: list[str], most: int = 3) -> str:
    """The first few names, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def late(plan: Plan) -> list[str]:
    """The stops and returns of a whole plan that can be late."""
    stops = [stop.id for route in plan.routes for stop in route.stops if stop.late]
    return stops + [f"the return of {route.vehicle}" for route in plan.routes if route.late]


def all_served(last: Snapshot) -> bool:
    """Whether the rest of the last cycle, and every later one, has nobody unserved and nothing late."""
    return not any(view.plan.unserved or late(view.plan) for view in (last.current, last.steady))


def answer(view: View, clock: Clock) -> str:
    """Who is served, what it costs, and what is at risk."""
    plan, booked = view.plan, len(view.customers)
    if not booked:
        return "There are no customers to serve."
    left_out = [entry.id for entry in plan.unserved]
    if left_out:
        who = f"{booked - len(left_out):,} of {count(booked, 'customer')} served"
    else:
        who = f"All {booked:,} customers served" if booked > 1 else "The one customer is served"
    parts = [f"{who} by {count(len(plan.routes), 'vehicle')} at a cost of {plan.cost:.2f}"]
    if left_out:
        parts.append(f"{some(left_out)} left out")
    spares = [
        (stop.buffer, stop.id) for route in plan.routes for stop in route.stops if stop.buffer is not None
    ]
    if overdue := late(plan):
        parts.append(f"{some(overdue)} can be late")
    elif spares:
        spare, name = min(spares)
        parts.append(f"none late, and the tightest, {name}, has {clock.span(spare)} to spare")
    return "; ".join(parts) + "."


def when(decision: Decision, instance: Instance) -> str:
    """`at 14:20 in cycle 2`."""
    return f"at {instance.clock.show(decision.event.at % instance.period)} in cycle {decision.cycle}"


def event_phrase(decision: Decision, clock: Clock) -> str:
    """What was asked or reported. A plugin's own kind of event is given by its fields."""
    kind, fields = decision.event.kind, dict(decision.event.model_extra or {})
    once = " (this cycle only)" if fields.pop("once", False) else ""
    who, vehicle = fields.get("customer"), fields.get("vehicle")
    match kind:
        case "window":
            windows = fields.get("windows") or [fields["window"]]
            text = f"{who} asks for " + " or ".join(f"{clock.show(a)} to {clock.show(b)}" for a, b in windows)
        case "relocate":
            point = ", ".join(f"{fields[key]:.10g}" for key in ("x", "y", "lat", "lon") if key in fields)
            text = f"{who} moves to {fields.get('place') or f'({point})'}"
        case "order":
            text = f"{fields['customer']['id']} places a new order"
        case "demand":
            text = f"{who} asks for {_shown(fields['demand'])}"
        case "cancel":
            text = f"{who} cancels"
        case "delay":
            text = f"{vehicle} is delayed by {_shown(fields['by'])} {clock.unit}"
        case "breakdown":
            text = f"{vehicle} breaks down" + (f" after {fields['after']}" if "after" in fields else "")
        case "traffic":
            where = f" around {some(list(fields['places']))}" if "places" in fields else ""
            text = f"travel takes {figure(fields['factor'])} times the normal time{where}"
        case "progress":
            text = f"{vehicle} leaves {who}"
        case _:
            text = f"{kind} ({', '.join(f'{key} {_shown(value)}' for key, value in fields.items())})"
    return text + once


def certainty(decision: Decision) -> str:
    """How sure the outcome is; nothing where the routes in force simply stay."""
    if decision.outcome == Outcome.ABSORBED:
        return ""
    if decision.outcome in (Outcome.DEFERRED, Outcome.REJECTED):
        return "proved" if decision.proved else "not proved"
    return "proved best" if decision.proved else "best found"


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return _shown(value[0]) if len(value) == 1 else f"[{', '.join(map(_shown, value))}]"
    return figure(value) if isinstance(value, float) else str(value)
