"""A plan as tables: every stop, and those that need attention."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from milkrun_core.model.clock import Clock
from milkrun_core.model.values import Corners
from milkrun_core.report.html.cells import BLANK, number, trimmed
from milkrun_core.report.html.draw.tips import between
from milkrun_core.report.html.mission.view import PlanView
from milkrun_core.report.html.page import Block, Cell, Table
from milkrun_core.report.itinerary import Pause, aboard, amount, only_delivers, title


def route_table(view: PlanView) -> Table:
    """Return each route's trips, length, hours, fullest load and cost."""
    itinerary, rows = view.itinerary, []
    for route in view.routes:
        capacity, peak = (
            itinerary.vehicle(route).capacity,
            [max(it) for it in zip(*aboard(route), strict=False)],
        )
        served = [not stop.reload for stop in route.stops if not stop.passing]
        trips = sum(busy for busy, _ in groupby(served))
        fullest = (f"{amount(peak)} of {amount(capacity)}", peak[0]) if capacity and peak else BLANK
        figures = map(number, (sum(served), trips, route.length, itinerary.hours(route)))
        rows.append([route.vehicle, *figures, fullest, number(route.cost)])
    headers = ["Vehicle", "Stops", "Trips", itinerary.length_name, "Hours", "Fullest load", "Cost"]
    return trimmed(headers, rows, "Hours run from the start of loading to the return.", [], "routes")


def stop_table(view: PlanView) -> Table:
    """Return each route's departure, stops, breaks and return."""
    rows, buffer = list(_rows(view)), f"Buffer, {view.setting.instance.time_unit}"
    headers = ["Vehicle", "Stop", "Name", "Window", "Starts", "Typically", buffer]
    headers += ["Delivers", "Collects", "Aboard", "Note"]
    keys = [header.partition(",")[0] for header in headers]
    blank: list[Cell] = ["", "", "", *[BLANK] * 7, ""]
    return trimmed(
        headers,
        [[row.get(key, empty) for key, empty in zip(keys, blank, strict=True)] for row in rows],
        "The buffer is the time to spare before the window closes or the shift ends.",
        [row.get("Note") in ("late", "broken down") for row in rows],
    )


def trouble_table(view: PlanView, broken: Iterable[str]) -> list[Block]:
    """Return the breakdowns, and the stops and returns that can be late; nothing if there are none."""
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
    return [trimmed(["Vehicle", "Trouble"], rows, "", [True] * len(rows))] if rows else []


def _rows(view: PlanView) -> Iterator[dict[str, Cell]]:
    clock, names = view.setting.instance.clock, view.names()
    shows_load = not only_delivers(view.routes)
    for route in view.routes:
        loads = (_load(load) if shows_load else BLANK for load in aboard(route))
        own: dict[str, Cell] = {"Vehicle": route.vehicle}
        yield own | {"Stop": "(departure)", "Aboard": next(loads)} | _times((route.depart,) * 4, clock)
        for step in view.itinerary.steps(route):
            row = own | _times(step.start, clock)
            row["Window"] = (between(*step.window, clock), step.window[0]) if step.window else BLANK
            if isinstance(step, Pause):
                yield row | {"Stop": "(break)", "Note": clock.span(step.duration)}
                continue
            row |= {"Stop": title(step), "Name": names.get(title(step), ""), "Buffer": number(step.buffer)}
            goods = {"Delivers": step.quantity or (), "Collects": step.pickup or ()}
            note = "pass" if step.passing else "within grace" if step.within_grace else "late" * step.late
            yield (
                row
                | {key: _load(it) for key, it in goods.items() if any(it)}
                | {"Aboard": next(loads), "Note": note}
            )
        own["Stop"] = "(end)" if view.itinerary.vehicle(route).open else "(return)"
        back = _times(route.back, clock) | {"Buffer": number(route.buffer), "Note": "late" * route.late}
        yield own | ({"Note": "broken down"} if route.broken_down else back)


def _load(load: Sequence[float]) -> Cell:
    return (amount(load), load[0]) if load else BLANK


def _times(time: Corners, clock: Clock) -> dict[str, Cell]:
    support, core = between(time[0], time[3], clock), between(time[1], time[2], clock)
    return {"Starts": (support, time[0]), "Typically": (core, time[1])}
