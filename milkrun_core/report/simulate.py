"""The result of `simulate` in the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from rich.console import RenderableType

from milkrun_core.model.clock import figure
from milkrun_core.report.study import SCREENFUL, more, percent, plan_faults, rate, show
from milkrun_core.report.terminal import count, table, text
from milkrun_core.study.simulate.results import Simulation


def print_simulation(result: Simulation, *, full: bool = False) -> None:
    """Print the summary, each arithmetic's record, and the stops, the least punctual first."""
    show(_parts(result, full))


def _parts(result: Simulation, full: bool) -> Iterator[RenderableType]:
    late = f"{result.late_days:,} of {count(result.days, 'day')} late"
    yield text(f"{result.name}: {late}", "bold red" if result.late_days else "bold green")
    yield from plan_faults(result)
    yield text(drawn(result), "dim")
    yield table(
        ["on time", "share (95% interval)"],
        [["whole days", rate(result.days_on_time)], ["stops", rate(result.stops_on_time)]],
    )
    if result.carried_days:
        yield text(f"On {count(result.carried_days, 'day')} a vehicle left late because of the day before")
        cycles = list(enumerate(map(rate, result.by_cycle), 1))
        yield table(["day of a run", "on time"], cycles if full else cycles[:SCREENFUL], right=(0,))
        yield from more(len(cycles), full)
    if not result.stops:
        return
    yield table(
        ["arithmetic", "held the arrival", f"mean width ({result.time_unit})", "times the range seen"],
        (
            [
                name,
                percent(it.held),
                figure(it.width),
                "-" if it.width_ratio is None else figure(it.width_ratio),
            ]
            for name, it in result.arithmetics.items()
        ),
        right=(1, 2, 3),
    )
    stops, clock = sorted(result.stops, key=lambda stop: -stop.late_days), result.clock
    yield table(
        ["vehicle", "stop", "arrivals", "on time", "worst lateness"],
        (
            [
                stop.vehicle,
                stop.stop or "(return)",
                f"{clock.show(stop.earliest)} to {clock.show(stop.latest)}",
                text(rate(stop.on_time), "red" if stop.late_days else ""),
                clock.span(stop.worst_lateness) if stop.late_days else "",
            ]
            for stop in (stops if full else stops[:SCREENFUL])
        ),
        right=(4,),
    )
    yield from more(len(stops), full)


def drawn(result: Simulation) -> str:
    """A sentence on how the days were drawn."""
    reach = (
        f"{percent(result.tail)} of legs beyond their support, up to {figure(result.overrun)} times its end"
        if result.tail
        else "every time within its support"
    )
    return (
        f"Runs of {count(result.cycles, 'day')}; {result.draw} draws, correlation "
        f"{figure(result.correlation)}, seed {result.seed}; {reach}."
    )
