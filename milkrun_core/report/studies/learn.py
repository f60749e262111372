"""The result of `learn` in the terminal, and as the keys of an instance."""

from __future__ import annotations

import json
from collections.abc import Iterator

import yaml
from rich.console import RenderableType

from milkrun_core.learning.results import Learning
from milkrun_core.model.clock import figure
from milkrun_core.model.values import Corners
from milkrun_core.report.study import Cell, Listing, number, percent, rate
from milkrun_core.report.terminal import count, text


def learning_parts(result: Learning, full: bool) -> Iterator[RenderableType]:
    """The answer, the check, and then what was learnt and what was set aside."""
    yield text(f"{result.name}: {answer(result)}", "bold")
    yield from map(text, findings(result))
    yield from (text(warning, "red") for warning in result.warnings)
    for listing in listings(result):
        yield from listing.printed(full, most=8)


def answer(result: Learning) -> str:
    """The typical factor and its spread in a sentence."""
    low, high = map(figure, result.spread)
    if result.factor is None:
        return (
            f"The log has no planned times, and gives {count(len(result.legs), 'leg')} a range of their own."
        )
    return (
        f"Legs typically take {figure(result.factor)} times their planned time, and "
        f"{percent(result.coverage)} of them take {low} to {high} times that."
    )


def findings(result: Learning) -> Iterator[str]:
    """Sentences on what was used, how the check went, and how delays go together."""
    days = f" on {count(result.days, 'day')}" if result.days else ""
    aside = sum(each.count for each in result.skipped)
    yield f"Its {result.rows:,} rows give {result.used:,} usable legs{days}, with {aside:,} set aside."
    if check := result.check:
        yield (
            f"Ranges fitted to {check.fitted:,} earlier legs held {rate(check.held)} of {check.legs:,} later "
            f"ones, and {percent(check.above)} took longer. High is typically {figure(check.width)} "
            f"times its low, against {figure(check.plain_width)} for one range for all."
        )
    if result.days > 1:
        yield f"Delays on one day go together with a correlation of {result.chance.correlation:.2f}."


def listings(result: Learning) -> list[Listing]:
    """The tables of what was learnt and of what was set aside."""
    ends, unit = ["Low", "Typical", "High"], result.time_unit
    lengths = [[number(step.time), *_range(step.factor)] for step in result.by_length]
    hours = [[time, number(factor)] for time, factor in result.by_time.items()]
    legs = [[leg.origin, leg.to, *_range(leg.time)] for leg in result.legs]
    services = [[name, *_range(time)] for name, time in result.services.items()]
    skipped = [
        [each.cause, number(each.count), ", ".join(map(str, each.rows[:6])) + ", ..." * (each.count > 6)]
        for each in result.skipped
    ]
    return [
        Listing([f"Planned, {unit}", *ends], lengths, "Factors by the length of a leg"),
        Listing(["From", "Factor"], hours, "Factors by time of day"),
        Listing(["From", "To", *ends], legs, f"Legs with a range of their own, in {unit}"),
        Listing(["Customer", *ends], services, f"Service times, in {unit}"),
        Listing(["Cause", "Count", "Rows"], skipped, "Set aside"),
    ]


def _range(corners: Corners) -> list[Cell]:
    return [number(corners[n]) for n in (0, 2, 3)]


def learnt_keys(result: Learning, *, as_json: bool) -> str:
    """The keys of an instance that state what was learnt, for a cycle that starts at midnight."""
    data = result.model_dump(mode="json", include={"by_length", "legs"})
    data["by_time"] = [{"from": time, "factor": factor} for time, factor in result.by_time.items()]
    services = result.model_dump(mode="json", include={"services"})["services"]
    keys = {
        "time_unit": result.time_unit,
        "cycle_start": result.by_time and "00:00",
        "customers": [{"id": name, "service": time} for name, time in services.items()],
        "travel": {key: data[key] for key in ("by_length", "by_time", "legs") if data[key]},
        "chance": result.chance.model_dump(mode="json", exclude_defaults=True),
    }
    keys = {key: value for key, value in keys.items() if value}
    if as_json:
        return json.dumps(keys, indent=1, ensure_ascii=False) + "\n"
    heading = "# These are keys of an instance. `milkrun learn --into INSTANCE` puts them in for you.\n"
    body: str = yaml.safe_dump(keys, sort_keys=False, default_flow_style=None, allow_unicode=True, width=110)
    return heading + body
