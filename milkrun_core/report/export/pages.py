"""The tables that drivers and customers get. Rounding never makes a range narrower than it is."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from milkrun_core.files.sheets.output import Page, Value
from milkrun_core.model.clock import Clock
from milkrun_core.model.values import Corners
from milkrun_core.planning.day.promises import told_range
from milkrun_core.report.view.model import PlanView, RouteView, SiteView, StopView, UnservedView
from milkrun_core.report.view.sheet import SheetLine, sheet, start_of, stop_line
from milkrun_core.report.view.words import amount, moment, only_delivers

Row = dict[str, Value]
_TIMES = ("earliest", "expected", "latest")
_LAST = ("note", "state", "promised from", "promised to")
"""These columns end a table, so that the others keep their places as the day goes on."""
_STATES = {"presumed": "presumed done", "reported": "done", "failed": "not delivered"}


def drivers(view: PlanView) -> Page:
    """Return one table that has every route, in order."""
    rows = [{"vehicle": route.vehicle} | row for route in view.routes for row in _route(view, route)]
    return _page("All routes", f"{view.instance.name}: all routes", rows, ("vehicle", "stop", "action", "id"))


def driver(view: PlanView, route: RouteView) -> Page:
    """Return the table of one route, to hand to its driver."""
    title = f"{view.instance.name}: {route.vehicle}"
    if route.stops:
        title += f", leaving at {_time(view.clock, route.depart, math.floor)}"
    if route.length and view.instance.lengths_in in ("km", "mi"):
        title += f", {route.length:.0f} {view.instance.lengths_in}"
    return _page(route.vehicle, title, _route(view, route), ("stop", "action", "id"))


def promises(view: PlanView, step: float | None = None) -> Page:
    """Return a table of when service starts at each customer, or why it does not.

    The ranges are rounded outwards to `step` minutes.
    """
    visits: dict[str, list[Row]] = {name: [] for name in view.customers}
    plain = only_delivers(view.routes)
    for route in view.routes:
        for index, stop in enumerate(route.stops):
            if stop.serves and not stop.fetch_from:
                line = stop_line(route, index, view.clock)
                row = _visit(view, stop, line, step) | {"vehicle": route.vehicle}
                visits.setdefault(stop.id, []).append(row if plain else row | {"action": line.action})
    for left in view.unserved:
        visits.setdefault(left.id, []).append(_left_out(view, left))
    rows = [row for rows in visits.values() for row in rows]
    return _page("Customers", f"{view.instance.name}: promised times", rows, ("id", "status", "vehicle"))


def times(clock: Clock, corners: Corners, reported: bool = False) -> Row:
    """Return the earliest, the typical and the latest time. A report has only one."""
    if reported:
        return dict.fromkeys(_TIMES, _time(clock, corners[0], math.floor))
    return {
        "earliest": _time(clock, min(corners), math.floor),
        "expected": _time(clock, (corners[1] + corners[2]) / 2),
        "latest": _time(clock, max(corners), math.ceil),
    }


def _time(clock: Clock, value: float, rounding: Callable[[float], int] = round) -> str | float:
    """Return a clock time to the minute if there is a `cycle_start`, or else a number to two decimals."""
    if clock.start is None:
        return rounding(round(value * 100, 4)) / 100
    return moment(clock, value, rounding)


def _route(view: PlanView, route: RouteView) -> list[Row]:
    shows_load, rows = not only_delivers(view.routes), []
    for line in sheet(route, view.clock):
        row: Row = {"stop": line.number, "action": line.action, **_call(line), **_where(line.site)}
        if line.number is None:
            row |= {"address": None, "phone": None}
        if line.times:
            row |= times(
                view.clock, line.times, line.kind == "departure" or line.state in ("reported", "failed")
            )
        row |= _goods(line.unload, "unload") | _goods(line.aboard if shows_load else (), "aboard")
        due = line.due if line.kind != "stop" else ""
        note = line.site.note if line.site and line.kind in ("stop", "reload") else ""
        spare = line.spare and f"load {amount(line.quantity)}{line.spare}"
        row["note"] = "; ".join(filter(None, [*line.warnings, spare, *line.notes, due, note])) or None
        rows.append(row | {"state": line.status or None})
    return rows


def _visit(view: PlanView, stop: StopView, line: SheetLine, step: float | None) -> Row:
    clock, corners, reported = view.clock, start_of(stop), stop.reported is not None
    if not reported:
        first, last = told_range(view.instance, min(corners), max(corners), step)
        corners = first, corners[1], corners[2], last
    marks = [_STATES[stop.state]] if stop.state != "open" else []
    status = "; ".join([*marks, *line.warnings]) or "planned"
    return _call(line) | {"status": status} | times(clock, corners, reported) | _promised(clock, stop)


def _left_out(view: PlanView, left: UnservedView) -> Row:
    marks = ["not delivered" if "failed" in left.risks else "not served"]
    if "promise" in left.risks:
        marks.append("promise broken")
    row: Row = {"id": left.id, "name": left.site.name if left.site else None}
    return row | {"status": "; ".join(marks), "note": left.reason} | _promised(view.clock, left)


def _promised(clock: Clock, customer: StopView | UnservedView) -> Row:
    if customer.promised is None:
        return {}
    first, last = customer.promised
    return {"promised from": _time(clock, first, math.floor), "promised to": _time(clock, last, math.ceil)}


def _call(line: SheetLine) -> Row:
    """Return the columns that the driver and the customer both get."""
    row: Row = {"window": line.window or None, **_goods(line.quantity), **_goods(line.collect, "collect")}
    if line.site is None:
        return row
    site = line.site
    if line.kind == "pass" or site.site is None:
        return row | {"id": site.id, "name": None if site.name == site.id else site.name}
    return row | {"id": site.id, "name": site.site.name, "address": site.address, "phone": site.phone}


def _where(site: SiteView | None) -> Row:
    position = site.site if site else None
    return {key: getattr(position, key, None) for key in ("place", "lat", "lon", "x", "y")}


def _goods(load: Sequence[float], heading: str = "quantity") -> Row:
    names = [heading] if len(load) == 1 else [f"{heading} {n + 1}" for n in range(len(load))]
    return {name: round(each, 6) for name, each in zip(names, load, strict=True)}


def _page(name: str, title: str, rows: Sequence[Row], always: Sequence[str]) -> Page:
    """Make a page of the rows, without the columns that no row fills."""
    filled = dict.fromkeys(key for row in rows for key, value in row.items() if value is not None)
    lead = ["vehicle", "stop", "action"] if "action" in always else []
    goods = ("unload", "quantity", "collect", "aboard")
    loads = [key for word in goods for key in filled if key.startswith(word)]
    others = [key for key in filled if key not in _LAST]
    order = dict.fromkeys(
        [*lead, "id", "name", "status", "vehicle", *_TIMES, "window", *loads, *others, *_LAST]
    )
    headers = [key for key in order if key in (*filled, *always, *_TIMES)]
    return Page(name, title, headers, [[row.get(key) for key in headers] for row in rows])
