"""The result of `size` in words and tables, and in the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from rich.console import RenderableType

from milkrun_core.model.clock import figure
from milkrun_core.report.studies.on_time import alternatives
from milkrun_core.report.study import Cell, Listing, flagged, number, plan_faults, portion
from milkrun_core.report.terminal import count, text
from milkrun_core.study.size.results import Buffer, Figure, Sizing


def sizing_parts(result: Sizing, full: bool) -> Iterator[RenderableType]:
    """The sizes, the price of each alpha, and the buffers, the tightest first."""
    yield text(f"{result.name}: sizes at alpha {figure(result.alpha)}", "bold")
    yield from plan_faults(result)
    yield from sizes(result).printed()
    yield from prices(result).printed()
    yield from alternatives(result.remedies).printed()
    yield from buffers(result).printed(full)


def sizes(result: Sizing) -> Listing:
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
    return Listing(["Size", "Value", "What binds"], rows, name="sizes")


def prices(result: Sizing) -> Listing:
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
    return Listing(
        ["Alpha", "Cost", "", "Vehicles", "Unserved", "Days on time", "Weakest stop"],
        rows,
        f"The price of safety, with each plan simulated on {count(result.days, 'day')}. "
        "Alpha 0 plans for the slowest times, and alpha 1 for the typical ones.",
        flagged(price.unserved for price in result.prices),
        "prices",
    )


def _at(buffer: Buffer) -> str:
    return " ".join(filter(None, (buffer.stop, f"({buffer.kind})" * (buffer.kind != "stop"))))


def buffers(result: Sizing) -> Listing:
    """The buffers of the routes, the tightest first."""
    ranked, unit = sorted(result.buffers, key=lambda buffer: buffer.spare), result.time_unit
    return Listing(
        ["Vehicle", "At", f"Time to spare, {unit}", f"Delay absorbed, {unit}"],
        [[it.vehicle, _at(it), number(it.spare), number(it.absorbs)] for it in ranked],
        "The delay absorbed is the longest on the way there that makes nothing late, there or further on.",
        flagged(buffer.spare < 0 for buffer in ranked),
        "buffers",
    )
