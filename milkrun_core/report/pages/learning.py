"""The outline of `learn`: whether its ranges hold, and what it found."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from milkrun_core.learning.results import Check, Learning
from milkrun_core.model.clock import clock_seconds, figure
from milkrun_core.model.values import Corners
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.plot import Axes, plot, styled
from milkrun_core.report.pages.outline import Block, Chart, Note, OnlyDrawn, Page, Section
from milkrun_core.report.tables import Cell, ResultTable, number, percent, rate
from milkrun_core.report.terminal import count

MOST_ROWS = 500


def learning_page(result: Learning) -> Page:
    """The page of a log."""
    figures = []
    if result.factor:
        figures.append((figure(result.factor), "times the planned time"))
    if result.check:
        figures.append((percent(result.check.held.rate), "of later legs in range"))
    figures.append((f"{result.used:,}", "legs used"))
    blocks: list[Block] = [Note(sentence) for sentence in findings(result)]
    blocks += [Note(warning, "alert") for warning in result.warnings]
    blocks.append(OnlyDrawn(lambda: _charts(result)))
    sections = [Section("What the log shows", blocks), *map(_section, listings(result))]
    return Page("Learnt times", result.name, answer(result), figures, sections, " ".join(result.notes))


def _section(listing: ResultTable) -> Section:
    """A table under its caption. A drawn page holds only the first rows of a very long one."""
    whole = replace(listing, caption="", screenful=8)
    if len(whole.rows) <= MOST_ROWS:
        return Section(listing.caption, [whole])
    caption = f"These are the first {MOST_ROWS} of {len(whole.rows):,}."
    first = replace(whole, rows=whole.rows[:MOST_ROWS], caption=caption)
    return Section(listing.caption, [OnlyDrawn(lambda: [first], [whole])])


def _charts(result: Learning) -> Iterator[Chart]:
    if result.check:
        yield _calibration(result.check)
    if result.by_time:
        yield _pace(result)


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


def answer(result: Learning) -> str:
    """The typical factor and its spread in a sentence."""
    low, high = map(figure, result.spread)
    if result.factor is None:
        return (
            f"The log has no planned times, and gives {count(len(result.legs), 'leg')} a range of their own."
        )
    return (
        f"Legs typically take {figure(result.factor)} times their planned time, and "
        f"{percent(result.coverage)} of them take {low} to {high} times that."
    )


def findings(result: Learning) -> Iterator[str]:
    """Sentences on what was used, how the check went, and how delays go together."""
    days = f" on {count(result.days, 'day')}" if result.days else ""
    aside = sum(each.count for each in result.skipped)
    yield f"Its {result.rows:,} rows give {result.used:,} usable legs{days}, with {aside:,} set aside."
    if check := result.check:
        yield (
            f"Ranges fitted to {check.fitted:,} earlier legs held {rate(check.held)} of {check.legs:,} later "
            f"ones, and {percent(check.above)} took longer. High is typically {figure(check.width)} "
            f"times its low, against {figure(check.plain_width)} for one range for all."
        )
    if result.days > 1:
        yield f"Delays on one day go together with a correlation of {result.chance.correlation:.2f}."


def listings(result: Learning) -> list[ResultTable]:
    """The tables of what was learnt and of what was set aside."""
    ends, unit = ["Low", "Typical", "High"], result.time_unit
    lengths = [[number(step.time), *_range(step.factor)] for step in result.by_length]
    hours = [[time, number(factor)] for time, factor in result.by_time.items()]
    legs = [[leg.origin, leg.to, *_range(leg.time)] for leg in result.legs]
    services = [[name, *_range(time)] for name, time in result.services.items()]
    skipped = [
        [each.cause, number(each.count), ", ".join(map(str, each.rows[:6])) + ", ..." * (each.count > 6)]
        for each in result.skipped
    ]
    return [
        ResultTable([f"Planned, {unit}", *ends], lengths, "Factors by the length of a leg"),
        ResultTable(["From", "Factor"], hours, "Factors by time of day"),
        ResultTable(["From", "To", *ends], legs, f"Legs with a range of their own, in {unit}"),
        ResultTable(["Customer", *ends], services, f"Service times, in {unit}"),
        ResultTable(["Cause", "Count", "Rows"], skipped, "Set aside"),
    ]


def _range(corners: Corners) -> list[Cell]:
    return [number(corners[n]) for n in (0, 2, 3)]
