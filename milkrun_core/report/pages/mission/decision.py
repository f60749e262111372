"""One decision on the page: the event, the reason, and the routes that it changed, before and after."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from milkrun_core.model.clock import Clock, figure
from milkrun_core.model.mission import Decision, Outcome, Route
from milkrun_core.planning.day.history import Snapshot
from milkrun_core.report.pages.draw.ribbons import LaneChart, span_of, step_for
from milkrun_core.report.pages.draw.sheet import Panel
from milkrun_core.report.pages.draw.tips import between
from milkrun_core.report.pages.mission.view import DrawnPlan, Setting
from milkrun_core.report.pages.outline import Block, Chart, Note
from milkrun_core.report.summary import (
    certainty,
    consequences,
    notices,
    risk_sentence,
    risks_after,
    some,
    stand_in_note,
    subject_of,
)
from milkrun_core.report.tables import ResultTable
from milkrun_core.report.view.build import outlook_of
from milkrun_core.report.view.changes import changed_stops
from milkrun_core.report.view.words import served

MOST_ROUTES, MOST_RISKS = 6, 12
MEANING = {
    Outcome.ABSORBED: "The routes in force still work",
    Outcome.REROUTED: "Met by new routes",
    Outcome.DEFERRED: "Not met in this cycle; met from the next",
    Outcome.REJECTED: "Met neither in this cycle nor in later ones",
    Outcome.DEGRADED: "Not every accepted order can still be on time",
}


def timing(route: Route | None) -> object:
    """Return what tells two routes apart. A stop whose time has merely passed has not changed."""
    if route is None:
        return None
    stops = [(it.id, it.start, it.window, it.quantity, it.pickup, it.reported) for it in route.stops]
    return route.vehicle, route.depart, route.back, route.broken_down, stops


def decision_blocks(shot: Snapshot, setting: Setting, name: str, budget: int) -> list[Block]:
    """Describe and draw a decision. Each side draws about `budget` stops, the most telling routes first."""
    decision = shot.decision
    assert decision is not None
    subject = subject_of(decision)
    old, new = ({route.vehicle: route for route in it.plan.routes} for it in (shot.before, shot.current))
    changed = [vehicle for vehicle in old | new if timing(old.get(vehicle)) != timing(new.get(vehicle))]
    reordered = [vehicle for vehicle in changed if served(old.get(vehicle)) != served(new.get(vehicle))]
    named = (decision.event.model_extra or {}).get("vehicle")
    concerned = [v for v in old | new if v == named or subject in served(old.get(v)) + served(new.get(v))]
    clock = setting.instance.clock
    blocks: list[Block] = [Note(_account(decision, shot, clock))]
    if decision.offer:
        offer = decision.offer
        where = f"{between(*offer.window, clock)} on {offer.vehicle}"
        blocks.append(Note(f"Counter-offer: {where}, at an extra cost of {figure(offer.extra_cost)}."))
    ranked = list(dict.fromkeys(concerned + reordered + changed))
    shown = _within(ranked, new | old, budget)
    if shown:
        sides = _sides(shot, setting, shown, decision)
        blocks += [
            _schedules(sides, name),
            *(_maps(sides, name) if reordered or _relocated(shot, subject) else []),
        ]
    if hidden := [vehicle for vehicle in reordered if vehicle not in shown]:
        rows = [
            [v, ", ".join(served(old.get(v))) or "idle", ", ".join(served(new.get(v))) or "idle"]
            for v in hidden
        ]
        blocks.append(ResultTable(["Also rerouted" if shown else "Rerouted", "Before", "After"], rows))
    if retimed := [vehicle for vehicle in changed if vehicle not in shown and vehicle not in reordered]:
        blocks.append(Note(f"Same stops at other times, not drawn: {some(retimed, 12)}."))
    return blocks


def _account(decision: Decision, shot: Snapshot, clock: Clock) -> str:
    reason = (decision.reason or "").rstrip(".")
    sure = f" ({certainty(decision)})" if certainty(decision) else ""
    once = decision.outcome == Outcome.REJECTED and (decision.event.model_extra or {}).get("once")
    meaning = "Not met in this cycle, the only one that it asks about" if once else MEANING[decision.outcome]
    risks = risks_after(shot)
    if risks and decision.outcome == Outcome.ABSORBED:
        meaning = "The routes in force stay"
    new = [risk_sentence(risk, shot.current, clock) for risk in risks if risk.new]
    parts = [
        f"{meaning}{sure}.",
        consequences(shot),
        stand_in_note(decision),
        f"Reason: {reason}." if reason else "",
        *new[:MOST_RISKS],
        f"And {len(new) - MOST_RISKS:,} more are at risk." if new[MOST_RISKS:] else "",
        f"Still at risk from before: {len(risks) - len(new):,}." if len(new) < len(risks) else "",
        *notices(shot),
    ]
    parts.append(f"Warning: {decision.warning.rstrip('.')}." if decision.warning else "")
    if decision.lasting is False:
        parts.append("It holds for this cycle only.")
    was, now = ([entry.id for entry in view.plan.unserved] for view in (shot.before, shot.current))
    for title, ids in (
        ("Moved to another vehicle", list(decision.moved)),
        ("Served again", [id_ for id_ in was if id_ not in now and id_ in shot.current.customers]),
    ):
        parts.append(f"{title}: {some(ids, 12)}." if ids else "")
    return " ".join(filter(None, parts))


def _within(ranked: Sequence[str], routes: Mapping[str, Route], budget: int) -> list[str]:
    shown = []
    for vehicle in ranked[:MOST_ROUTES]:
        if budget > 0:
            shown.append(vehicle)
            budget -= len(routes[vehicle].stops)
    return shown


def _sides(shot: Snapshot, setting: Setting, shown: Sequence[str], decision: Decision) -> list[DrawnPlan]:
    """Draw both plans with the vehicles shown, and write beside each stop what happened to it."""
    sides, subject, before, after = [], subject_of(decision), shot.before.plan, shot.current.plan
    outlooks = replace(outlook_of(shot), view=shot.before, risks=()), outlook_of(shot)
    for outlook, other, word in zip(outlooks, (after, before), ("to", "from"), strict=True):
        drawn = setting.drawn(outlook, shot, shown)
        carriers: dict[str, list[str]] = {}
        for route in other.routes:
            for id_ in served(route):
                carriers.setdefault(id_, []).append(route.vehicle)
        routes = drawn.routes
        notes: dict[str, dict[str, str]] = {route.vehicle: {} for route in routes}
        for route in routes:
            was = next((served(it) for it in before.routes if it.vehicle == route.vehicle), [])
            shifted = changed_stops(was, served(route)) if word == "from" else set()
            for id_ in served(route):
                elsewhere = [vehicle for vehicle in carriers.get(id_, []) if vehicle != route.vehicle]
                said = ["the event"] if id_ == subject else []
                if id_ not in carriers:
                    said = ["removed" if word == "to" else "added"]
                elif elsewhere and (id_ in decision.moved or route.vehicle not in carriers[id_]):
                    said.append(f"{word} {elsewhere[0]}")
                elif id_ in shifted:
                    said.append("reordered")
                if said:
                    notes[route.vehicle][id_] = ", ".join(said)
        known = {entry.id for entry in other.unserved} - {subject}
        unserved = [entry for entry in drawn.unserved if entry.id not in known]
        sides.append(replace(drawn, unserved=unserved, notes=notes))
    return sides


def _relocated(shot: Snapshot, subject: str | None) -> bool:
    before, after = (view.customers.get(subject or "") for view in (shot.before, shot.current))
    return bool(before and after and before.point != after.point)


def _schedules(sides: Sequence[DrawnPlan], name: str) -> Chart:
    lanes, now = [side.lanes() for side in sides], sides[0].now
    clock = sides[0].setting.instance.clock
    span = span_of(lanes[0] + lanes[1], now)
    step = min(26, step_for(max(sum(len(lane.stops) for lane in each) for each in lanes)))
    panels = [
        Panel(LaneChart(each, clock, span, step, now, side.names()), title if each else f"{title}: no route")
        for each, side, title in zip(lanes, sides, ("Before", "After"), strict=True)
    ]
    caption = "The routes concerned. A stop that changes vehicle says where it goes to, or comes from."
    return Chart.of(f"{name}-schedule", "The schedule before and after", caption, *panels)


def _maps(sides: Sequence[DrawnPlan], name: str) -> list[Block]:
    maps = {title: it for title, it in (("Before", sides[0].map()), ("After", sides[1].map())) if it}
    frame = [point for routes in maps.values() for point in routes.points()]
    panels = [Panel(replace(routes, frame=frame, tallest=330), title) for title, routes in maps.items()]
    missing = list(dict.fromkeys(sides[0].unplaced() + sides[1].unplaced()))
    caption = "The same routes on the map."
    caption += f" Left off for want of coordinates: {some(missing, 12)}." * bool(missing)
    return [Chart.of(f"{name}-map", "The routes before and after", caption, *panels)] if panels else []
