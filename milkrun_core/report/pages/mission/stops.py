"""A plan as tables: every route, every stop, and those that need attention."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from milkrun_core.model.clock import Clock
from milkrun_core.model.mission import Route
from milkrun_core.model.values import Corners
from milkrun_core.report.itinerary import Pause, aboard, amount, only_delivers, spread, title
from milkrun_core.report.pages.draw.tips import between
from milkrun_core.report.pages.mission.view import PlanView
from milkrun_core.report.study import Cell, Listing, number


def route_table(view: PlanView) -> Listing:
    """Return each route's trips, length, hours, fullest load and cost."""

    def row(route: Route) -> dict[str, Cell]:
        capacity = view.itinerary.vehicle(route).capacity
        peak = [max(it) for it in zip(*aboard(route), strict=False)]
        served = [not stop.reload for stop in route.stops if not stop.passing]
        return {
            "Vehicle": route.vehicle,
            "Stops": number(sum(served)),
            "Trips": number(sum(busy for busy, _ in groupby(served))),
            view.itinerary.length_name: number(route.length),
            "Hours": number(view.itinerary.hours(route)),
            "Fullest load": (f"{amount(peak)} of {amount(capacity)}", peak[0]) if capacity and peak else "",
            "Cost": number(route.cost),
        }

    caption = "Hours run from the start of loading to the return."
    return Listing.of([*map(row, view.routes)], "routes", caption)


def stop_table(view: PlanView) -> Listing:
    """Return each route's departure, stops, breaks and return."""
    headers = ["Vehicle", "Stop", "Name", "Window", "Starts", "Typically", "Buffer"]
    blank = dict.fromkeys([*headers, "Delivers", "Collects", "Aboard", "Note"], "")
    names, shows_load = view.names(), not only_delivers(view.routes)
    rows = [
        {**blank, "Vehicle": route.vehicle, **row}
        for route in view.routes
        for row in _rows(view, route, names, shows_load)
    ]
    unit = view.setting.instance.time_unit
    caption = f"The buffer is the time to spare, in {unit}, before the window closes or the shift ends."
    return Listing.of(rows, "stops", caption, (row["Note"] in ("late", "broken down") for row in rows))


def trouble_table(view: PlanView, broken: Iterable[str]) -> Listing:
    """Return the breakdowns, and the stops and returns that can be late."""
    clock = view.setting.instance.clock

    def late(buffer: float | None) -> str:
        return "can be late" + (f" by {clock.span(-buffer)}" if buffer is not None and buffer < 0 else "")

    rows = [[vehicle, "broken down"] for vehicle in broken]
    for route in view.routes:
        overdue = (stop for stop in route.stops if stop.late and not stop.within_grace)
        rows += [[route.vehicle, f"{title(stop)} {late(stop.buffer)}"] for stop in overdue]
        if route.slack is not None and route.slack < 0:
            rows.append([route.vehicle, f"it can overrun {route.binds} by {clock.span(-route.slack)}"])
        if route.late:
            rows.append([route.vehicle, f"its return {late(route.buffer)}"])
    return Listing(["Vehicle", "Trouble"], rows, "", frozenset(range(len(rows))), "trouble")


def _rows(
    view: PlanView, route: Route, names: Mapping[str, str], shows_load: bool
) -> Iterator[dict[str, Cell]]:
    clock = view.setting.instance.clock
    loads = (_load(load) if shows_load else "" for load in aboard(route))
    yield {"Stop": "(departure)", "Aboard": next(loads), **_times((route.depart,) * 4, clock)}
    for step in view.itinerary.steps(route):
        row = _times(step.start, clock, step.window)
        row["Window"] = (between(*step.window, clock), step.window[0]) if step.window else ""
        if isinstance(step, Pause):
            yield row | {"Stop": "(break)", "Note": clock.span(step.duration)}
            continue
        row |= {"Stop": title(step), "Name": names.get(title(step), ""), "Buffer": number(step.buffer)}
        goods = {"Delivers": step.quantity or (), "Collects": step.pickup or ()}
        row |= {key: _load(it) for key, it in goods.items() if any(it)}
        note = "pass" if step.passing else "within grace" if step.within_grace else "late" * step.late
        yield row | {"Aboard": next(loads), "Note": note or view.itinerary.due(route, step)}
    note = "late" if route.late else view.itinerary.due(route, None)
    back = _times(route.back, clock) | {"Buffer": number(route.buffer), "Note": note}
    end = "(end)" if view.itinerary.vehicle(route).open else "(return)"
    yield {"Stop": end, **({"Note": "broken down"} if route.broken_down else back)}


def _load(load: Sequence[float]) -> Cell:
    return (amount(load), load[0]) if load else ""


def _times(time: Corners, clock: Clock, window: Sequence[float] | None = None) -> dict[str, Cell]:
    earliest, typical, latest = spread(clock, time, window)
    support = earliest if time[0] == time[3] else " to ".join(dict.fromkeys([earliest, latest]))
    return {"Starts": (support, time[0]), "Typically": (earliest if time[0] == time[3] else typical, time[1])}
