"""The outline of `size`: the price of safety, the least period and fleet, and the buffers."""

from __future__ import annotations

from milkrun_core.model.chance import Alternative
from milkrun_core.model.clock import figure
from milkrun_core.report.pages.faults import plan_faults
from milkrun_core.report.pages.on_time import alternatives, trade_off
from milkrun_core.report.pages.outline import Block, OnlyDrawn, Page, Section
from milkrun_core.report.tables import Cell, ResultTable, flagged, number, portion
from milkrun_core.report.terminal import count
from milkrun_core.study.size.results import Buffer, Figure, Sizing


def sizing_page(result: Sizing) -> Page:
    """The page of a plan's sizes."""
    found = sizes(result)
    return Page(
        "Sizing",
        result.name,
        _answer(result),
        [(str(value), str(name)) for name, value, _ in found.rows],
        [
            plan_faults(result),
            Section(f"Sizes at alpha {figure(result.alpha)}", [found]),
            Section("The price of safety", _prices(result)),
            Section("Buffers of these routes", [buffers(result)]),
        ],
        f"Period {result.clock.span(result.period)}, alpha {figure(result.alpha)}.",
    )


def _answer(result: Sizing) -> str:
    fleet, period, span = result.smallest_fleet, result.shortest_period, result.clock.span
    clauses = []
    if fleet.value is not None:
        which = "the smallest fleet" if fleet.proved else "the smallest fleet found"
        clauses.append(f"{which} is {count(int(fleet.value), 'vehicle')}")
    if period.value is not None:
        which = "the shortest period" if period.proved else "the shortest period found"
        clauses.append(f"{which} is {span(period.value)}")
    answer = " and ".join(clauses).capitalize() or "No fleet or period was found that serves everyone"
    answer += "."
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
    blocks: list[Block] = [prices(result), alternatives(result.remedies)]
    if cuts:
        blocks.insert(0, OnlyDrawn(lambda: [trade_off([*cuts, *result.remedies], "prices")]))
    return blocks


def sizes(result: Sizing) -> ResultTable:
    """The name and the value of each size, and what binds it."""

    def row(name: str, found: Figure, form: str) -> list[str]:
        value = "none" if found.value is None else form.format(found.value)
        return [name, value, f"{'proved' if found.proved else 'best found'}: {found.note}"]

    rows = [
        row("travel may worsen by", result.travel_factor, "x {:g}"),
        row("shortest period", result.shortest_period, f"{{:.12g}} {result.time_unit}"),
        row("smallest fleet", result.smallest_fleet, "{:g}"),
    ]
    if tightest := result.tightest:
        rows.insert(0, ["delay it can take", result.clock.span(tightest.spare), f"proved: {tightest.binds}"])
    return ResultTable(["Size", "Value", "What binds"], rows, name="sizes")


def prices(result: Sizing) -> ResultTable:
    """What the plan for each alpha costs, and how punctual it is."""
    rows: list[list[Cell]] = [
        [
            *map(number, (price.alpha, price.cost)),
            "proved" if price.proved else "best found",
            *map(number, (price.vehicles, price.unserved)),
            *map(portion, (price.days_on_time.rate, price.weakest.rate if price.weakest else None)),
        ]
        for price in result.prices
    ]
    return ResultTable(
        ["Alpha", "Cost", "", "Vehicles", "Unserved", "Days on time", "Weakest stop"],
        rows,
        f"Each plan is simulated on {count(result.days, 'day')}. "
        "Alpha 0 plans for the slowest times, and alpha 1 for the typical ones.",
        flagged(price.unserved for price in result.prices),
        "prices",
    )


def _at(buffer: Buffer) -> str:
    if buffer.kind == "stop":
        return buffer.stop or ""
    return f"{buffer.stop or ''} ({buffer.kind})".lstrip()


def buffers(result: Sizing) -> ResultTable:
    """The buffers of the routes, the tightest first."""
    ranked, unit = sorted(result.buffers, key=lambda buffer: buffer.spare), result.time_unit
    return ResultTable(
        ["Vehicle", "At", f"Time to spare, {unit}", f"Delay absorbed, {unit}"],
        [[it.vehicle, _at(it), number(it.spare), number(it.absorbs)] for it in ranked],
        "The delay absorbed is the longest on the way there that makes nothing late, there or further on.",
        flagged(buffer.spare < 0 for buffer in ranked),
        "buffers",
    )
