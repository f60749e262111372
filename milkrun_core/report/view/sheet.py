"""The one driver's sheet: a route as lines, for the workbook, the printed page and the phone."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import Field

from milkrun_core.model.clock import SECONDS, Clock
from milkrun_core.model.instance import Depot
from milkrun_core.model.mission import Record, RiskKind, StopState
from milkrun_core.model.values import Corners
from milkrun_core.report.view.build import ordered
from milkrun_core.report.view.changes import RouteChange
from milkrun_core.report.view.model import Load, RouteView, SiteView, StopView, TakenBreak
from milkrun_core.report.view.words import amount, hours, moment, risk_marks, span, state_words

LONG_WAIT = 300  # Seconds: worth telling a driver.


class Target(Record):
    """How a report names a visit."""

    stop: str
    drop: bool
    visit: int


class SheetLine(Record):
    """One thing that a driver does. Its texts are ready to show, and its figures are for tables."""

    kind: Literal["departure", "stop", "pass", "reload", "break", "return", "breakdown"]
    number: int | None = None
    """The place among the route's stops, counted from 1."""
    action: str
    site: SiteView | None = None
    target: Target | None = None
    state: StopState = "open"
    status: str = ""
    """The state in words, with the time of the report."""
    when: str = ""
    """When it starts, or the time at which it was reported."""
    window: str = ""
    due: str = ""
    """When the goods that are collected here, or on the trip that ends here, must be at a depot."""
    task: str = ""
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    mark: str = ""
    """What has changed about it."""
    spare: str = Field("", exclude=True)
    """How much of a load is ordered, where not all of it is. `task` ends with this."""
    times: Corners | None = Field(None, exclude=True)
    unload: Load = Field((), exclude=True)
    quantity: Load = Field((), exclude=True)
    collect: Load = Field((), exclude=True)
    aboard: Load = Field((), exclude=True)


def sheet(route: RouteView, clock: Clock, changed: Sequence[RouteChange] = ()) -> list[SheetLine]:
    """Return a line for the departure, for each stop and break, and for the end of a route."""
    marks = {(change.about, change.index): change.words for change in changed}
    lines = [_departure(route, clock, marks.get(("departure", None), ""))] if route.stops else []
    stops = breaks = 0
    for step in route.steps():
        if isinstance(step, TakenBreak):
            lines.append(_break(step, clock, marks.get(("break", breaks), "")))
            breaks += 1
        else:
            lines.append(stop_line(route, stops, clock, marks.get(("stop", stops), "")))
            stops += 1
    return [*lines, _end(route, clock, marks.get(("return", None), ""))]


def start_of(stop: StopView) -> Corners:
    """Return when a stop starts, within the range that holds at any on-time rate, or else its report."""
    if stop.reported is not None:
        return _exactly(stop.reported)
    if stop.passing:
        return stop.arrive
    low, high = stop.likely or (stop.start[0], stop.start[3])
    return low, min(max(stop.start[1], low), high), min(max(stop.start[2], low), high), high


def stop_line(route: RouteView, index: int, clock: Clock, mark: str = "") -> SheetLine:
    """Return the line of a route's stop."""
    stop = route.stops[index]
    kind: Literal["stop", "pass", "reload"] = "reload" if stop.reload else "stop"
    if stop.passing and stop.state != "failed":
        kind = "pass"
    collect = stop.pickup if stop.pickup and any(stop.pickup) else ()
    quantity = stop.quantity or ()
    unload: Load = ()
    notes: list[str] = []
    spare = ""
    if collect and not any(quantity):
        quantity = ()
    if stop.reload:
        before = route.loads()[index]
        unload = before if any(before) else ()
        quantity, notes = _loading(stop.aboard, route.stops[index + 1 :])
        spare = _spare(quantity, route.stops[index + 1 :])
    if kind == "stop" and stop.reported is None:
        notes += _advice(stop, clock)
    verb = "load" if stop.reload else "put down" if stop.role == "far end" else "deliver"
    return SheetLine(
        kind=kind,
        number=index + 1,
        action=_action(stop),
        site=SiteView(**{key: getattr(stop, key) for key in SiteView.model_fields}),
        target=None if kind == "pass" else Target(stop=stop.id, drop=stop.drop, visit=stop.visit),
        state=stop.state,
        status=state_words(stop, clock),
        when=_when(start_of(stop), stop.reported, clock),
        window=hours(clock, [stop.window] if stop.window else []),
        due=_due(stop.due, clock),
        task=_task(("unload", unload), (verb, quantity), ("collect", collect)) + spare,
        spare=spare,
        warnings=_warnings(stop.risks, stop.late, stop.reported),
        notes=tuple(notes),
        mark=mark,
        times=start_of(stop),
        unload=unload,
        quantity=quantity,
        collect=collect,
        aboard=stop.aboard,
    )


def _departure(route: RouteView, clock: Clock, mark: str) -> SheetLine:
    loads = isinstance(route.start.site, Depot) or any(route.aboard)
    quantity, notes = _loading(route.aboard, route.stops)
    spare = _spare(quantity, route.stops)
    if route.loading is not None:
        notes.append(f"begin to load at {moment(clock, route.loading, math.floor)}")
    return SheetLine(
        kind="departure",
        action="load and leave" if loads else "leave",
        site=route.start,
        when=moment(clock, route.depart, math.floor),
        task=_task(("load", quantity)) + spare,
        spare=spare,
        notes=tuple(notes),
        mark=mark,
        times=_exactly(route.depart),
        quantity=quantity,
    )


def _break(rest: TakenBreak, clock: Clock, mark: str) -> SheetLine:
    return SheetLine(
        kind="break",
        action="break",
        when=span(clock, rest.start),
        window=" to ".join(map(clock.show, rest.window)),
        warnings=("may be late",) if rest.late else (),
        notes=(f"rest for {clock.span(rest.duration)}",),
        mark=mark,
        times=rest.start,
    )


def _end(route: RouteView, clock: Clock, mark: str) -> SheetLine:
    if route.broken_down:
        return SheetLine(kind="breakdown", action="broken down", mark=mark)
    times = route.back if route.returned is None else _exactly(route.returned)
    when = _when(times, route.returned, clock)
    return SheetLine(
        kind="return",
        action="finish here" if route.open else "return",
        site=route.end,
        target=Target(stop=route.end.id, drop=False, visit=route.end_visit) if route.end else None,
        state="open" if route.returned is None else "reported",
        status="" if route.returned is None else f"back {when}",
        when=when,
        warnings=_warnings(route.risks, route.late, route.returned),
        due=_due(route.due, clock),
        mark=mark,
        times=times,
    )


def _action(stop: StopView) -> str:
    if stop.fetch_from:
        return f"fetch from {stop.fetch_from}"
    if stop.passing:
        return {"failed": "not delivered", "reported": "called"}.get(stop.state, "drive past")
    if stop.reload or stop.drop:
        return "reload" if stop.reload else "put down"
    if any(stop.pickup or ()):
        return "deliver and collect" if any(stop.quantity or ()) else "collect"
    return "serve"


def _loading(load: Load, stops: Sequence[StopView]) -> tuple[Load, list[str]]:
    """Return what a trip loads, and the notes on that."""
    return (load, []) if stops else ((), ["only unload"])


def _spare(load: Load, stops: Sequence[StopView]) -> str:
    """Return the words that follow a load. Pooled goods fill the vehicle beyond what its stops ordered."""
    wanted = ordered(stops)
    if any(load) and not any(wanted):
        return ", as spare stock for deliveries that may be added"
    if any(have > need + 1e-9 for have, need in zip(load, wanted, strict=False)):
        return f", of which {amount(wanted)} are ordered"
    return ""


def _advice(stop: StopView, clock: Clock) -> Iterator[str]:
    if not stop.late and stop.wait[1] * SECONDS[clock.unit] >= LONG_WAIT:
        yield f"wait from about {moment(clock, stop.arrive[1])}"
    if stop.waits_until is not None:
        yield f"do not start before {moment(clock, stop.waits_until, math.ceil)}"
    if stop.promised:
        yield f"promised {' to '.join(map(clock.show, stop.promised))}"
    if others := [window for window in stop.windows if window != stop.window]:
        yield f"also open {hours(clock, others)}"


def _warnings(risks: Sequence[RiskKind], late: bool, reported: float | None) -> tuple[str, ...]:
    """Return the marks of the risks. What is late within its grace is no risk, but a driver is told."""
    marks = risk_marks(risks, over=reported is not None)
    return tuple(marks or (["may be late"] if late and reported is None else []))


def _task(*parts: tuple[str, Load]) -> str:
    return ", ".join(f"{verb} {amount(load)}" for verb, load in parts if any(load))


def _due(time: float | None, clock: Clock) -> str:
    return "" if time is None else f"due {clock.show(time)}"


def _when(times: Corners, reported: float | None, clock: Clock) -> str:
    return span(clock, times) if reported is None else moment(clock, reported, math.floor)


def _exactly(time: float) -> Corners:
    return time, time, time, time
