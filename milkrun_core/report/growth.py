"""The result of `growth` in the terminal, and as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator

from rich.columns import Columns
from rich.console import RenderableType
from rich.text import Text

from milkrun_core.files.sheets.output import csv_cell
from milkrun_core.model.clock import figure
from milkrun_core.report.study import SCREENFUL, more, plan_faults, show, where
from milkrun_core.report.terminal import console, count, table, text
from milkrun_core.study.growth.results import Growth, Trace

HEIGHT, BREADTH = 6, 16
"""Of one arithmetic's chart, in characters."""
SHOWN_CYCLES = 10


def print_growth(result: Growth, *, full: bool = False) -> None:
    """Print the summary, the chart, and the widths by cycle and by stop."""
    show(_parts(result, full))


def growth_csv(result: Growth) -> str:
    """Rows of kind `cycle` hold each cycle's widest return; `stop` and `return` rows hold one vehicle's."""
    sheet = io.StringIO()
    writer = csv.writer(sheet, lineterminator="\n")
    writer.writerow(["arithmetic", "kind", "cycle", "vehicle", "stop", "width"])
    for name, trace in result.arithmetics.items():
        label = csv_cell(name)
        writer.writerows([label, "cycle", n, "", "", width] for n, width in enumerate(result.widths[name], 1))
        for row in trace.stops:
            kind, place = (
                "return" if row.stop is None else "stop",
                [csv_cell(row.vehicle), csv_cell(row.stop or "")],
            )
            writer.writerows(
                [label, kind, cycle, *place, width]
                for cycle, width in zip(result.stop_cycles, row.widths, strict=True)
            )
    return sheet.getvalue()


def _parts(result: Growth, full: bool) -> Iterator[RenderableType]:
    yield text(
        f"{result.name}: the widest return over {count(result.cycles, 'cycle')}, in {result.time_unit}"
    )
    yield from plan_faults(result)
    yield table(
        ["arithmetic", "first cycle", "last cycle", "certifies every window"],
        (
            [name, figure(widths[0]), figure(widths[-1]), _verdict(result, result.arithmetics[name])]
            for name, widths in result.widths.items()
        ),
        right=(1, 2),
    )
    top = max(max(widths) for widths in result.widths.values())
    if top > 0:
        yield text(f"Width by cycle, from 0 to {result.clock.span(top)}")
        yield Columns([_chart(name, widths, top) for name, widths in result.widths.items()], padding=(1, 3))
    cycles = range(result.cycles) if full else _spaced(result.cycles, SHOWN_CYCLES)
    yield table(
        ["cycle", *result.widths],
        ([f"{n + 1:,}", *(figure(widths[n]) for widths in result.widths.values())] for n in cycles),
        right=range(len(result.widths) + 1),
    )
    yield from _by_stop(result, full)
    yield from _waits(result)


def _verdict(result: Growth, trace: Trace) -> Text:
    first = trace.first_uncertified
    if first is None:
        return text("yes", "green")
    late = result.clock.span(first.late_by)
    return text(f"no: cycle {first.cycle:,}, {where(first.vehicle, first.stop)}, {late} late", "red")


def _spaced(length: int, most: int) -> list[int]:
    """At most `most` evenly spaced indices, the first and the last among them."""
    shown = min(length, most)
    return [round(n * (length - 1) / max(1, shown - 1)) for n in range(shown)]


def _chart(name: str, widths: list[float], top: float) -> Text:
    blocks = " ▁▂▃▄▅▆▇█" if console().encoding.startswith("utf") else " ....####"
    eighths = [max(round(8 * HEIGHT * widths[n] / top), widths[n] > 0) for n in _spaced(len(widths), BREADTH)]
    rows = ("".join(blocks[min(8, max(0, bar - 8 * row))] for bar in eighths) for row in range(HEIGHT)[::-1])
    return Text("\n").join([*(Text(row, "cyan") for row in rows), Text("-" * len(eighths)), text(name)])


def _by_stop(result: Growth, full: bool) -> Iterator[RenderableType]:
    rows = list(zip(*(trace.stops for trace in result.arithmetics.values()), strict=True))
    if not rows:
        return
    yield text("Width of each arrival: in the first cycle, then in the last if it differs")
    yield table(
        ["vehicle", "stop", *result.arithmetics],
        (
            [row[0].vehicle, row[0].stop or "(return)", *(_change(cell.widths) for cell in row)]
            for row in (rows if full else rows[:SCREENFUL])
        ),
        right=range(2, len(result.arithmetics) + 2),
    )
    yield from more(len(rows), full)


def _change(widths: tuple[float, ...]) -> str:
    return " > ".join(dict.fromkeys([figure(widths[0]), figure(widths[-1])]))


def _waits(result: Growth) -> Iterator[RenderableType]:
    yield text("Waits and layovers in the first cycle")
    yield table(
        ["arithmetic", "widest", "least corner", "solve the equations"],
        (
            [name, figure(trace.widest_wait), figure(trace.least_wait), "yes" if trace.waits_solve else "no"]
            for name, trace in result.arithmetics.items()
        ),
        right=(1, 2),
    )
    if {"ofn", "triangular-max"} <= result.arithmetics.keys():
        yield text(
            "triangular-max is the fair classical baseline: its times are those of ofn. What OFN adds is "
            "waits and layovers that solve the schedule's equations, so that a declarative model can hold "
            "them. Classical subtraction gives waits that are too wide and can fall below zero."
        )
