"""A mission in words: the answer in a sentence, and each event in a phrase."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

from milkrun_core.model.clock import Clock, figure
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Decision, Outcome, Plan
from milkrun_core.planning.cycle.solve import STAND_IN
from milkrun_core.planning.day.history import Snapshot, View
from milkrun_core.report.terminal import count
from milkrun_core.study.slack import Slack, slack


def some(names: list[str], most: int = 3) -> str:
    """Return the first few names, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def late(plan: Plan) -> list[str]:
    """Return the stops and returns of a whole plan that can be late."""
    stops = [stop.id for route in plan.routes for stop in route.stops if stop.late]
    return stops + [f"the return of {route.vehicle}" for route in plan.routes if route.late]


def all_served(last: Snapshot) -> bool:
    """Say whether nobody is unserved and nothing is late, in the last cycle and in later ones."""
    return not any(view.plan.unserved or late(view.plan) for view in (last.current, last.steady))


def slack_ahead(view: View, now: float | None = None) -> Slack | None:
    """Return the delay that the plan can take. Stops that were surely left by `now` no longer limit it."""
    routes = view.plan.routes if now is not None else ()
    return slack(view.plan, {it.vehicle: sum(s.leave[3] < (now or 0) for s in it.stops) for it in routes})


def answer(view: View, clock: Clock, now: float | None = None) -> str:
    """Say in one sentence who is served, who is not, what the plan costs and what is at risk."""
    plan, booked = view.plan, len(view.customers)
    if not booked:
        return "There are no customers to serve."
    if left_out := [entry.id for entry in plan.unserved]:
        who = f"{booked - len(left_out):,} of {count(booked, 'customer')} served ({some(left_out)} left out)"
    else:
        who = f"All {booked:,} customers served" if booked > 1 else "The one customer is served"
    sentence = f"{who} by {count(len(plan.routes), 'vehicle')} at a cost of {plan.cost:.2f}"
    if overdue := late(plan):
        return f"{sentence}; {some(overdue)} can be late."
    if spare := slack_ahead(view, now):
        delay = f"the plan can take a delay of {clock.span(spare.delay)}, limited by {spare.binds}"
        return f"{sentence}; none late, and {delay}."
    return f"{sentence}."


def subject_of(decision: Decision) -> str | None:
    """Return the id of the customer that the event names, if it names one."""
    customer = (decision.event.model_extra or {}).get("customer")
    customer = customer.get("id") if isinstance(customer, Mapping) else customer
    return None if customer is None else str(customer)


def changed_stops(before: Sequence[str], after: Sequence[str]) -> set[str]:
    """Return the stops of `after` that are new to the route, or that have changed their place in it."""
    edits = SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
    return {name for edit, _, _, first, last in edits if edit != "equal" for name in after[first:last]}


def newly_unserved(shot: Snapshot) -> list[str]:
    """Return the customers whom a decision leaves out, and who were not left out before it."""
    known = {entry.id for entry in shot.before.plan.unserved}
    return [entry.id for entry in shot.current.plan.unserved if entry.id not in known]


def consequences(shot: Snapshot) -> str:
    """Say whom a decision leaves out, and then what it costs. A lost customer never reads as a saving."""
    cost, left_out = shot.current.plan.cost, newly_unserved(shot)
    change, them = cost - shot.before.plan.cost, "it" if len(left_out) == 1 else "them"
    if lost := [name for name in left_out if name in shot.before.customers]:
        refused = [name for name in left_out if name not in lost]
        also = f" Not served: {some(refused, 12)}." if refused else ""
        return f"No longer served: {some(lost, 12)}.{also} Without {them} the plan costs {cost:.2f}."
    refusal = f"Not served: {some(left_out, 12)}. " if left_out else ""
    return f"{refusal}Cost {cost:.2f}" + (f" ({change:+.2f})." if abs(change) >= 0.005 else ".")


def stand_in_note(decision: Decision) -> str:
    """Say which of a decision's plans hold the core's own routes instead of the solver's."""
    plans = {"this cycle": decision.current, "later cycles": decision.steady}
    which = " and ".join(name for name, plan in plans.items() if plan.solver == STAND_IN)
    return f"The solver found nothing better for {which}, so those routes are by insertion." if which else ""


def when(decision: Decision, instance: Instance) -> str:
    """Say when an event came, as in `at 14:20 in cycle 2`."""
    return f"at {instance.clock.show(decision.event.at % instance.period)} in cycle {decision.cycle}"


def event_phrase(decision: Decision, clock: Clock, names: Mapping[str, str] | None = None) -> str:
    """Say what was asked or reported. `names` replace customers' ids; an unknown kind lists its fields."""
    kind, fields = decision.event.kind, dict(decision.event.model_extra or {})
    fields.pop("id", None)
    once = " (this cycle only)" if fields.pop("once", False) else ""
    who, vehicle = subject_of(decision), fields.get("vehicle")
    who = (names or {}).get(who or "", who)
    match kind:
        case "window":
            windows = fields.get("windows") or [fields["window"]]
            text = f"{who} asks for " + " or ".join(f"{clock.show(a)} to {clock.show(b)}" for a, b in windows)
        case "relocate":
            point = ", ".join(f"{fields[key]:.10g}" for key in ("x", "y", "lat", "lon") if key in fields)
            text = f"{who} moves to {fields.get('place') or f'({point})'}"
        case "order":
            text = f"{who} places a new order"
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
    """Say how sure the outcome is. There is nothing to say where the routes in force simply stay."""
    if decision.outcome == Outcome.ABSORBED:
        return ""
    if decision.outcome in (Outcome.DEFERRED, Outcome.REJECTED):
        return "proved" if decision.proved else "not proved"
    return "proved best" if decision.proved else "best found"


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return _shown(value[0]) if len(value) == 1 else f"[{', '.join(map(_shown, value))}]"
    return figure(value) if isinstance(value, float) else str(value)
