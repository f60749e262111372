"""The report of `learn`: whether its ranges hold, and what it found."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.learning.results import Check, Learning
from milkrun_core.model.clock import clock_seconds, figure
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.plot import Axes, plot, styled
from milkrun_core.report.pages.outline import Block, Chart, Note, Page, Section
from milkrun_core.report.studies.learn import answer, findings, listings
from milkrun_core.report.study import percent

MOST_ROWS = 500


def learning_page(result: Learning) -> Page:
    """The page of a log."""
    figures = [(figure(result.factor), "times the planned time")] if result.factor else []
    figures += [(percent(result.check.held.rate), "of later legs in range")] if result.check else []
    blocks: list[Block] = [*map(Note, findings(result))]
    blocks += [_calibration(result.check)] if result.check else []
    blocks += [_pace(result)] if result.by_time else []
    tables = (
        Section(it.caption, [replace(it, rows=it.rows[:MOST_ROWS], caption=_rest(len(it.rows)))])
        for it in listings(result)
    )
    return Page(
        "Learnt times",
        result.name,
        " ".join([answer(result), *result.warnings]),
        [*figures, (f"{result.used:,}", "legs used")],
        [Section("What the log shows", blocks), *tables],
        " ".join(result.notes),
    )


def _rest(rows: int) -> str:
    return f"These are the first {MOST_ROWS} of {rows:,}." if rows > MOST_ROWS else ""


def _calibration(check: Check) -> Chart:
    def draw(axes: Axes) -> None:
        axes.plot([0, 100], [0, 100], color="#b8bec4", linewidth=1)
        axes.plot(*([100 * point[n] for point in check.calibration] for n in (0, 1)), **styled(Pen(0)))
        axes.set(xlabel="share that a range should hold, %", ylabel="later legs inside it, %")

    caption = "Points on the diagonal mean that ranges hold what they should. Below it they are too narrow."
    return Chart("calibration", caption, plot("Calibration on the later legs", draw))


def _pace(result: Learning) -> Chart:
    def draw(axes: Axes) -> None:
        hours = [*(clock_seconds(time) / 3600 for time in result.by_time), 24]
        axes.stairs(list(result.by_time.values()), hours, baseline=None, color=Pen(0).colour, linewidth=1.4)
        axes.set(xlabel="hour of the day", ylabel="factor on driving time", xticks=range(0, 25, 3))

    caption = "An hour in which nobody drove takes the factor of one next to it."
    return Chart("pace", caption, plot("Traffic by time of day", draw))
