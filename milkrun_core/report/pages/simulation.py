"""The report of `simulate`: where the arrivals fell, against what was promised."""

from __future__ import annotations

from milkrun_core.report.pages.draw.arrivals import Arrivals
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.plot import Axes, plot, styled
from milkrun_core.report.pages.draw.sheet import Panel
from milkrun_core.report.pages.outline import Block, Chart, Note, Page, Section
from milkrun_core.report.studies.simulate import carried, drawn, other_misses, promises, risk, stops
from milkrun_core.report.study import percent, unserved_table, where
from milkrun_core.report.terminal import count
from milkrun_core.simulation.results import Simulation

DRAWN = 24
"""A page shows at most this many histograms."""


def simulation_page(result: Simulation) -> Page:
    """The page of a simulation."""
    arithmetic = "ofn" if "ofn" in result.arithmetics else next(iter(result.arithmetics), None)
    figures = [
        (percent(result.days_on_time.rate), "of days on time"),
        (percent(result.stops_on_time.rate), "of stops on time"),
        (f"{result.days:,}", "days simulated"),
    ]
    sections = [Section("Left out of the plan", [unserved_table(result.unserved)])]
    if result.stops and arithmetic:
        figures.insert(
            2, (percent(result.arithmetics[arithmetic].held), f"of arrivals as {arithmetic} promised")
        )
        sections += [
            Section("Arrivals inside the promised interval", [_histograms(result, arithmetic)]),
            Section("What each arithmetic promised", [promises(result)]),
        ]
    sections += [Section("Lateness carried over", _carried(result)), Section("Every stop", [stops(result)])]
    return Page("Simulation", result.name, _answer(result), figures, sections, drawn(result))


def _answer(result: Simulation) -> str:
    days = count(result.days, "simulated day")
    left_out = f" The plan leaves out {count(len(result.unserved), 'customer')}." if result.unserved else ""
    left_out += "".join(f" {sentence}" for sentence in other_misses(result))
    if not result.late_days:
        return f"Nothing was late on any of {days}.{left_out}"
    worst = min(result.stops, key=risk)
    return (
        f"Something was late on {result.late_days:,} of {days}. Most at risk is "
        f"{where(worst.vehicle, worst.stop)}: late on {count(worst.late_days, 'day')}, "
        f"by up to {result.clock.span(worst.worst_lateness)}.{left_out}"
    )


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

    return [
        Note(carried(result)),
        Chart("carried", "The band is the 95% confidence interval.", plot("On time, day after day", draw)),
    ]
