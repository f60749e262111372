"""One decision on the page: the event, the reason, and the routes that it changed, before and after."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Decision, Outcome, Route
from milkrun_core.planning.day.history import Snapshot
from milkrun_core.report.itinerary import served
from milkrun_core.report.pages.draw.ribbons import Schedule, span_of, step_for
from milkrun_core.report.pages.draw.sheet import Panel
from milkrun_core.report.pages.draw.tips import between
from milkrun_core.report.pages.mission.view import PlanView
from milkrun_core.report.pages.outline import Block, Chart, Note
from milkrun_core.report.study import Listing
from milkrun_core.report.summary import (
    certainty,
    changed_stops,
    consequences,
    some,
    stand_in_note,
    subject_of,
)

MOST_ROUTES = 6
MEANING = {
    Outcome.ABSORBED: "The routes in force still work",
    Outcome.REROUTED: "Met by new routes",
    Outcome.DEFERRED: "Not met in this cycle; met from the next",
    Outcome.REJECTED: "Met neither in this cycle nor in later ones",
    Outcome.DEGRADED: "Not every accepted order can still be on time",
}


def decision_blocks(shot: Snapshot, before: PlanView, after: PlanView, name: str, budget: int) -> list[Block]:
    """Describe and draw a decision. Each side draws about `budget` stops, the most telling routes first."""
    decision = shot.decision
    assert decision is not None
    subject = subject_of(decision)
    old, new = ({route.vehicle: route for route in view.routes} for view in (before, after))
    changed = [vehicle for vehicle in old | new if old.get(vehicle) != new.get(vehicle)]
    reordered = [vehicle for vehicle in changed if served(old.get(vehicle)) != served(new.get(vehicle))]
    named = (decision.event.model_extra or {}).get("vehicle")
    concerned = [v for v in old | new if v == named or subject in served(old.get(v)) + served(new.get(v))]
    blocks: list[Block] = [Note(_account(decision, shot, before, after))]
    if decision.offer:
        offer, clock = decision.offer, after.setting.instance.clock
        where = f"{between(*offer.window, clock)} on {offer.vehicle}"
        blocks.append(Note(f"Counter-offer: {where}, at an extra cost of {figure(offer.extra_cost)}."))
    ranked = list(dict.fromkeys(concerned + reordered + changed))
    shown = _within(ranked, new | old, budget)
    if shown:
        sides = _sides(before, after, shown, decision, subject)
        blocks += [_schedules(sides, name), *(_maps(sides, name) if reordered or _relocated(sides) else [])]
    if hidden := [vehicle for vehicle in reordered if vehicle not in shown]:
        rows = [
            [v, ", ".join(served(old.get(v))) or "idle", ", ".join(served(new.get(v))) or "idle"]
            for v in hidden
        ]
        blocks.append(Listing(["Also rerouted" if shown else "Rerouted", "Before", "After"], rows))
    if retimed := [vehicle for vehicle in changed if vehicle not in shown and vehicle not in reordered]:
        blocks.append(Note(f"Same stops at other times, not drawn: {some(retimed, 12)}."))
    return blocks


def _account(decision: Decision, shot: Snapshot, before: PlanView, after: PlanView) -> str:
    reason = (decision.reason or "").rstrip(".")
    sure = f" ({certainty(decision)})" if certainty(decision) else ""
    once = decision.outcome == Outcome.REJECTED and (decision.event.model_extra or {}).get("once")
    meaning = "Not met in this cycle, the only one that it asks about" if once else MEANING[decision.outcome]
    parts = [
        f"{meaning}{sure}.",
        consequences(shot),
        stand_in_note(decision),
        f"Reason: {reason}." if reason else "",
    ]
    parts.append(f"Warning: {decision.warning.rstrip('.')}." if decision.warning else "")
    if decision.lasting is False:
        parts.append("It holds for this cycle only.")
    was, now = ([entry.id for entry in view.unserved] for view in (before, after))
    for title, ids in (
        ("Moved to another vehicle", list(decision.moved)),
        ("Ring to say that it will be late", list(decision.ring)),
        ("Served again", [id_ for id_ in was if id_ not in now and id_ in after.customers]),
        ("Late", [stop.id for route in after.routes for stop in route.stops if stop.late]),
        ("Back late", [route.vehicle for route in after.routes if route.late]),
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


def _sides(
    before: PlanView, after: PlanView, shown: Sequence[str], decision: Decision, subject: str | None
) -> list[PlanView]:
    """Cut both views down to the vehicles shown, and write beside each stop what happened to it."""
    sides = []
    for view, other, word in ((before, after, "to"), (after, before, "from")):
        carriers: dict[str, list[str]] = {}
        for route in other.routes:
            for id_ in served(route):
                carriers.setdefault(id_, []).append(route.vehicle)
        routes = [route for route in view.routes if route.vehicle in shown]
        notes: dict[str, dict[str, str]] = {route.vehicle: {} for route in routes}
        for route in routes:
            was = next((served(it) for it in before.routes if it.vehicle == route.vehicle), [])
            shifted = changed_stops(was, served(route)) if view is after else set()
            for id_ in served(route):
                elsewhere = [vehicle for vehicle in carriers.get(id_, []) if vehicle != route.vehicle]
                said = ["the event"] if id_ == subject else []
                if id_ not in carriers:
                    said = ["removed" if view is before else "added"]
                elif elsewhere and (id_ in decision.moved or route.vehicle not in carriers[id_]):
                    said.append(f"{word} {elsewhere[0]}")
                elif id_ in shifted:
                    said.append("reordered")
                if said:
                    notes[route.vehicle][id_] = ", ".join(said)
        known = {entry.id for entry in other.unserved} - {subject}
        unserved = [entry for entry in view.unserved if entry.id not in known]
        sides.append(replace(view, routes=routes, unserved=unserved, notes=notes))
    return sides


def _relocated(sides: Sequence[PlanView]) -> bool:
    before, after = sides
    noted = {id_ for notes in after.notes.values() for id_ in notes}
    ids = noted & before.customers.keys() & after.customers.keys()
    return any(before.customers[id_].point != after.customers[id_].point for id_ in ids)


def _schedules(sides: Sequence[PlanView], name: str) -> Chart:
    lanes, now = [side.lanes() for side in sides], sides[0].now
    clock = sides[0].setting.instance.clock
    span = span_of(lanes[0] + lanes[1], now)
    step = min(26, step_for(max(sum(len(lane.stops) for lane in each) for each in lanes)))
    panels = [
        Panel(Schedule(each, clock, span, step, now, side.names()), title if each else f"{title}: no route")
        for each, side, title in zip(lanes, sides, ("Before", "After"), strict=True)
    ]
    caption = "The routes concerned. A stop that changes vehicle says where it goes to, or comes from."
    return Chart.of(f"{name}-schedule", "The schedule before and after", caption, *panels)


def _maps(sides: Sequence[PlanView], name: str) -> list[Block]:
    maps = {title: it for title, it in (("Before", sides[0].map()), ("After", sides[1].map())) if it}
    frame = [point for routes in maps.values() for point in routes.points()]
    panels = [Panel(replace(routes, frame=frame, tallest=330), title) for title, routes in maps.items()]
    missing = list(dict.fromkeys(sides[0].unplaced() + sides[1].unplaced()))
    caption = "The same routes on the map."
    caption += f" Left off for want of coordinates: {some(missing, 12)}." * bool(missing)
    return [Chart.of(f"{name}-map", "The routes before and after", caption, *panels)] if panels else []
