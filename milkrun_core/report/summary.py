"""A mission in words: the answer in a sentence, and each event in a phrase."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import takewhile

from milkrun_core.model.clock import Clock
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Decision, Outcome, Plan, Risk, RiskKind, StopState
from milkrun_core.planning.cycle import BY_INSERTION
from milkrun_core.planning.day.history import Snapshot, View
from milkrun_core.planning.day.overrule import DISPATCHER
from milkrun_core.planning.route.slack import Slack, slack
from milkrun_core.report.terminal import count
from milkrun_core.report.view.words import risk_words, title

COST_PARTS = {"skipped": "stops skipped", "balance": "longest route", "rules": "added rules"}
"""The words for those parts of a cost whose keys do not speak for themselves."""
_LIMITS: dict[RiskKind, str] = {
    "window": "{customer}",
    "due": "the goods due from {customer}",
    "break": "the break of {vehicle}",
    "shift": "the return of {vehicle}",
    "max_duration": "the return of {vehicle}",
}
"""What can be late, for each kind of limit that is missed."""


def some(names: list[str], most: int = 3) -> str:
    """Return the first few names, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def late(plan: Plan) -> list[str]:
    """Return the stops and returns of a whole plan that can be late."""
    stops = [title(it) for route in plan.routes for it in route.stops if it.late and not it.within_grace]
    returns = [f"the return of {route.vehicle}" for route in plan.routes if route.late]
    return stops + returns + [it.binds or it.vehicle for it in plan.routes if (it.slack or 0) < 0]


def left_out(plan: Plan) -> list[str]:
    """Return the unserved customers, apart from those whom it is cheaper to skip."""
    return [entry.id for entry in plan.unserved if not entry.skipped]


def cost_parts(plan: Plan) -> dict[str, float]:
    """Return the parts of a plan's cost by name, or nothing where driving is all that it costs."""
    parts = {COST_PARTS.get(key, key): value for key, value in plan.costs or () if abs(value) >= 0.005}
    return {} if list(parts) == ["distance"] else parts


def slack_ahead(view: View) -> Slack | None:
    """Return the delay that the plan can take. Stops that are over no longer limit it."""
    behind = {
        route.vehicle: sum(takewhile(bool, (stop.state != "open" for stop in route.stops)))
        for route in view.plan.routes
    }
    return slack(view.plan, behind)


def trouble(risks: Sequence[Risk]) -> list[str]:
    """Return a clause for each kind of risk. An order that is lost or has failed is among the unserved."""

    def of(kind: RiskKind, key: str) -> str:
        return some(list(dict.fromkeys(getattr(risk, key) for risk in risks if risk.kind == kind)))

    limits = (_LIMITS[risk.kind].format_map(vars(risk)) for risk in risks if risk.kind in _LIMITS)
    clauses = {
        "{} overdue": of("overdue", "vehicle"),
        "{} can be late": some(list(dict.fromkeys(limits))),
        "{} can drive for too long": of("max_driving", "vehicle"),
        "the promise to {} is broken": of("promise", "customer"),
        "the goods of {} are stranded": of("stranded", "customer"),
    }
    return [clause.format(names) for clause, names in clauses.items() if names]


def progress(plan: Plan) -> str:
    """Say how many of a plan's stops are in each state, unless all are open."""
    stops = (stop for route in plan.routes for stop in route.stops if not stop.reload)
    states = Counter(stop.state for stop in stops if not stop.passing or stop.state == "failed")
    if states.keys() <= {"open"}:
        return ""
    words: dict[StopState, str] = {
        "reported": "reported done",
        "presumed": "presumed done",
        "failed": "not delivered",
        "open": "still open",
    }
    return (
        f"Stops so far: {', '.join(f'{states[key]:,} {word}' for key, word in words.items() if states[key])}."
    )


def answer(view: View, clock: Clock, risks: Sequence[Risk] = ()) -> str:
    """Say in one sentence who is served, who is not, what the plan costs and what is at risk."""
    plan, booked = view.plan, len(view.customers)
    if not booked and not risks:
        return "There are no customers to serve."
    if plan.unserved:
        failed = {risk.customer for risk in risks if risk.kind == "failed"}
        absent = {
            "not delivered": [name for name in left_out(plan) if name in failed],
            "left out": [name for name in left_out(plan) if name not in failed],
            "skipped": [entry.id for entry in plan.unserved if entry.skipped],
        }
        names = "; ".join(f"{some(ids)} {word}" for word, ids in absent.items() if ids)
        who = f"{booked - len(plan.unserved):,} of {count(booked, 'customer')} served ({names})"
    else:
        who = f"All {booked:,} customers served" if booked > 1 else "The one customer is served"
    sentence = f"{who} by {count(len(plan.routes), 'vehicle')} at a cost of {plan.cost:.2f}"
    if risks:
        return "; ".join([sentence, *(trouble(risks) or [f"{count(len(risks), 'order')} to see to"])]) + "."
    if overdue := late(plan):
        return f"{sentence}; {some(overdue)} can be late."
    if graced := [stop.id for route in plan.routes for stop in route.stops if stop.within_grace]:
        return f"{sentence}; {some(graced)} can be late, within the grace allowed."
    if spare := slack_ahead(view):
        delay = f"the plan can take a delay of {clock.span(spare.delay)}, limited by {spare.binds}"
        return f"{sentence}; none late, and {delay}."
    return f"{sentence}."


def subject_of(decision: Decision) -> str | None:
    """Return the id of the customer that the event names, if it names one."""
    customer = (decision.event.model_extra or {}).get("customer")
    customer = customer.get("id") if isinstance(customer, Mapping) else customer
    return None if customer is None else str(customer)


def newly_unserved(shot: Snapshot) -> list[str]:
    """Return the customers whom a decision leaves out, and who were not left out before it."""
    known = {entry.id for entry in shot.before.plan.unserved}
    return [entry.id for entry in shot.current.plan.unserved if entry.id not in known]


def consequences(shot: Snapshot) -> str:
    """Say whom a decision leaves out, and then what it costs. A lost customer never reads as a saving."""
    cost, unserved = shot.current.plan.cost, newly_unserved(shot)
    lost = [name for name in unserved if name in shot.before.customers]
    change, refused = cost - shot.before.plan.cost, [name for name in unserved if name not in lost]
    refusal = f"Not served: {some(refused, 12)}. " if refused else ""
    if lost:
        them = "them" if unserved[1:] else "it"
        return f"No longer served: {some(lost, 12)}. {refusal}Without {them} the plan costs {cost:.2f}."
    return f"{refusal}Cost {cost:.2f}" + (f" ({change:+.2f})." if abs(change) >= 0.005 else ".")


def risks_after(shot: Snapshot) -> Sequence[Risk]:
    """Return what is wrong with a decision's own cycle. Earlier releases did not say what is new."""
    if shot.decision and shot.decision.edition > 1:
        return shot.decision.risks
    return [risk.model_copy(update={"new": True}) for risk in shot.risks]


def risk_sentence(risk: Risk, view: View, clock: Clock) -> str:
    """Return a risk in words, with its customer's name beside the id that files and events use."""
    customer = view.customers.get(risk.customer or "")
    name = f"{customer.name} ({customer.id})" if customer and customer.name else None
    return risk_words(risk, clock, name)


def notices(shot: Snapshot) -> list[str]:
    """Return a sentence for each thing that a decision asks the dispatcher to do, or to know."""
    decision = shot.decision
    assert decision is not None
    broken = {risk.customer for risk in risks_after(shot) if risk.kind == "promise"}
    sentences = {
        "Ring to say that it will be late: {}.": [name for name in decision.ring if name not in broken],
        "Ring, because the time that was promised is not kept: {}.": [
            it for it in decision.ring if it in broken
        ],
        "This takes as served what nobody has reported: {}.": decision.presumed,
        "The stop has come off the route of {}.": decision.taken_from,
        "These accepted requests no longer fit: {}.": decision.unmet,
    }
    return [sentence.format(", ".join(names)) for sentence, names in sentences.items() if names]


def stand_in_note(decision: Decision) -> str:
    """Say which of a decision's plans hold the core's own routes instead of the solver's."""
    plans = {"this cycle": decision.current, "later cycles": decision.steady}
    which = " and ".join(name for name, plan in plans.items() if plan.solver == BY_INSERTION)
    return f"The solver found nothing better for {which}, so those routes are by insertion." if which else ""


def when(decision: Decision, instance: Instance) -> str:
    """Say when an event came, as in `at 14:20 in cycle 2`."""
    moment = f"at {instance.clock.show(decision.event.at % instance.period)} in cycle {decision.cycle}"
    return moment + ", reported late" * decision.reported_late + ", decided again" * decision.again


def certainty(decision: Decision) -> str:
    """Say how sure the outcome is. There is nothing to say where the routes in force simply stay."""
    if decision.outcome == Outcome.ABSORBED:
        return ""
    if decision.outcome in (Outcome.DEFERRED, Outcome.REJECTED):
        return "proved" if decision.proved else "not proved"
    if decision.current.solver == DISPATCHER:
        return "as asked"
    return "proved best" if decision.proved else "best found"
