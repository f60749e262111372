"""The report of `size`: the price of safety, the least period and fleet, and the buffers."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from milkrun_core.model.clock import figure
from milkrun_core.report.html.cells import number, share, unserved_table
from milkrun_core.report.html.draw.pens import Pen
from milkrun_core.report.html.draw.plot import plot, styled
from milkrun_core.report.html.page import Block, Cell, Chart, Page, Section, Table
from milkrun_core.report.size import place, standing
from milkrun_core.report.terminal import count
from milkrun_core.study.size.results import Figure, Price, Sizing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def sizing_page(result: Sizing) -> Page:
    """The page."""
    sizes = [
        _size("smallest fleet", result.smallest_fleet, "{:g}"),
        _size("shortest period", result.shortest_period, f"{{:.12g}} {result.time_unit}"),
        _size("travel may worsen by", result.travel_factor, "\N{MULTIPLICATION SIGN} {:g}"),
    ]
    if result.tightest:
        sizes.append(
            ["tightest buffer", result.clock.span(result.tightest.spare), "proved", place(result.tightest)]
        )
    return Page(
        "Sizing",
        result.name,
        _answer(result),
        [(value, name) for name, value, _, _ in sizes],
        [
            Section("Left out of the plan", unserved_table(result.unserved)),
            Section("The price of safety", _prices(result)),
            Section("Sizes", [Table(["Size", "Value", "Standing", "What binds"], sizes)]),
            Section("Buffers of these routes", _buffers(result)),
        ],
        f"Period {result.clock.span(result.period)}, alpha {figure(result.alpha)}.",
    )


def _size(name: str, found: Figure, form: str) -> list[str]:
    return [
        name,
        "none" if found.value is None else form.format(found.value),
        standing(found.proved),
        found.note,
    ]


def _answer(result: Sizing) -> str:
    fleet, period, span = result.smallest_fleet.value, result.shortest_period.value, result.clock.span
    found = (
        []
        if fleet is None
        else [f"the smallest fleet{_found(result.smallest_fleet)} is {count(int(fleet), 'vehicle')}"]
    )
    found += (
        [] if period is None else [f"the shortest period{_found(result.shortest_period)} is {span(period)}"]
    )
    answer = (
        f"{' and '.join(found)}.".capitalize()
        if found
        else "No fleet or period was found that serves everyone."
    )
    if result.unserved:
        answer += f" The plan leaves out {count(len(result.unserved), 'customer')}."
    if result.tightest:
        answer += f" The tightest buffer is {span(result.tightest.spare)}, at {place(result.tightest)}."
    return answer


def _found(size: Figure) -> str:
    return "" if size.proved else " found"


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

    rows: list[list[Cell]] = [
        [
            *map(number, (price.alpha, price.cost, price.vehicles, price.unserved)),
            *map(share, (price.days_on_time, price.stops_on_time)),
            "proved least" if price.proved else "best found",
        ]
        for price in prices
    ]
    caption = f"Each plan replayed on {count(result.days, 'day')}, with 95% confidence intervals."
    return [
        Chart("prices", caption, plot("Cost against on-time rate", draw, list(map(names, groups)))),
        Table(
            ["Alpha", "Cost", "Vehicles", "Unserved", "Days on time", "Stops on time", "The cost is"],
            rows,
            "Alpha 0 plans for the slowest times, alpha 1 for the typical ones.",
            frozenset(n for n, price in enumerate(prices) if price.unserved),
        ),
    ]


def _buffers(result: Sizing) -> list[Block]:
    buffers, unit = sorted(result.buffers, key=lambda buffer: buffer.spare), result.time_unit
    table = Table(
        ["Vehicle", "At", f"Time to spare, {unit}", f"Delay absorbed, {unit}"],
        [[it.vehicle, it.stop or f"({it.kind})", number(it.spare), number(it.absorbs)] for it in buffers],
        "The delay absorbed is the longest on the way there that makes nothing late, there or further on.",
        frozenset(n for n, buffer in enumerate(buffers) if buffer.spare < 0),
    )
    return [table] if buffers else []
