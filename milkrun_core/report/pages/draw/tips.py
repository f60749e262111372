"""Times in words: what pointing at a stop says."""

from __future__ import annotations

from milkrun_core.model.clock import Clock, figure
from milkrun_core.model.mission import Stop
from milkrun_core.model.values import Corners
from milkrun_core.report.pages.draw.lane import Lane
from milkrun_core.report.view.model import TakenBreak
from milkrun_core.report.view.words import goods, state_words, title


def between(first: float, last: float, clock: Clock) -> str:
    """Return two times, or one if they read the same."""
    return " to ".join(dict.fromkeys([clock.show(first), clock.show(last)]))


def fuzzy(time: Corners, clock: Clock) -> str:
    """Return earliest to latest, and the typical time if it says more."""
    support, core = between(time[0], time[3], clock), between(time[1], time[2], clock)
    return support if core == support else f"{support}, typically {core}"


def brief(duration: float, clock: Clock) -> str:
    """Return a length of time that is short enough for a margin."""
    if abs(duration) >= 1e6:
        return f"{duration:.1e} {clock.unit}"
    return clock.span(int(duration) if abs(duration) >= 100 else duration)


def _buffer(buffer: float | None, late: bool, clock: Clock) -> list[str]:
    if buffer is None:
        return ["Late"] if late else []
    return [f"Late by {clock.span(-buffer)}" if late and buffer < 0 else f"Buffer {clock.span(buffer)}"]


def stop_tip(stop: Stop, vehicle: str, name: str | None, clock: Clock) -> str:
    """Return a stop's window, times, load and buffer, a line each."""
    lines = [f"{title(stop)}{f' ({name})' if name else ''} on {vehicle}"]
    state = state_words(stop, clock)
    if state:
        lines.append(state[0].upper() + state[1:])
    if stop.reported is not None:
        return "\n".join(lines + _buffer(None, stop.late, clock))
    if stop.passing:
        lines.append("Passes without serving")
    if stop.window:
        lines.append(f"Window {between(*stop.window, clock)}")
    lines.append(f"Arrives {fuzzy(stop.arrive, clock)}")
    if stop.start != stop.arrive and not stop.passing:
        lines.append(f"Starts {fuzzy(stop.start, clock)}")
    lines.append(f"Leaves {fuzzy(stop.leave, clock)}")
    if handled := goods(stop):
        lines.append(handled.capitalize())
    return "\n".join(lines + _buffer(stop.buffer, stop.late, clock))


def pause_tip(pause: TakenBreak, vehicle: str, clock: Clock) -> str:
    """Return a break's length, window and start, a line each."""
    about = f"A break of {clock.span(pause.duration)} on {vehicle}"
    return f"{about}\nWindow {between(*pause.window, clock)}\nStarts {fuzzy(pause.start, clock)}"


def return_tip(lane: Lane, clock: Clock) -> str:
    """Return a vehicle's departure, return and layover."""
    lines = [lane.vehicle, f"Departs {fuzzy(lane.depart, clock)}"]
    if lane.broken_down:
        return "\n".join([*lines, "Broken down: it does not return in this cycle"])
    if lane.returned is not None:
        return "\n".join([*lines, f"Reported back at {clock.show(lane.returned)}"])
    layover = " to ".join(dict.fromkeys(map(figure, lane.layover[::3])))
    lines += [
        f"{'Ends' if lane.open else 'Returns'} {fuzzy(lane.back, clock)}",
        f"Layover {layover} {clock.unit}",
    ]
    return "\n".join(lines + _buffer(lane.buffer, lane.late, clock))
