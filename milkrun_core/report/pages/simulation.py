"""The outline of `simulate`: where the arrivals fell, against what was promised."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.model.clock import figure
from milkrun_core.report.pages.draw.arrivals import Arrivals
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.plot import Axes, plot, styled
from milkrun_core.report.pages.draw.sheet import Panel
from milkrun_core.report.pages.faults import plan_faults
from milkrun_core.report.pages.outline import Block, Chart, Note, OnlyDrawn, Page, Section
from milkrun_core.report.summary import some
from milkrun_core.report.tables import (
    Cell,
    ResultTable,
    flagged,
    number,
    percent,
    portion,
    rate,
    share,
    where,
)
from milkrun_core.report.terminal import count
from milkrun_core.simulation.results import Simulation, StopRecord

DRAWN = 24
"""A page shows at most this many histograms."""


def simulation_page(result: Simulation) -> Page:
    """The page of a simulation."""
    figures = [
        (percent(result.days_on_time.rate), "of days on time"),
        (percent(result.stops_on_time.rate), "of stops on time"),
    ]
    shares = [["whole days", rate(result.days_on_time)], ["stops", rate(result.stops_on_time)]]
    summary: list[Block] = [Note(sentence, "alert") for sentence in other_misses(result)]
    summary.append(ResultTable(["On time", "Share (95% interval)"], shares, drawn(result), name="on-time"))
    sections = [plan_faults(result), Section("The simulated days", summary)]
    if result.stops and result.arithmetics:
        arithmetic = "ofn" if "ofn" in result.arithmetics else next(iter(result.arithmetics))
        figures.append(
            (percent(result.arithmetics[arithmetic].held), f"of arrivals as {arithmetic} promised")
        )
        histograms = OnlyDrawn(lambda: [_histograms(result, arithmetic)])
        sections.append(Section("Arrivals inside the promised interval", [histograms]))
        sections.append(Section("What each arithmetic promised", [promises(result)]))
    figures.append((f"{result.days:,}", "days simulated"))
    sections.append(Section("Lateness carried over", _carried(result)))
    sections.append(Section("Every stop", [stops(result)]))
    return Page("Simulation", result.name, _answer(result), figures, sections)


def _answer(result: Simulation) -> str:
    answer = f"{result.late_days:,} of {count(result.days, 'day')} late."
    if result.late_days:
        worst = min(result.stops, key=risk)
        answer += (
            f" Most at risk is {where(worst.vehicle, worst.stop)}: late on {count(worst.late_days, 'day')}, "
            f"by up to {result.clock.span(worst.worst_lateness)}."
        )
    if result.unserved:
        answer += f" The plan leaves out {count(len(result.unserved), 'customer')}."
    return answer


def _histograms(result: Simulation, arithmetic: str) -> Chart:
    shown, caption = result.stops, "Each stop has a time scale of its own."
    if len(shown) > DRAWN:
        caption = (
            f"The {DRAWN} most at risk of {len(shown):,} stops and returns, each on a time scale of its own."
        )
        shown = tuple(sorted(shown, key=risk)[:DRAWN])
    if result.carried_days:
        caption += " The promise is that of a run's first day; the arrivals are those of all days."
    return Chart.of(
        "arrivals", "Simulated arrivals", caption, Panel(Arrivals(shown, arithmetic, result.clock))
    )


def _carried(result: Simulation) -> list[Block]:
    if not result.carried_days:
        return []

    def draw(axes: Axes) -> None:
        days, pen = range(1, len(result.by_cycle) + 1), Pen(0)
        low, high = [100 * it.low for it in result.by_cycle], [100 * it.high for it in result.by_cycle]
        axes.fill_between(days, low, high, color=pen.colour, alpha=0.15, linewidth=0)
        axes.plot(
            days, [100 * it.rate for it in result.by_cycle], markevery=len(days) // 20 + 1, **styled(pen)
        )
        axes.set(xlabel="day of a run", ylabel="days on time, %")
        axes.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=6)

    def chart() -> list[Block]:
        return [
            Chart("carried", "The band is the 95% confidence interval.", plot("On time, day after day", draw))
        ]

    rows = [[number(day), rate(each)] for day, each in enumerate(result.by_cycle, 1)]
    return [
        Note(f"On {count(result.carried_days, 'day')} a vehicle left late because of the day before."),
        OnlyDrawn(chart, [ResultTable(["Day of a run", "On time"], rows)]),
    ]


def drawn(result: Simulation) -> str:
    """A sentence on how the days were drawn."""
    reach = "times fall as in the log" if result.draw == "learnt" else "every time within its support"
    if result.tail:
        reach = f"{percent(result.tail)} of legs beyond their support, "
        reach += f"up to {figure(result.overrun)} times its end"
    return (
        f"Runs of {count(result.cycles, 'day')}; {result.draw} draws, correlation "
        f"{figure(result.correlation)}, seed {result.seed}; {reach}."
    )


def other_misses(result: Simulation) -> Iterator[str]:
    """Sentences on what went wrong besides windows and shifts."""
    if others := [words for stop in result.stops for words in stop.missed]:
        yield f"Also missed on some days: {some(others, 5)}."
    if result.overloaded_days:
        yield f"On {count(result.overloaded_days, 'day')} the collections did not fit on a vehicle."


def risk(stop: StopRecord) -> tuple[int, float]:
    """The key that sorts the least punctual stop first."""
    return -stop.late_days, stop.window[1] - stop.latest


def promises(result: Simulation) -> ResultTable:
    """How well each arithmetic's intervals held the simulated arrivals."""
    headers = ["Arithmetic", "Held the arrival", f"Mean width, {result.time_unit}", "Times the range seen"]
    held = result.arithmetics.items()
    rows = [[name, portion(it.held), number(it.width), number(it.width_ratio)] for name, it in held]
    caption = "A good promise holds every arrival, and is little wider than the range seen."
    return ResultTable(headers, rows, caption, name="promises")


def stops(result: Simulation) -> ResultTable:
    """How each stop and each return fared."""
    clock, ranked = result.clock, sorted(result.stops, key=risk)
    rows: list[list[Cell]] = [
        [
            stop.vehicle,
            stop.stop or "(return)",
            (f"{clock.show(stop.earliest)} to {clock.show(stop.latest)}", stop.earliest),
            share(stop.on_time),
            number(stop.worst_lateness if stop.late_days else None, f" {clock.unit}"),
        ]
        for stop in ranked
    ]
    headers = ["Vehicle", "Stop", "Arrived", "On time", "Worst lateness"]
    return ResultTable(headers, rows, alerts=flagged(stop.late_days for stop in ranked), name="stops")
