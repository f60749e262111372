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
from milkrun_core.report.study import Cell, Listing, flagged, number, plan_faults
from milkrun_core.report.terminal import console, count, text
from milkrun_core.study.growth.results import Growth

HEIGHT, BREADTH = 6, 16
"""One arithmetic's chart is this many characters high and wide."""
SHOWN_CYCLES = 10
FAIR_BASELINE = (
    "The widths of triangular grow because its waits are crisp. With the extension principle's max, as in "
    "triangular-max, classical fuzzy numbers give the same times as ofn."
)
FAIR_WAITS = (
    "The waits of triangular-max are too wide and can fall below zero, but that is the fault of subtraction: "
    "the extension principle applied to max(0, opening - arrive) gives the waits of ofn too. What OFN adds "
    "is waits and layovers that solve the schedule's equations, so that a declarative model can hold them."
)


def growth_csv(result: Growth) -> str:
    """Rows of kind `cycle` hold each cycle's widest return; `stop` and `return` rows hold one vehicle's."""
    sheet = io.StringIO()
    writer = csv.writer(sheet, lineterminator="\n")
    writer.writerow(["arithmetic", "kind", "cycle", "vehicle", "stop", "width"])
    for name, trace in result.arithmetics.items():
        label = csv_cell(name)
        writer.writerows([label, "cycle", n, "", "", width] for n, width in enumerate(result.widths[name], 1))
        for row in trace.stops:
            place = [csv_cell(row.vehicle), csv_cell(row.stop or "")]
            for cycle, width in zip(result.stop_cycles, row.widths, strict=True):
                writer.writerow([label, "return" if row.stop is None else "stop", cycle, *place, width])
    return sheet.getvalue()


def growth_parts(result: Growth, full: bool) -> Iterator[RenderableType]:
    """The summary, the chart, and the widths by cycle and by stop."""
    yield text(
        f"{result.name}: the widest return over {count(result.cycles, 'cycle')}, in {result.time_unit}"
    )
    yield from plan_faults(result)
    yield from verdicts(result).printed()
    series = result.widths
    if (top := max(map(max, series.values()))) > 0:
        yield text(f"Width by cycle, from 0 to {result.clock.span(top)}")
        yield Columns([_chart(name, widths, top) for name, widths in series.items()], padding=(1, 3))
    cycles = range(result.cycles) if full else _spaced(result.cycles, SHOWN_CYCLES)
    rows = [[number(n + 1), *(number(widths[n]) for widths in series.values())] for n in cycles]
    yield from Listing(["Cycle", *series], rows).printed()
    rows = [
        [row[0].vehicle, row[0].stop or "(return)", *(_change(cell.widths) for cell in row)]
        for row in zip(*(trace.stops for trace in result.arithmetics.values()), strict=True)
    ]
    caption = "Width of each arrival: in the first cycle, then in the last if it differs"
    yield from Listing(["Vehicle", "Stop", *series], rows, caption).printed(full)
    yield from waits(result).printed()


def verdicts(result: Growth) -> Listing:
    """Each arithmetic's first and last width, and where it first fails to certify a window."""
    rows: list[list[Cell]] = []
    for name, trace in result.arithmetics.items():
        verdict, widths = "yes", result.widths[name]
        if first := trace.first_uncertified:
            late = result.clock.span(first.late_by)
            verdict = f"no: in cycle {first.cycle:,} it may miss {first.limit} by {late}"
        rows.append([name, number(widths[0]), number(widths[-1]), verdict])
    alerts = flagged(trace.first_uncertified for trace in result.arithmetics.values())
    headers = ["Arithmetic", "First cycle", "Last cycle", "Certifies every window"]
    return Listing(headers, rows, FAIR_BASELINE * ("triangular" in result.widths), alerts, "widths")


def waits(result: Growth) -> Listing:
    """What each arithmetic makes of the waits and layovers."""
    rows = [
        [name, number(trace.widest_wait), number(trace.least_wait), "yes" if trace.waits_solve else "no"]
        for name, trace in result.arithmetics.items()
    ]
    caption = f"Waits and layovers in the first cycle, in {result.time_unit}."
    caption += f" {FAIR_WAITS}" * ("triangular-max" in result.widths)
    return Listing(
        ["Arithmetic", "Widest", "Least corner", "Arrival + wait = start"], rows, caption, name="waits"
    )


def _spaced(length: int, most: int) -> list[int]:
    """At most `most` evenly spaced indices, the first and the last among them."""
    shown = min(length, most)
    return [round(n * (length - 1) / max(1, shown - 1)) for n in range(shown)]


def _chart(name: str, widths: list[float], top: float) -> Text:
    blocks = " ▁▂▃▄▅▆▇█" if console().encoding.startswith("utf") else " ....####"
    eighths = [max(round(8 * HEIGHT * widths[n] / top), widths[n] > 0) for n in _spaced(len(widths), BREADTH)]
    rows = ("".join(blocks[min(8, max(0, bar - 8 * row))] for bar in eighths) for row in range(HEIGHT)[::-1])
    return Text("\n").join([*(Text(row, "cyan") for row in rows), Text("-" * len(eighths)), text(name)])


def _change(widths: tuple[float, ...]) -> Cell:
    return " > ".join(dict.fromkeys([figure(widths[0]), figure(widths[-1])])), widths[-1]
