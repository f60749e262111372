"""The report of `size`: the price of safety, the least period and fleet, and the buffers."""

from __future__ import annotations

from milkrun_core.model.chance import Alternative
from milkrun_core.model.clock import figure
from milkrun_core.report.pages.on_time import trade_off
from milkrun_core.report.pages.outline import Block, Page, Section
from milkrun_core.report.studies import size as tables
from milkrun_core.report.studies.on_time import alternatives
from milkrun_core.report.study import unserved_table
from milkrun_core.report.terminal import count
from milkrun_core.study.size.results import Sizing


def sizing_page(result: Sizing) -> Page:
    """The page of a plan's sizes."""
    sizes = tables.sizes(result)
    return Page(
        "Sizing",
        result.name,
        _answer(result),
        [(str(value), str(name)) for name, value, _ in sizes.rows],
        [
            Section("Left out of the plan", [unserved_table(result.unserved)]),
            Section("The price of safety", _prices(result)),
            Section("Sizes", [sizes]),
            Section("Buffers of these routes", [tables.buffers(result)]),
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


def _prices(result: Sizing) -> list[Block]:
    cuts = [
        Alternative(kind="alpha", setting=it.alpha, cost=it.cost, unserved=it.unserved, on_time=it.weakest)
        for it in result.prices
        if it.weakest
    ]
    blocks: list[Block] = [trade_off([*cuts, *result.remedies], "prices")] if cuts else []
    return [*blocks, tables.prices(result), alternatives(result.remedies)]
