"""Gives results to Python's own tools: pandas, Matplotlib and notebooks."""

from __future__ import annotations

from typing import Any

from markupsafe import Markup

from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.model.mission import Mission, Plan
from milkrun_core.planning.day.history import plan_in_force
from milkrun_core.report.html.write import Result, page_of
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.plot import Axes, Plotted, styled
from milkrun_core.report.pages.mission import map_of
from milkrun_core.study.compare.folder import as_table
from milkrun_core.study.compare.results import Comparison
from milkrun_core.study.growth.results import Growth

TIMES = ("arrive", "wait", "start", "leave")
CORNERS = ("earliest", "typical_from", "typical_to", "latest")


def to_frame(result: Comparison | Mission | Plan | Growth) -> Any:
    """Return a pandas DataFrame of a comparison's rows, a plan's stops, or the widths that `growth` found.

    A mission gives its plan in force. Each of a stop's times has a column for each of its four corners.
    """
    try:
        from pandas import DataFrame
    except ImportError:
        raise InputError(
            "a DataFrame needs pandas", remedy="Install it with: pip install 'milkrun[notebook]'"
        ) from None
    match result:
        case Comparison():
            headers, lines = as_table(result)
            return DataFrame(lines, columns=headers)
        case Growth():
            return DataFrame(result.widths, index=range(1, result.cycles + 1)).rename_axis("cycle")
        case Mission():
            return to_frame(plan_in_force(result))
        case Plan():
            return DataFrame(
                {"vehicle": route.vehicle, "stop": number}
                | {key: value for key, value in stop if key not in TIMES}
                | {f"{time}_{end}": getattr(stop, time)[n] for time in TIMES for n, end in enumerate(CORNERS)}
                for route in result.routes
                for number, stop in enumerate(route.stops, 1)
            )
    raise TypeError(f"there is no table for {type(result).__name__!r}: give a comparison, a plan or growth")


def plot(result: Result, chart: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw a result on Matplotlib axes, by default the current ones, and return them.

    A mission draws its routes. Any other result draws the `chart` of that name from its report, by default
    the first that has two numeric axes.
    """
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    if isinstance(result, Mission) and chart in (None, "map"):
        _routes(result, ax)
        return ax
    charts = {it.name: it.svg for it in page_of(result).charts() if isinstance(it.svg, Plotted)}
    if (name := chart or next(iter(charts), "")) not in charts:
        raise InputError(f"this result has no chart {name!r} for axes", remedy=suggestion(name, charts))
    charts[name].onto(ax)
    return ax


def _routes(mission: Mission, ax: Axes) -> None:
    if (routes := map_of(mission)) is None:
        raise InputError("the customers have no coordinates", remedy="Give them x and y, or lat and lon")
    for n, track in enumerate(routes.tracks):
        if line := track.line():
            ax.plot(*zip(*line, strict=True), label=track.vehicle.replace("$", r"\$"), **styled(Pen(n)))
    for pins, marker in ((routes.depots, "ks"), (routes.unserved, "rx")):
        ax.plot([pin.point[0] for pin in pins], [pin.point[1] for pin in pins], marker)
    ax.set(aspect="equal", xlabel=routes.unit, ylabel=routes.unit)
    if routes.tracks and not routes.crowded:
        ax.legend()


def notebook_html(result: Result) -> str:
    """Return what a notebook shows of a result: its answer, and the first two charts of its report."""
    page = page_of(result)
    charts = Markup().join(
        Markup('<div style="overflow-x: auto">{}</div>').format(it.svg) for it in page.charts()[:2]
    )
    return str(Markup("<p><b>{}</b>: {}</p>{}").format(page.name, page.answer, charts))
