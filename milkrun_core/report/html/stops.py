"""A plan as tables: every stop, and those that need attention."""

from __future__ import annotations

from milkrun_core.model.clock import Clock, figure
from milkrun_core.model.mission import Route, Stop
from milkrun_core.model.values import Corners
from milkrun_core.report.html.cells import BLANK, number, trimmed
from milkrun_core.report.html.draw.tips import between
from milkrun_core.report.html.page import Block, Cell, Table
from milkrun_core.report.html.view import PlanView


def stop_table(view: PlanView) -> Table:
    """Each route's departure, stops and return."""
    caption = "The buffer is the time to spare before the window closes or the shift ends."
    return _table(view, _rows(view), caption)


def late_table(view: PlanView) -> list[Block]:
    """The late stops and returns, and the vehicles that broke down; nothing if there are none."""
    rows = [(cells, True) for cells, alert in _rows(view) if alert]
    return [_table(view, rows, "")] if rows else []


def _table(view: PlanView, rows: list[tuple[list[Cell], bool]], caption: str) -> Table:
    buffer = f"Buffer, {view.setting.instance.time_unit}"
    headers = ["Vehicle", "Stop", "Name", "Window", "Starts", "Typically", buffer, "Delivers", "Note"]
    return trimmed(headers, [cells for cells, _ in rows], caption, [alert for _, alert in rows])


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
