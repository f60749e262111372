"""A plan as tables: every stop, and those that need attention."""

from __future__ import annotations

from collections.abc import Iterable

from milkrun_core.model.clock import Clock, figure
from milkrun_core.model.mission import Route, Stop
from milkrun_core.model.values import Corners
from milkrun_core.report.html.cells import BLANK, number, trimmed
from milkrun_core.report.html.draw.tips import between
from milkrun_core.report.html.mission.view import PlanView
from milkrun_core.report.html.page import Block, Cell, Table


def stop_table(view: PlanView) -> Table:
    """Return each route's departure, stops and return."""
    rows, buffer = _rows(view), f"Buffer, {view.setting.instance.time_unit}"
    return trimmed(
        ["Vehicle", "Stop", "Name", "Window", "Starts", "Typically", buffer, "Delivers", "Note"],
        [cells for cells, _ in rows],
        "The buffer is the time to spare before the window closes or the shift ends.",
        [alert for _, alert in rows],
    )


def trouble_table(view: PlanView, broken: Iterable[str]) -> list[Block]:
    """Return the breakdowns, and the stops and returns that can be late; nothing if there are none."""
    clock = view.setting.instance.clock

    def late(buffer: float | None) -> str:
        return "can be late" + (f" by {clock.span(-buffer)}" if buffer is not None and buffer < 0 else "")

    rows = [[vehicle, "broken down"] for vehicle in broken]
    for route in view.routes:
        rows += [[route.vehicle, f"{stop.id} {late(stop.buffer)}"] for stop in route.stops if stop.late]
        if route.late:
            rows.append([route.vehicle, f"its return {late(route.buffer)}"])
    return [trimmed(["Vehicle", "Trouble"], rows, "", [True] * len(rows))] if rows else []


def _rows(view: PlanView) -> list[tuple[list[Cell], bool]]:
    clock, names = view.setting.instance.clock, view.names()
    rows: list[tuple[list[Cell], bool]] = []
    for route in view.routes:
        depart = _times((route.depart,) * 4, clock)
        rows.append(([route.vehicle, "(departure)", "", BLANK, *depart, BLANK, BLANK, ""], False))
        rows += [
            ([route.vehicle, it.id, names.get(it.id, ""), *_stop(it, clock)], it.late) for it in route.stops
        ]
        rows.append(
            ([route.vehicle, "(return)", "", *_return(route, clock)], route.late or route.broken_down)
        )
    return rows


def _times(time: Corners, clock: Clock) -> list[Cell]:
    return [(between(time[0], time[3], clock), time[0]), (between(time[1], time[2], clock), time[1])]


def _stop(stop: Stop, clock: Clock) -> list[Cell]:
    window = (between(*stop.window, clock), stop.window[0]) if stop.window else BLANK
    goods = stop.quantity or ()
    load = (" / ".join(map(figure, goods)), goods[0]) if any(goods) else BLANK
    note = "pass" if stop.passing else "late" if stop.late else ""
    return [window, *_times(stop.start, clock), number(stop.buffer), load, note]


def _return(route: Route, clock: Clock) -> list[Cell]:
    if route.broken_down:
        return [*[BLANK] * 5, "broken down"]
    return [BLANK, *_times(route.back, clock), number(route.buffer), BLANK, "late" if route.late else ""]
