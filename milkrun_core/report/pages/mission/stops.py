"""A plan as tables: every route, every stop, and those that need attention."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from milkrun_core.model.clock import Clock
from milkrun_core.model.values import Corners
from milkrun_core.planning.day.history import Snapshot
from milkrun_core.report.pages.draw.tips import between
from milkrun_core.report.pages.mission.view import DrawnPlan
from milkrun_core.report.summary import risk_sentence
from milkrun_core.report.tables import Cell, ResultTable, number
from milkrun_core.report.view.model import RouteView, StopView, TakenBreak
from milkrun_core.report.view.words import (
    amount,
    length_name,
    moment,
    only_delivers,
    risk_marks,
    spread,
    state_words,
    title,
)


def route_table(view: DrawnPlan) -> ResultTable:
    """Return each route's trips, length, hours, fullest load and cost."""

    def row(route: RouteView) -> dict[str, Cell]:
        capacity = route.capacity
        peak = [max(it) for it in zip(*route.loads(), strict=False)]
        served = [not stop.reload for stop in route.stops if not stop.passing]
        return {
            "Vehicle": route.vehicle,
            "Stops": number(sum(served)),
            "Trips": number(sum(busy for busy, _ in groupby(served))),
            length_name(view.setting.instance): number(route.length),
            "Hours": number(route.hours),
            "Fullest load": (f"{amount(peak)} of {amount(capacity)}", peak[0]) if capacity and peak else "",
            "Cost": number(route.cost),
        }

    caption = "Hours run from the start of loading to the return."
    return ResultTable.of([*map(row, view.routes)], "routes", caption)


def stop_table(view: DrawnPlan) -> ResultTable:
    """Return each route's departure, stops, breaks and return."""
    headers = ["Vehicle", "Stop", "Name", "Window", "Starts", "Typically", "Buffer"]
    blank = dict.fromkeys([*headers, "Delivers", "Collects", "Aboard", "State", "Note"], "")
    names, shows_load = view.names(), not only_delivers(view.routes)
    rows, alerts = [], []
    for route in view.routes:
        for row, alert in _rows(route, view.setting.instance.clock, names, shows_load):
            rows.append({**blank, "Vehicle": route.vehicle, **row})
            alerts.append(alert)
    unit = view.setting.instance.time_unit
    caption = f"The buffer is the time to spare, in {unit}, before the window closes or the shift ends."
    return ResultTable.of(rows, "stops", caption, alerts)


def trouble_table(last: Snapshot, broken: Iterable[str], clock: Clock) -> ResultTable:
    """Return the breakdowns, and all that is at risk. An order that is lost is among the unserved."""
    rows = [[vehicle, "broken down"] for vehicle in broken]
    risks = (risk for risk in last.risks if risk.kind != "lost")
    rows += [[risk.vehicle or "", risk_sentence(risk, last.current, clock)] for risk in risks]
    return ResultTable(["Vehicle", "Trouble"], rows, "", frozenset(range(len(rows))), "trouble")


def _rows(
    route: RouteView, clock: Clock, names: Mapping[str, str], shows_load: bool
) -> Iterator[tuple[dict[str, Cell], bool]]:
    """Yield each row of a route, and whether something is wrong there."""
    loads = (_load(load) if shows_load else "" for load in route.loads())
    yield {"Stop": "(departure)", "Aboard": next(loads), **_times((route.depart,) * 4, clock)}, False
    for step in route.steps():
        row: dict[str, Cell] = {
            "Window": (between(*step.window, clock), step.window[0]) if step.window else ""
        }
        if isinstance(step, TakenBreak):
            row |= _times(step.start, clock, step.window)
            yield (
                row | {"Stop": "(break)", "Note": clock.span(step.duration) + ", late" * step.late},
                step.late,
            )
        else:
            row |= _stop(step, clock) | {"Name": names.get(title(step), ""), "Aboard": next(loads)}
            yield row, bool(step.risks) or step.state == "failed" or (step.late and not step.within_grace)
    row = {"Stop": "(end)" if route.open else "(return)"}
    if route.broken_down:
        yield row | {"Note": "broken down"}, True
        return
    if route.returned is None:
        row |= _times(route.back, clock) | {"Buffer": number(route.buffer)}
    else:
        row |= {"State": f"back {moment(clock, route.returned, math.floor)}"}
    marks = risk_marks(route.risks, over=True) or ["late"] * route.late
    yield row | {"Note": ", ".join(marks) or _due(route.due, clock)}, bool(marks)


def _stop(stop: StopView, clock: Clock) -> dict[str, Cell]:
    row: dict[str, Cell] = {"Stop": title(stop), "State": state_words(stop, clock)}
    if stop.reported is None:
        row |= _times(stop.start, clock, stop.window)
    if stop.late or (stop.state == "open" and "overdue" not in stop.risks):
        row["Buffer"] = number(stop.buffer)
    goods = {"Delivers": stop.quantity or (), "Collects": stop.pickup or ()}
    row |= {key: _load(load) for key, load in goods.items() if any(load)}
    marks = risk_marks(stop.risks, over=True)
    if stop.passing and stop.state != "failed":
        marks.append("pass")
    if stop.late and "window" not in stop.risks:
        marks.append("within grace" if stop.within_grace else "late")
    return row | {"Note": ", ".join(marks) or _due(stop.due if stop.reload else None, clock)}


def _due(time: float | None, clock: Clock) -> str:
    return "" if time is None else f"due {clock.show(time)}"


def _load(load: Sequence[float]) -> Cell:
    return (amount(load), load[0]) if load else ""


def _times(time: Corners, clock: Clock, window: Sequence[float] | None = None) -> dict[str, Cell]:
    earliest, typical, latest = spread(clock, time, window)
    support = earliest if time[0] == time[3] else " to ".join(dict.fromkeys([earliest, latest]))
    return {"Starts": (support, time[0]), "Typically": (earliest if time[0] == time[3] else typical, time[1])}
