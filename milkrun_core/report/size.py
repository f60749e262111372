"""The result of `size` in the terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from rich.console import RenderableType

from milkrun_core.model.clock import figure
from milkrun_core.report.study import SCREENFUL, more, percent, plan_faults, rate, show, where
from milkrun_core.report.terminal import count, table, text
from milkrun_core.study.size.results import Buffer, Figure, Sizing


def print_sizing(result: Sizing, *, full: bool = False) -> None:
    """Print the sizes, the price of each alpha, and the buffers, the tightest first."""
    show(_parts(result, full))


def _parts(result: Sizing, full: bool) -> Iterator[RenderableType]:
    span = result.clock.span
    yield text(f"{result.name}: sizes at alpha {figure(result.alpha)}", "bold")
    yield from plan_faults(result)
    rows = [
        _row("travel may worsen by", result.travel_factor, lambda factor: f"x {factor:g}"),
        _row("shortest period", result.shortest_period, lambda period: f"{period:.12g} {result.time_unit}"),
        _row("smallest fleet", result.smallest_fleet, figure),
    ]
    if result.tightest:
        rows.insert(0, ["tightest buffer", span(result.tightest.spare), "proved", place(result.tightest)])
    grid = table(["size", "value", "", ""], rows)
    for column in grid.columns[:3]:
        column.no_wrap = True
    yield grid
    if result.prices:
        yield text(f"The price of safety, each plan simulated on {count(result.days, 'day')}")
        yield table(
            ["alpha", "cost", "", "vehicles", "unserved", "days on time", "stops"],
            (
                [
                    figure(price.alpha),
                    figure(price.cost),
                    standing(price.proved),
                    price.vehicles,
                    price.unserved,
                    rate(price.days_on_time),
                    percent(price.stops_on_time.rate),
                ]
                for price in result.prices
            ),
            right=(0, 1, 3, 4, 6),
        )
    if result.buffers:
        buffers = sorted(result.buffers, key=lambda buffer: buffer.spare)
        yield text(f"Buffers of these routes, exact, in {result.time_unit}")
        yield table(
            ["vehicle", "at", "time to spare", "delay absorbed"],
            (
                [
                    buffer.vehicle,
                    buffer.stop or f"({buffer.kind})",
                    figure(buffer.spare),
                    figure(buffer.absorbs),
                ]
                for buffer in (buffers if full else buffers[:SCREENFUL])
            ),
            right=(2, 3),
        )
        yield from more(len(buffers), full)


def _row(label: str, found: Figure, shown: Callable[[float], str]) -> list[str]:
    return [label, "none" if found.value is None else shown(found.value), standing(found.proved), found.note]


def standing(proved: bool) -> str:
    """How far a figure can be trusted."""
    return "proved" if proved else "best found"


def place(buffer: Buffer) -> str:
    """Where a buffer is."""
    return (
        f"the layover of {buffer.vehicle}" if buffer.kind == "layover" else where(buffer.vehicle, buffer.stop)
    )
