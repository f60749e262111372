"""A plan's schedule in the terminal: a row for each stop and break, with what is known or wrong there."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence

from rich.text import Text

from milkrun_core.model.clock import Clock, figure
from milkrun_core.model.mission import RiskKind
from milkrun_core.report.terminal import text
from milkrun_core.report.view.model import RouteView, StopView, TakenBreak
from milkrun_core.report.view.words import amount, moment, spread, title

_STATES = {"presumed": "presumed", "reported": "done"}
_ALARMS: dict[RiskKind, str] = {
    **dict.fromkeys(("window", "due", "break", "shift", "max_duration", "max_driving"), "LATE"),
    "promise": "PROMISE",
    "stranded": "STRANDED",
    "overdue": "OVERDUE",
}


def schedule_rows(
    route: RouteView, clock: Clock, marked: Collection[str], whole: bool
) -> Iterator[list[object]]:
    """Yield the stop, its window, three times, the time to spare and the goods aboard.

    Unless the route is wanted `whole`, only what is `marked` or in trouble has a row.
    """
    for step in route.steps():
        if isinstance(step, StopView):
            if whole or step.id in marked or in_trouble(step):
                yield _stop(step, clock, step.id in marked)
        elif whole or step.late:
            window = "-".join(map(clock.show, step.window))
            times = [*spread(clock, step.start), text("LATE" * step.late, "red")]
            yield [f"break, {clock.span(step.duration)}", window, *times]
    if route.broken_down or not (whole or route.risks):
        return
    due = "" if route.due is None else f"due {clock.show(route.due)}"
    if route.returned is not None:
        yield ["return", due, "", moment(clock, route.returned, math.floor), "", alarm(route.risks) or "back"]
    elif due or route.risks:
        yield ["return", due, *spread(clock, route.back), alarm(route.risks)]


def in_trouble(step: StopView | TakenBreak) -> bool:
    """Say whether a stop or a break must be shown, however much is left out."""
    if isinstance(step, TakenBreak):
        return step.late
    return step.late or bool(step.risks) or step.state == "failed"


def alarm(risks: Sequence[RiskKind]) -> Text:
    """Return a word in capitals for each of the risks."""
    return text(" ".join(dict.fromkeys(_ALARMS[kind] for kind in risks if kind in _ALARMS)), "red")


def _stop(stop: StopView, clock: Clock, marked: bool) -> list[object]:
    name, passes = title(stop) + "*" * marked, stop.passing and stop.state != "failed"
    if any(stop.pickup or ()):
        changes = {"-": stop.quantity or (), "+": stop.pickup or ()}
        name += "".join(f" {sign}{amount(load)}" for sign, load in changes.items() if any(load))
    elif stop.site and stop.site.name and not passes:  # There is room for the goods or the name.
        name += f" {stop.site.name}"
    window = "-".join(map(clock.show, stop.window or ()))
    if passes:
        window = "passes by"
    elif stop.reload and stop.due is not None:
        window = f"due {clock.show(stop.due)}"
    times = spread(clock, stop.start, stop.window)
    if stop.reported is not None:
        times = ["", moment(clock, stop.reported, math.floor), ""]
    return [name, window, *times, _standing(stop), amount(stop.aboard)]


def _standing(stop: StopView) -> Text:
    """Return a stop's time to spare, or what is known of it or wrong with it."""
    spare = "" if stop.buffer is None else figure(stop.buffer)
    if stop.state == "failed":
        return text("FAILED", "red")
    words = [] if stop.state == "open" else [_STATES[stop.state]]
    if stop.late:
        words.append(f"grace {spare}" if stop.within_grace else f"LATE {spare}")
    words += alarm([kind for kind in stop.risks if not (kind == "window" and stop.late)]).plain.split()
    if stop.risks or (stop.late and not stop.within_grace):
        return text(" ".join(words), "red")
    return text(" ".join(words) or spare, "yellow" if stop.late else "")
