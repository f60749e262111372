"""Turns a driver's tap into a fact about that driver's vehicle, dated when the tap was made."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, StringConstraints

from milkrun_core.model.clock import SECONDS
from milkrun_core.model.errors import InputError
from milkrun_core.model.mission import Decision, Mission, Route
from milkrun_core.model.values import Amount, Positive
from milkrun_core.report.view.build import plan_view
from milkrun_core.report.view.model import RouteView, StopView
from milkrun_core.service import clock
from milkrun_core.service.clock import LocalTime
from milkrun_core.service.config import Refused
from milkrun_core.service.open_mission import OpenMission
from milkrun_core.service.store import Store

EARLY_SECONDS = 3 * 3600
"""A tap that is made longer than this before the first round begins is someone trying the buttons."""
RING = "Ring the dispatcher"
TapId = Annotated[str, Field(min_length=1, max_length=64)]


class Tap(BaseModel):
    """A button that a driver pressed `ago` seconds before the phone could send it."""

    id: TapId
    kind: Literal["done", "failed", "late", "undo"]
    ago: Amount = 0
    heard: Amount = 0
    """The service's own time when the phone last heard from it, which was before the tap."""
    cycle: Annotated[int, Field(ge=1, le=10**6)] | None = None
    """The round whose route the phone showed."""
    stop: str | None = None
    drop: bool = False
    visit: Annotated[int, Field(ge=1, le=10**6)] | None = None
    minutes: Annotated[Positive, Field(le=1440)] = 10
    reason: Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)] = ""
    of: TapId | None = None
    """The tap that an `undo` takes back."""


def next_stop(route: RouteView) -> int:
    """Return the index of the stop that a driver is to do next, or the number of stops for the return.

    A stop that is only presumed is still to do, unless the driver has reported a later one.
    """
    for index, stop in enumerate(route.stops):
        ahead = stop.state == "open" or (stop.state == "presumed" and index >= route.done)
        if ahead and not stop.passing:
            return index
    return len(route.stops)


def take(tap: Tap, vehicle: str, opened: OpenMission, store: Store) -> None:
    """Record a tap once, however often it is sent. A refusal names nothing but this driver's own stops."""
    # A tap and its undo can overtake each other on a weak signal. Once stored, each looks for the other.
    if tap.kind == "undo":
        if tap.of is None:
            raise Refused(422, "this does not say which tap to take back", "Give its id as `of`")
        name = f"{vehicle} {tap.of}"
        store.withdraw(opened.key, name)
    else:
        name = f"{vehicle} {tap.id}"
        if not opened.first_answer({"id": name}) and not store.is_withdrawn(opened.key, name):
            _report(tap, name, vehicle, opened, store)
    if store.is_withdrawn(opened.key, name):
        _retract(name, opened)


def _report(tap: Tap, name: str, vehicle: str, opened: OpenMission, store: Store) -> None:
    live, at = opened.latest.live, _when(tap, opened)
    view = plan_view(live.mission.instance, live.outlook(at), only=[vehicle])
    route = view.route(vehicle)
    event: dict[str, Any] = {"id": name, "at": at, "vehicle": vehicle, "tracking": "reported"}
    if tap.kind == "late":
        by = tap.minutes * 60 / SECONDS[view.clock.unit]
        event |= {"kind": "delay", "by": by, **_held_up(tap, route, view.now)}
    elif _is_known(tap, route):
        return
    else:
        _check_own(tap, route, _routes_of(vehicle, view.cycle, live.mission, store, opened.key))
        event |= {"kind": "progress", "customer": tap.stop, **_visit(tap.drop, tap.visit)}
        if tap.kind == "failed":
            event |= {"kind": "failed", "reason": tap.reason or "the driver gave no reason"}
    _decide(event, opened)


def _retract(name: str, opened: OpenMission) -> None:
    """Take a tap back, unless it never came or the dispatcher has done so already."""
    live = opened.latest.live
    events = (decision.event for decision in live.mission.decisions)
    fact = next((event for event in events if getattr(event, "id", None) == name), None)
    if fact is None or name in live.retracted:
        return
    at = _within(opened.clock.split(fact.at).cycle, opened.now(), opened)
    _decide({"id": f"{name} taken back", "at": at, "kind": "retract", "event": name}, opened)


def _decide(event: dict[str, Any], opened: OpenMission) -> None:
    try:
        opened.decide(event, {})
    except Refused:
        raise
    except InputError:  # Its words are for the dispatcher, and may list other drivers' customers.
        raise Refused(422, "the plan no longer has this stop or this vehicle", RING) from None


def _when(tap: Tap, opened: OpenMission) -> float:
    """Return a tap's `at`. The phone's clock only says how long it waited, within bounds that are ours."""
    at = opened.now()
    if opened.clock.held is None:
        now = clock.real_time()
        made = min(max(now - round(tap.ago), tap.heard), now)
        if made < opened.clock.instant(0) - EARLY_SECONDS:
            raise Refused(
                422, f"this route is for {opened.clock.first:%A} {opened.clock.first}, and has not begun"
            )
        at = opened.clock.moment(made)
    if tap.cycle is not None and tap.cycle > opened.clock.split(opened.now()).cycle:
        raise Refused(422, "this route's day has not begun", RING)
    return at if tap.cycle is None else _within(tap.cycle, at, opened)


def _within(cycle: int, at: float, opened: OpenMission) -> float:
    """Return the moment of a cycle that is nearest to `at`."""
    if opened.clock.split(at).cycle == cycle:
        return at
    return opened.clock.at(LocalTime(cycle, at - (cycle - 1) * opened.clock.clock.period))


def _visit(drop: bool, visit: int | None) -> dict[str, Any]:
    return ({"drop": True} if drop else {}) | ({"visit": visit} if visit else {})


def _named(tap: Tap, route: RouteView | None) -> list[StopView]:
    """Return the stops of a route that a tap can mean."""
    stops = (stop for stop in (route.stops if route else ()) if not stop.passing or stop.state == "failed")
    return [it for it in stops if (it.id, it.drop) == (tap.stop, tap.drop) and tap.visit in (None, it.visit)]


def _is_known(tap: Tap, route: RouteView | None) -> bool:
    """Say whether the record has just this already, as when the dispatcher was told by telephone."""
    stops = _named(tap, route)
    state = "reported" if tap.kind == "done" else "failed"
    return bool(stops) and all(stop.state == state for stop in stops)


def _held_up(tap: Tap, route: RouteView | None, now: float) -> dict[str, Any]:
    """Return the keys that say where a late vehicle is, if by the plan it would have got further."""
    if route is None:
        return {}
    ahead = [stop for stop in _named(tap, route) if stop.reported is None]
    stop = next(iter(ahead or route.stops[next_stop(route) :]), None)
    if stop is None and route.end and route.returned is None and route.back[1] <= now:
        return {"before": route.end.id, "visit": route.end_visit}
    if stop is None or stop.start[1] > now:
        return {}
    return {"before": stop.id, **_visit(stop.drop, stop.visit)}


def _check_own(tap: Tap, route: RouteView | None, earlier: Iterator[Route]) -> None:
    """Refuse a stop that this vehicle was never given. One that the plan has since taken from it counts."""
    if route and route.end and tap.stop == route.end.id:
        return
    if any(stop.id == tap.stop for given in earlier for stop in given.stops):
        return
    names = [stop.name for stop in (route.stops if route else ()) if not stop.passing]
    raise Refused(422, "this stop is not on your route", f"Yours are {', '.join(names)}" if names else RING)


def _routes_of(vehicle: str, cycle: int, mission: Mission, store: Store, key: str) -> Iterator[Route]:
    """Yield every route that a vehicle has had in a cycle, also by decisions that were undone."""

    def own(routes: Sequence[Route]) -> list[Route]:
        return [route for route in routes if route.vehicle == vehicle]

    def decided(decisions: Sequence[Decision]) -> list[Route]:
        return [route for it in decisions if it.cycle == cycle for route in own(it.current.routes)]

    opening = own(mission.plan.routes)
    for decision in mission.decisions:
        if decision.cycle < cycle:
            opening = own(decision.steady.routes) or opening
    yield from opening
    yield from decided(mission.decisions)
    yield from decided(store.all_undone(key))
