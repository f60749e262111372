"""The result of `simulate` in words and tables, and in the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from rich.console import RenderableType

from milkrun_core.model.clock import figure
from milkrun_core.report.study import (
    Cell,
    Listing,
    flagged,
    number,
    percent,
    plan_faults,
    portion,
    rate,
    share,
)
from milkrun_core.report.summary import some
from milkrun_core.report.terminal import count, text
from milkrun_core.simulation.results import Simulation, StopRecord


def simulation_parts(result: Simulation, full: bool) -> Iterator[RenderableType]:
    """The summary, each arithmetic's record, and the stops, the least punctual first."""
    late = f"{result.late_days:,} of {count(result.days, 'day')} late"
    yield text(f"{result.name}: {late}", "bold red" if result.late_days else "bold green")
    yield from plan_faults(result)
    yield from (text(sentence, "red") for sentence in other_misses(result))
    yield text(drawn(result), "dim")
    shares = [["whole days", rate(result.days_on_time)], ["stops", rate(result.stops_on_time)]]
    yield from Listing(["On time", "Share (95% interval)"], shares).printed()
    if result.carried_days:
        days = [[number(day), rate(each)] for day, each in enumerate(result.by_cycle, 1)]
        yield from Listing(["Day of a run", "On time"], days, carried(result)).printed(full)
    if result.stops:
        yield from promises(result).printed()
        yield from stops(result).printed(full)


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


def carried(result: Simulation) -> str:
    """A sentence on the lateness that one day passed on to the next."""
    return f"On {count(result.carried_days, 'day')} a vehicle left late because of the day before."


def other_misses(result: Simulation) -> Iterator[str]:
    """Sentences on what went wrong besides windows and shifts."""
    if others := [words for stop in result.stops for words in stop.missed]:
        yield f"Also missed on some days: {some(others, 5)}."
    if result.overloaded_days:
        yield f"On {count(result.overloaded_days, 'day')} the collections did not fit on a vehicle."


def risk(stop: StopRecord) -> tuple[int, float]:
    """The key that sorts the least punctual stop first."""
    return -stop.late_days, stop.window[1] - stop.latest


def promises(result: Simulation) -> Listing:
    """How well each arithmetic's intervals held the simulated arrivals."""
    headers = ["Arithmetic", "Held the arrival", f"Mean width, {result.time_unit}", "Times the range seen"]
    held = result.arithmetics.items()
    rows = [[name, portion(it.held), number(it.width), number(it.width_ratio)] for name, it in held]
    caption = "A good promise holds every arrival, and is little wider than the range seen."
    return Listing(headers, rows, caption, name="promises")


def stops(result: Simulation) -> Listing:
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
    return Listing(headers, rows, alerts=flagged(stop.late_days for stop in ranked), name="stops")
