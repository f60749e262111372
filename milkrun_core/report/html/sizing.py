"""The report of `size`: the price of safety, the least period and fleet, and the buffers."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from milkrun_core.model.clock import figure
from milkrun_core.report import size as tables
from milkrun_core.report.html.cells import unserved_table
from milkrun_core.report.html.draw.pens import Pen
from milkrun_core.report.html.draw.plot import plot, styled
from milkrun_core.report.html.page import Block, Chart, Page, Section, Table
from milkrun_core.report.terminal import count
from milkrun_core.study.size.results import Price, Sizing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def sizing_page(result: Sizing) -> Page:
    """The page of a plan's sizes."""
    sizes = tables.sizes(result)
    return Page(
        "Sizing",
        result.name,
        _answer(result),
        [(value, name) for name, value, _ in sizes],
        [
            Section("Left out of the plan", unserved_table(result.unserved)),
            Section("The price of safety", _prices(result)),
            Section("Sizes", [Table(["Size", "Value", "What binds"], sizes)]),
            Section("Buffers of these routes", [Table(*tables.buffers(result))] if result.buffers else []),
        ],
        f"Period {result.clock.span(result.period)}, alpha {figure(result.alpha)}.",
    )


def _answer(result: Sizing) -> str:
    fleet, period, span, found = result.smallest_fleet, result.shortest_period, result.clock.span, []
    if fleet.value is not None:
        found.append(
            f"the smallest fleet{' found' * (not fleet.proved)} is {count(int(fleet.value), 'vehicle')}"
        )
    if period.value is not None:
        found.append(f"the shortest period{' found' * (not period.proved)} is {span(period.value)}")
    answer = f"{' and '.join(found) or 'no fleet or period was found that serves everyone'}.".capitalize()
    if result.unserved:
        answer += f" The plan leaves out {count(len(result.unserved), 'customer')}."
    if tightest := result.tightest:
        answer += f" The plan can take a delay of {span(tightest.spare)}, limited by {tightest.binds}."
    return answer


def _spot(price: Price) -> tuple[float, float]:
    return 100 * price.days_on_time.rate, price.cost


def _prices(result: Sizing) -> list[Block]:
    prices = sorted(result.prices, key=lambda price: price.alpha)
    if not prices:
        return []
    groups = [list(group) for _, group in groupby(prices, _spot)]

    def names(group: list[Price]) -> str:
        alphas = " to ".join(dict.fromkeys(figure(price.alpha) for price in (group[0], group[-1])))
        return f"alpha {alphas}" + (f", {group[0].unserved} unserved" if group[0].unserved else "")

    def draw(axes: Axes) -> None:
        axes.plot(*zip(*map(_spot, prices), strict=True), color="#b8bec4", linewidth=1)
        for n, (price, *_) in enumerate(groups):
            on_time = price.days_on_time
            reach = [[100 * max(0, on_time.rate - on_time.low)], [100 * max(0, on_time.high - on_time.rate)]]
            axes.errorbar(*_spot(price), xerr=reach, capsize=2, **styled(Pen(n)))
        axes.set(xlabel="days on time, %", ylabel="cost")
        axes.set_xticks(
            [tick for tick in axes.get_xticks() if max(0, axes.get_xlim()[0]) <= tick <= 100 + 1e-9]
        )
        axes.margins(0.08)

    caption = f"Each plan replayed on {count(result.days, 'day')}, with 95% confidence intervals."
    return [
        Chart("prices", caption, plot("Cost against on-time rate", draw, list(map(names, groups)))),
        Table(*tables.prices(result)),
    ]
