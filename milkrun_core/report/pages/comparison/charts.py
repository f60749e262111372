"""The charts of a comparison: gaps by solver, and cost over time."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import cycle
from statistics import fmean
from typing import Any

import numpy as np

from milkrun_core.report.pages.draw.lettering import printable, shorten
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.plot import Axes, percent_ticks, plot, styled
from milkrun_core.report.pages.draw.svg import INK, Point
from milkrun_core.report.pages.outline import Chart
from milkrun_core.study.compare.results import Row, Summary

ALPHA = re.compile(r"(?<!\S)alpha=\S+")
INSTANT = 1e-3
"""Where a run of no measurable length stands on a logarithmic axis, in seconds."""


def trade_off_charts(summaries: Sequence[Summary]) -> Iterator[Chart]:
    """Draw mean cost against the on-time rate. Only variants that differ in nothing but alpha share axes.

    The settings of one arithmetic make a line, since they are the steps of its trade-off.
    """
    several = len({entry.solver for entry in summaries}) > 1
    worlds: dict[str, dict[str, dict[Point, str]]] = {}
    for entry in summaries:
        name, _, options = entry.arithmetic.partition(":")
        world = worlds.setdefault(" ".join(ALPHA.sub("", entry.variant).split()), {})
        points = world.setdefault(f"{name}, {entry.solver}" if several else name, {})
        point, step = (100 * (entry.on_time or 0), entry.cost or 0), [*ALPHA.findall(entry.variant), options]
        # A setting that changes nothing, as alpha under a flat padding, is left out of the label.
        points[point] = options if point in points else " ".join(step).strip()
    caption = "Each marker is a mean over instances and seeds. Lower right is better."
    if any((entry.served or 0) < 1 for entry in summaries):
        caption += " Some plans leave customers out, which lowers their cost: see the table."
    for n, (title, series) in enumerate(worlds.items(), 1):
        chart = plot(title or "Cost against on-time rate", partial(_trade_off, series), list(series))
        ending = f"-{n}" if n > 1 else ""
        yield Chart(f"cost-and-on-time{ending}", caption, chart)


def _trade_off(series: dict[str, dict[Point, str]], axes: Axes) -> None:
    heights = cycle([7, -14, 17, -24])  # Series often share a point, so their labels take turns.
    for n, points in enumerate(series.values()):
        axes.plot(*zip(*sorted(points), strict=True), **styled(Pen(n)))
        offset = (0, next(heights) if any(points.values()) else 0)
        for point, words in points.items():
            style: dict[str, Any] = {"color": Pen(n).colour, "size": 8, "ha": "center", "parse_math": False}
            axes.annotate(printable(words), point, offset, textcoords="offset points", **style)
    axes.set(xlabel="stops on time, %", ylabel="mean cost")
    axes.margins(0.15)
    percent_ticks(axes)


def profile_chart(name: str, title: str, rows: Sequence[Row], solvers: Sequence[str]) -> Chart:
    """Draw the performance profile of Dolan and Moré (2002): the share of runs within each gap."""
    widest = max([1e-3, *(row.gap for row in rows if row.gap is not None)]) * 1.05

    def draw(axes: Axes) -> None:
        for n, solver in enumerate(solvers):
            runs = [row for row in rows if row.solver == solver]
            gaps = np.sort([row.gap for row in runs if row.gap is not None])
            steps = np.unique([0, *gaps, widest])
            _stairs(
                axes,
                steps.tolist(),
                (100 * np.searchsorted(gaps, steps, "right") / max(1, len(runs))).tolist(),
                Pen(n),
            )
        axes.set(xlabel="gap, %", ylabel="runs within it, %", ylim=(-3, 103))

    caption = "Higher is better. A run that failed, or served less than the baseline, is within no gap."
    return Chart(name, caption, plot(title, draw, solvers))


def gap_chart(name: str, title: str, rows: Sequence[Row], solvers: Sequence[str]) -> Chart:
    """Draw a marker for each run, and a bar at each solver's mean."""

    def draw(axes: Axes) -> None:
        names = []
        for n, solver in enumerate(solvers):
            runs = [row for row in rows if row.solver == solver]
            gaps = [row.gap for row in runs if row.gap is not None]
            heights = n + (np.linspace(-0.22, 0.22, len(gaps)) if len(gaps) > 1 else np.zeros(len(gaps)))
            axes.plot(gaps, heights, **styled(Pen(n)))[0].set(linestyle="none", markersize=5)
            if gaps:
                axes.vlines(fmean(gaps), n - 0.36, n + 0.36, color=INK, linewidth=2, zorder=3)
            names.append(
                shorten(solver, 130) + (f"\n{len(gaps)} of {len(runs)} runs" * (len(gaps) < len(runs)))
            )
        axes.set_yticks(range(len(solvers)), names, color=INK)
        axes.set(xlabel="gap, % (bar: the mean)", ylim=(len(solvers) - 0.5, -0.5))
        axes.grid(axis="y", visible=False)
        axes.locator_params(axis="x", nbins=5)

    caption = "A marker for each run. One that failed, or served less than the baseline, has no gap."
    return Chart(name, caption, plot(title, draw, height=max(200, 80 + 38 * len(solvers))))


def mean_gap_chart(name: str, title: str, rows: Sequence[Row], solvers: Sequence[str]) -> Chart:
    """Draw each solver's mean gap over time, from the moment that all its scored runs have an answer."""

    def draw(axes: Axes) -> None:
        for n, solver in enumerate(solvers):
            runs = [
                (*_steps(r), r.baseline)
                for r in rows
                if r.solver == solver and r.gap is not None and r.baseline
            ]
            if runs:
                moments = np.unique(np.concatenate([times for times, _, _ in runs]))
                moments = moments[moments >= max(times[0] for times, _, _ in runs)]
                gaps = [
                    100 * (np.take(costs, np.searchsorted(times, moments, "right") - 1) / baseline - 1)
                    for times, costs, baseline in runs
                ]
                _stairs(axes, moments.tolist(), np.mean(gaps, axis=0).tolist(), Pen(n))
        _seconds(axes, "mean gap, %")

    caption = "A line starts once all of a solver's scored runs have an answer, and ends with the last."
    return Chart(name, caption, plot(title, draw, solvers))


def cost_chart(name: str, title: str, rows: Sequence[Row], solvers: Sequence[str]) -> Chart:
    """Draw the cost over time of each run on one problem."""

    def draw(axes: Axes) -> None:
        for row in rows:
            _stairs(axes, *_steps(row), Pen(solvers.index(row.solver)))
        if rows[0].baseline is not None:
            axes.axhline(rows[0].baseline, color=INK, linewidth=0.6)
        _seconds(axes, "cost")

    caption = "A line for each run, ending at its answer. The thin level line is the baseline."
    return Chart(name, caption, plot(f"Cost over time: {title}", draw, solvers))


def _steps(row: Row) -> tuple[list[float], list[float]]:
    trace = sorted(row.trace or [(row.seconds or 0, row.cost or 0)], key=lambda step: step[0])
    return [max(seconds, INSTANT) for seconds, _ in trace], [cost for _, cost in trace]


def _stairs(axes: Axes, times: Sequence[float], values: Sequence[float], pen: Pen) -> None:
    axes.plot(times, values, drawstyle="steps-post", markevery=[-1], **styled(pen))


def _seconds(axes: Axes, name: str) -> None:
    axes.set(xscale="log", xlabel="seconds", ylabel=name)
    first, last = np.log10(axes.get_xlim())
    decades = 10.0 ** np.arange(np.floor(first), np.ceil(last) + 1)
    axes.set_xticks(decades, [f"{decade:g}" for decade in decades])
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.xaxis.set_minor_formatter("")
