"""Times, loads, stops and risks in words, the same wherever they are shown."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

from milkrun_core.model.clock import DAY, SECONDS, Clock, figure
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Risk, RiskKind, Route, Stop
from milkrun_core.model.values import Corners

_MARKS: dict[RiskKind, str] = {
    "window": "may be late",
    "due": "goods may be in late",
    "break": "break may be late",
    "shift": "may be late",
    "max_duration": "out for too long",
    "max_driving": "driving for too long",
    "promise": "promise broken",
    "stranded": "goods stranded",
    "overdue": "overdue",
}
"""A stop's state already says that it has failed, and a lost order has no stop."""


class WallClock(Clock):
    """Shows times as drivers and dispatchers say them, without a file's `+1d`."""

    @classmethod
    def of(cls, clock: Clock) -> WallClock:
        """Return the wall clock of an instance's clock."""
        return cls(**vars(clock))

    def show(self, time: float) -> str:
        """Return a time of day. Its day is named only where the cycle could mean another by it."""
        if self.start is None:
            return super().show(time)
        unit = SECONDS[self.unit]
        days, seconds = divmod(round(self.start + time * unit), DAY)
        face = Clock("s", 0).show(seconds)
        if days <= 0 or max(time, self.period) * unit <= DAY:
            return face
        return f"{face} next day" if days == 1 else f"{face} on day {days + 1}"


def title(stop: Stop) -> str:
    """Return a stop's id, with a word that tells a reload, a drop or a fetch from a service."""
    if stop.reload:
        return f"reload {stop.id}"
    if stop.drop:
        return f"drop {stop.id}"
    return f"fetch {stop.id}" if stop.fetch_from else stop.id


def moment(clock: Clock, time: float, whole: Callable[[float], float] = round, step: int = 60) -> str:
    """Show a time. A clock time is rounded by `whole` to `step` seconds."""
    if clock.start is None:
        return clock.show(time)
    unit = SECONDS[clock.unit]
    steps = whole(round((clock.start + time * unit) / step, 6))
    return clock.show((steps * step - clock.start) / unit)


def spread(clock: Clock, time: Corners, window: Iterable[float] | None = None) -> list[str]:
    """Return the earliest, typical and latest moment, rounded outwards, and as finely as the window is."""
    step = 1 if any(clock.show(end).count(":") > 1 for end in window or ()) else 60
    pairs = (time[0], math.floor), ((time[1] + time[2]) / 2, round), (time[3], math.ceil)
    return [moment(clock, each, whole, step) for each, whole in pairs]


def span(clock: Clock, time: Corners) -> str:
    """Return the range from the earliest to the latest moment, rounded outwards."""
    ends = moment(clock, min(time), math.floor), moment(clock, max(time), math.ceil)
    return "\N{EN DASH}".join(dict.fromkeys(ends))


def hours(clock: Clock, windows: Iterable[tuple[float, float]]) -> str:
    """Return some windows. One that is the whole period is left out."""
    narrow = (window for window in windows if window[0] > 0 or window[1] < clock.period)
    return " and ".join(" to ".join(map(clock.show, window)) for window in narrow)


def lapse(clock: Clock, duration: float) -> str:
    """Say how long something is. Where there is a clock, that is in minutes, rounded up."""
    if clock.start is None:
        return clock.span(abs(duration))
    hours, minutes = divmod(math.ceil(round(abs(duration) * SECONDS[clock.unit] / 60, 6)), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"


def amount(load: Sequence[float]) -> str:
    """Write a load, with a stroke between its dimensions."""
    return "/".join(map(figure, load))


def goods(stop: Stop) -> str:
    """Say what a stop does with goods, as in `delivers 5, collects 3`."""
    verbs = {
        "puts down" if stop.drop else "delivers": stop.quantity,
        "collects": stop.pickup,
        "loads": stop.load,
    }
    return ", ".join(f"{verb} {amount(load)}" for verb, load in verbs.items() if load and any(load))


def served(route: Route | None) -> list[str]:
    """Return the ids of the stops at which a route serves someone."""
    return [stop.id for stop in route.stops if not (stop.passing or stop.reload)] if route else []


def only_delivers(routes: Sequence[Route]) -> bool:
    """Say whether the routes neither collect nor reload, so that their loads need no showing."""
    return not any(stop.reload or any(stop.pickup or ()) for route in routes for stop in route.stops)


def length_name(instance: Instance) -> str:
    """Return the heading for lengths: their unit, where it is known."""
    return instance.lengths_in or "Length"


def state_words(stop: Stop, clock: Clock) -> str:
    """Say what is known of a stop. Of most open ones there is nothing to say."""
    if stop.state == "open" and stop.arrived is not None:
        return f"there since {moment(clock, stop.arrived, math.floor)}"
    if stop.reported is None:
        return "presumed done" if stop.presumed else ""
    left = moment(clock, stop.reported, math.floor)
    if stop.passing and stop.failed is None:
        return f"left {left}, with no order to serve"
    return f"done {left}" if stop.failed is None else f"not delivered {left}: {stop.failed}"


def risk_marks(kinds: Iterable[RiskKind], *, over: bool = False) -> list[str]:
    """Return a few words for each risk, to write beside its stop. `over` says that the stop is reported."""
    marks = dict.fromkeys(_MARKS[kind] for kind in kinds if kind in _MARKS)
    return [mark.replace("may be ", "") if over else mark for mark in marks]


def risk_words(risk: Risk, clock: Clock, name: str | None = None) -> str:
    """Return a risk as a sentence. `name` stands for the customer's id."""
    who, van = name or risk.customer, risk.vehicle
    by, limit = lapse(clock, risk.by or 0), moment(clock, risk.limit or 0)
    why = f": {risk.reason.rstrip('.')}" if risk.reason else ""
    match risk.kind:
        case "window":
            return f"{who} can be {by} late on {van}: its window closes at {limit}."
        case "due":
            return f"The goods from {who} can reach the depot {by} late on {van}: they are due at {limit}."
        case "break":
            return f"The break of {van} can begin {by} late: it must begin by {limit}."
        case "shift":
            return f"{van} can be back {by} late: its shift ends at {limit}."
        case "max_duration":
            return f"{van} can be out for {by} more than the {lapse(clock, risk.limit or 0)} allowed."
        case "max_driving":
            return f"{van} can drive for {by} more than the {lapse(clock, risk.limit or 0)} allowed."
        case "promise" if risk.by is None:
            return f"The promise to {who} is not kept{why}."
        case "promise" if risk.by is not None and risk.by < 0:
            return f"{who} was promised {limit} at the earliest, and {van} comes {by} sooner."
        case "promise":
            return f"{who} was promised {limit} at the latest, and {van} comes {by} later."
        case "lost":
            return f"{who} is no longer served{why}."
        case "failed":
            return f"{who} was not delivered{f' by {van}' if van else ''}{why}."
        case "stranded":
            return f"The goods of {who} are stranded on {van}{why}."
        case "overdue":
            expected = f"have left {who} at" if who else "have been at the depot by"
            return f"{van} is overdue: it should {expected} {limit}, and has not reported that."
