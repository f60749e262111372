"""The trade-off between cost and punctuality as a picture, and a mission's section on its on-time rate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from milkrun_core.model.chance import Alternative
from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Mission
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.plot import Axes, percent_ticks, plot, styled
from milkrun_core.report.pages.outline import Block, Chart, Note, Section
from milkrun_core.report.studies.on_time import alternatives, price, verdict, weakest

SERIES = {"alpha": "by alpha", "safe": "by alpha", "padded": "flat padding", "crisp": "crisp"}


def on_time_section(mission: Mission) -> Section:
    """The section is empty, and so left out, unless the mission was planned for a rate."""
    blocks: list[Block] = []
    if result := mission.on_time:
        blocks += [Note(verdict(mission, result)), Note(price(mission, result))]
        if result.alternatives:
            chosen = 100 * result.rate.rate, mission.plan.cost
            blocks.append(trade_off(result.alternatives, "trade-off", chosen, result.target))
        blocks += [weakest(result), alternatives(result.alternatives)]
    return Section("The on-time rate and its price", blocks)


def trade_off(
    plans: Sequence[Alternative], name: str, chosen: tuple[float, float] | None = None, target: float = 0
) -> Chart:
    """Cost against on-time rate. A plan that serves fewer customers is no saving, so it is not drawn."""
    least = min(plan.unserved for plan in plans)
    drawn = sorted(
        (plan for plan in plans if plan.unserved == least), key=lambda it: (it.on_time.rate, it.cost)
    )
    series: dict[str, list[tuple[float, float]]] = {"this plan": [chosen]} if chosen else {}
    for label in dict.fromkeys(SERIES.values()):
        if points := [(100 * it.on_time.rate, it.cost) for it in drawn if SERIES[it.kind] == label]:
            series[label] = points

    def draw(axes: Axes) -> None:
        if target:
            axes.axvline(100 * target, color="#b8bec4", linewidth=1)
        for n, (label, points) in enumerate(series.items()):
            filled: dict[str, Any] = (
                {"markerfacecolor": Pen(n).colour, "zorder": 3} if label == "this plan" else {}
            )
            axes.plot(*zip(*points, strict=True), **styled(Pen(n)) | filled)
        axes.set(xlabel="days on which the weakest stop is on time, %", ylabel="cost")
        axes.margins(0.08)
        percent_ticks(axes)

    caption = "Lower and further right is better."
    caption += f" The upright line is the {figure(100 * target)}% asked for." if target else ""
    caption += " Plans that serve fewer customers are only in the table." * (len(drawn) < len(plans))
    return Chart(name, caption, plot("Cost against on-time rate", draw, list(series)))
