"""One whole plan on the page: its map, its schedule and its stops."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from milkrun_core.model.clock import figure
from milkrun_core.report.pages.draw.lane import Lane
from milkrun_core.report.pages.draw.ribbons import LaneChart, span_of, step_for
from milkrun_core.report.pages.draw.sheet import WIDE, Panel
from milkrun_core.report.pages.mission.stops import route_table, stop_table
from milkrun_core.report.pages.mission.view import DrawnPlan
from milkrun_core.report.pages.outline import Block, Chart, Fold, Note, Picker
from milkrun_core.report.summary import some
from milkrun_core.report.terminal import count

SHEET = 780
"""The height of ribbons after which a schedule goes on in another chart, so that each fits a printed page."""
UNFOLDED = 4
"""The most charts of a schedule that are all in view from the start."""
SMALL = 30
"""The most stops of a plan whose table is open from the start."""


def plan_blocks(view: DrawnPlan, prefix: str = "", *, brief: bool = False) -> list[Block]:
    """Return a plan's charts, named from `prefix`, and its table. `brief` leaves out a long schedule."""
    if not view.routes:
        return [Note("No vehicle leaves the depot."), *(_map(view, prefix) if view.unserved else [])]
    stops = sum(len(route.stops) for route in view.routes)
    picker = [Picker([route.vehicle for route in view.routes])] if len(view.routes) > 3 else []
    schedule = [] if brief and len(_sheets(view)) > UNFOLDED else _schedule(view, prefix)
    table = Fold("Every stop", [stop_table(view)], open=stops <= SMALL and not brief)
    routes = Fold("Every route", [route_table(view)], open=len(view.routes) <= 12 and not brief)
    return [*picker, *_map(view, prefix), *schedule, routes, table]


def overview(view: DrawnPlan) -> list[Chart]:
    """Return a small plan's map and schedule in one picture, as the paper's Fig. 2 has them."""
    routes, schedules = view.map(), _sheets(view)
    if routes is None or len(schedules) != 1:
        return []
    schedule = replace(schedules[0], step=min(schedules[0].step, 36))
    level = schedule(WIDE / 2).height - 36
    panels = (
        Panel(replace(routes, lowest=level, tallest=level), "Routes", 0.9),
        Panel(schedule, "Fuzzy schedule"),
    )
    return [Chart.of("overview", "Routes and fuzzy schedule", "", *panels)]


def _map(view: DrawnPlan, prefix: str) -> list[Block]:
    routes = view.map()
    if routes is None:
        return [
            Note("There is no map: the customers have no coordinates. Give them x and y, or lat and lon.")
        ]
    caption = "Legs are drawn straight; arrows give the direction."
    if missing := view.unplaced():
        caption += f" Left off for want of coordinates: {some(missing, 12)}."
    if any(track.start is None for track in routes.tracks):
        caption += " The depot has no coordinates, so the legs to and from it are left off."
    tallest = 440 if len(routes.points()) <= SMALL else 760
    return [Chart.of(f"{prefix}map", "Map of the routes", caption, Panel(replace(routes, tallest=tallest)))]


def _sheets(view: DrawnPlan) -> list[LaneChart]:
    lanes, clock = view.lanes(), view.setting.instance.clock
    span, step = span_of(lanes, view.now), step_for(sum(len(lane.stops) for lane in lanes))
    return [LaneChart(sheet, clock, span, step, view.now, view.names()) for sheet in _paged(lanes, step)]


def _paged(lanes: Sequence[Lane], step: float) -> Iterator[list[Lane]]:
    sheet: list[Lane] = []
    height = 0.0
    for lane in lanes:
        needed = (len(lane.stops) + len(lane.pauses) + 1) * step + 30
        if sheet and height + needed > SHEET:
            yield sheet
            sheet, height = [], 0
        sheet.append(lane)
        height += needed
    if sheet:
        yield sheet


def _schedule(view: DrawnPlan, prefix: str) -> list[Block]:
    sheets, alpha = _sheets(view), view.setting.instance.alpha
    caption = (
        "Each ribbon runs from the earliest to the latest time: it widens on the road and narrows at a wait."
    )
    if alpha:
        caption += f" The plan is for alpha {figure(alpha)}, so a ribbon's latest edge may overrun a window."
    caption += " Point at a stop for its times."
    if len(sheets) == 1:
        return [Chart.of(f"{prefix}schedule", "Fuzzy schedule", caption, Panel(sheets[0]))]
    charts: list[Block] = []
    for n, sheet in enumerate(sheets, 1):
        words = f"Schedule, part {n} of {len(sheets)}. {caption if n == 1 else ''}"
        charts.append(Chart.of(f"{prefix}schedule-{n}", f"Fuzzy schedule, part {n}", words, Panel(sheet)))
    if len(charts) <= UNFOLDED:
        return charts
    rest = count(len(view.routes) - len(sheets[0].lanes), "more vehicle")
    return [charts[0], Fold(f"The schedule of {rest}", charts[1:])]
