"""The outline of `growth`: ribbons over the cycles (the paper's Fig. 1), and their widths."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from milkrun_core.model.clock import figure
from milkrun_core.report.pages.draw.lane import Lane
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.plot import Axes, plot, styled
from milkrun_core.report.pages.draw.ribbons import LaneChart, span_of, step_for
from milkrun_core.report.pages.draw.sheet import Panel
from milkrun_core.report.pages.faults import plan_faults
from milkrun_core.report.pages.outline import Bars, Block, Chart, Fold, OnlyDrawn, Page, Section
from milkrun_core.report.tables import Cell, ResultTable, flagged, number, spaced, where
from milkrun_core.report.terminal import count
from milkrun_core.study.growth.results import Growth, Lap, Trace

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


def growth_page(result: Growth, *, every_cycle: bool = False) -> Page:
    """The page of a plan's growth. A terminal gets the widths of a few cycles, or of `every_cycle`."""
    span = result.clock.span
    return Page(
        "Growth of uncertainty",
        result.name,
        _answer(result),
        [(span(widths[-1]), f"{name}, cycle {result.cycles:,}") for name, widths in result.widths.items()],
        [
            plan_faults(result),
            Section("The same route, cycle after cycle", [OnlyDrawn(lambda: _ribbons(result))]),
            Section(
                f"Width against cycle, in {result.time_unit}",
                [_by_cycle(result, every_cycle), verdicts(result)],
            ),
            Section("Arrivals and waits", [_by_stop(result), waits(result)]),
        ],
        f"Period {span(result.period)}, alpha {figure(result.alpha)}.",
    )


def width_chart(widths: Mapping[str, Sequence[float]], unit: str, title: str = "The widest return") -> Chart:
    """A chart of width against cycle, with a line for each arithmetic."""

    def draw(axes: Axes) -> None:
        for n, series in enumerate(widths.values()):
            every = max(1, len(series) // 10)
            marks = slice(every * n // len(widths), None, every)
            axes.plot(range(1, len(series) + 1), series, markevery=marks, **styled(Pen(n)))
        axes.set(xlabel="cycle", ylabel=f"latest less earliest, {unit}")
        axes.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=6)

    caption = "The widest support of any vehicle's return to the depot."
    if "triangular" in widths:
        caption += f" {FAIR_BASELINE}"
    return Chart("widths", caption, plot(title, draw, list(widths)))


def _by_cycle(result: Growth, every_cycle: bool) -> OnlyDrawn:
    series = result.widths
    cycles = range(result.cycles) if every_cycle else spaced(result.cycles, SHOWN_CYCLES)
    rows = [[number(n + 1), *(number(widths[n]) for widths in series.values())] for n in cycles]
    instead: list[Bars | ResultTable] = [ResultTable(["Cycle", *series], rows)]
    top = max(map(max, series.values()))
    if top > 0:
        instead.insert(0, Bars(f"The widest return, from 0 to {result.clock.span(top)}", series, top))
    return OnlyDrawn(lambda: [width_chart(series, result.time_unit)], instead)


def _by_stop(result: Growth) -> ResultTable:
    rows: list[list[Cell]] = [
        [row[0].vehicle, row[0].stop or "(return)", *(_change(cell.widths) for cell in row)]
        for row in zip(*(trace.stops for trace in result.arithmetics.values()), strict=True)
    ]
    caption = "Width of each arrival: in the first cycle, then in the last if it differs."
    return ResultTable(["Vehicle", "Stop", *result.widths], rows, caption, name="arrival-widths")


def _answer(result: Growth) -> str:
    span, alike = result.clock.span, dict[str, list[str]]()
    for name, widths in result.widths.items():
        first, last = span(widths[0]), span(widths[-1])
        change = f"stays {first} wide" if first == last else f"goes from {first} to {last} wide"
        alike.setdefault(change, []).append(name)
    changes = "; ".join(f"{change} under {' and '.join(names)}" for change, names in alike.items())
    failures = [
        f" In cycle {miss.cycle:,}, {name} first fails to certify {where(miss.vehicle, miss.stop)}."
        for name, trace in result.arithmetics.items()
        if (miss := trace.first_uncertified)
    ]
    return f"Over {count(result.cycles, 'cycle')} the widest return {changes}.{''.join(failures)}"


def _lane(lap: Lap, pen: Pen, trace: Trace) -> Lane:
    first = trace.first_uncertified
    here = first is not None and (first.cycle, first.vehicle) == (lap.cycle, lap.vehicle)
    notes = {first.stop: "first not certified"} if here and first and first.stop else {}
    title = f"Cycle {lap.cycle}"
    return Lane(lap.vehicle, pen, lap.depart, lap.stops, lap.back, lap.layover, title=title, notes=notes)


def _ribbons(result: Growth) -> list[Block]:
    """One vehicle under each arithmetic, two to a chart, with OFN beside the classical one."""
    traces = result.arithmetics
    laps = [lap for trace in traces.values() for lap in trace.laps]
    if not laps:
        return []
    failing = [trace.first_uncertified for trace in traces.values() if trace.first_uncertified]
    widest = max(laps, key=lambda lap: lap.back[3] - lap.back[0])
    vehicle = min(failing, key=lambda first: first.cycle).vehicle if failing else widest.vehicle
    lanes = {
        name: [_lane(lap, Pen(n), trace) for lap in trace.laps if lap.vehicle == vehicle]
        for n, (name, trace) in enumerate(traces.items())
    }
    span = span_of([lane for each in lanes.values() for lane in each])
    step = step_for(max(sum(len(lane.stops) for lane in each) for each in lanes.values()))
    names = sorted(lanes, key=lambda name: (name != "ofn", name != "triangular"))
    why = "first fails to be certified" if failing else "has the widest return"
    blocks: list[Block] = []
    for pair in (names[n : n + 2] for n in range(0, len(names), 2)):
        chart = Chart.of(
            f"ribbons-{len(blocks) + 1}",
            f"{vehicle} under {' and '.join(pair)}",
            f"{vehicle}, the vehicle that {why}. A ribbon that ends in a point carries nothing into the next "
            "cycle; one that ends open starts the next cycle that wide.",
            *(Panel(LaneChart(lanes[name], result.clock, span, step), name) for name in pair),
        )
        blocks.append(Fold(f"The same under {' and '.join(pair)}", [chart]) if blocks else chart)
    return blocks


def verdicts(result: Growth) -> ResultTable:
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
    caption = FAIR_BASELINE if "triangular" in result.widths else ""
    return ResultTable(headers, rows, caption, alerts, "widths")


def waits(result: Growth) -> ResultTable:
    """What each arithmetic makes of the waits and layovers."""
    rows = [
        [name, number(trace.widest_wait), number(trace.least_wait), "yes" if trace.waits_solve else "no"]
        for name, trace in result.arithmetics.items()
    ]
    caption = f"Waits and layovers in the first cycle, in {result.time_unit}."
    if "triangular-max" in result.widths:
        caption += f" {FAIR_WAITS}"
    return ResultTable(
        ["Arithmetic", "Widest", "Least corner", "Arrival + wait = start"], rows, caption, name="waits"
    )


def _change(widths: tuple[float, ...]) -> Cell:
    return " > ".join(dict.fromkeys([figure(widths[0]), figure(widths[-1])])), widths[-1]
