"""Reasons that lie in windows and shifts."""

from __future__ import annotations

import numpy as np

from milkrun_core.engine.problem import Ints
from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.cycle.reasons.bounds import Obstacle
from milkrun_core.planning.route.schedule import Kind, exceeds


def too_short(parts: Parts, stop: int) -> str | None:
    """Why a stop's service fits none of its windows, if it does not."""
    terms, span = parts.terms[stop], parts.frozen.setup.clock.span
    if not all(exceeds(first, last) for first, last in terms.spans):
        return None
    widest = max(close - opening for opening, close in terms.windows)
    words = f"its service takes up to {span(_within(parts, stop))}; the window lasts only {span(widest)}"
    return _at_which_end(parts, stop, words)


def missed(parts: Parts, stop: int, obstacle: Obstacle, estimated: bool) -> str:
    """Why each window fails, given the earliest arrival and the latest start that is back in time.

    The times are `estimated` where they leave out a rule that can delay a vehicle, and so are only bounds.
    """
    terms, clock, moment = parts.terms[stop], parts.frozen.setup.clock, parts.network.scales.moment
    arrive, latest, end = map(moment, (obstacle.figure, obstacle.limit, int(parts.network.deadline.max())))
    vehicle, show, several = parts.commitments[obstacle.vehicle].vehicle, clock.show, len(terms.windows) > 1
    gone, reasons = [], []
    for (opens, close), (_, last) in zip(terms.windows, terms.spans, strict=True):
        which = f"the window from {show(opens)} to {show(close)}" if several else "the window"
        if exceeds(arrive, opens) and exceeds(arrive, last):
            gone.append(close)
        elif exceeds(opens, last):
            reasons.append(f"{which} is too short for a service of up to {clock.span(_within(parts, stop))}")
        elif exceeds(opens, end):
            when = "" if several else f" at {show(opens)},"
            reasons.append(f"{which} opens{when} after the last shift ends at {show(end)}")
        else:
            within = f" in {which}" if several else ""
            start = f"the earliest sure start{within} is {show(max(arrive, opens))}"
            limit = f"only a start by {show(latest)} is" if latest >= 0 else "no start is"
            reasons.append(f"{start} by {vehicle}; {limit} back by the end of the shift")
            break
    words = "; ".join([_arrival(parts, stop, arrive, vehicle, max(gone)), *reasons] if gone else reasons)
    return _at_which_end(parts, stop, f"even if nothing held it up, {words}" if estimated else words)


def no_gap(parts: Parts, stop: int, vehicles: Ints, arrive: Ints, latest: Ints) -> str:
    """Why a stop fits none of the gaps that have room for it, given each gap's vehicle and times in ticks."""
    scales, clock = parts.network.scales, parts.frozen.setup.clock
    if (arrive > latest).all():
        best = int((arrive - latest).argmin())
        if arrive[best] - latest[best] > parts.network.deadline.max() and parts.network.missing is not None:
            return "no connection joins it to the routes of the other orders"
        name, late = parts.commitments[vehicles[best]].vehicle, (arrive[best] - latest[best]) / scales.time
        return f"at best it makes another stop or the return of {name} late by {clock.span(late)}"
    gaps = np.flatnonzero(arrive <= latest)
    firsts, lasts = (scales.origin + times[gaps] / scales.time for times in (arrive, latest))
    long_enough = [not exceeds(*span) for span in parts.terms[stop].spans]
    windows = np.array(parts.terms[stop].windows)[long_enough]
    after = firsts[:, None] - np.array(parts.terms[stop].spans)[long_enough, 1]
    misses = np.maximum(after, windows[:, 0] - lasts[:, None])
    gap, window = divmod(int(misses.argmin()), len(windows))
    name, lead = parts.commitments[vehicles[gaps[gap]]].vehicle, "with the other orders on time"
    if misses[gap, window] <= 0:
        return f"{lead}, {name} would have no time to spare, and times are rounded towards safety"
    if after[gap, window] > 0:
        return f"{lead}, {_arrival(parts, stop, firsts[gap], name, windows[window, 1])}"
    opens = clock.show(windows[window, 0])
    return f"{lead}, {name} must begin by {clock.show(lasts[gap])}; the window opens at {opens}"


def _arrival(parts: Parts, stop: int, arrive: float, vehicle: str, close: float) -> str:
    clock, within, grace = parts.frozen.setup.clock, _within(parts, stop), parts.terms[stop].grace
    words = f"the earliest sure arrival is {clock.show(arrive)} by {vehicle}"
    words += f", so service ends at {clock.show(arrive + within)}" if within else ""
    limit = "the cycle ends" if parts.lots[stop].call.source else "the window closes"
    words += f"; {limit} at {clock.show(close)}"
    return f"{words}, with a grace of {clock.span(grace)}" if grace else words


def _within(parts: Parts, stop: int) -> float:
    terms = parts.terms[stop]
    return max(close for _, close in terms.windows) - terms.late_after


def _at_which_end(parts: Parts, stop: int, words: str) -> str:
    call = parts.lots[stop].call
    if call.source:
        return f"where its goods are fetched from {call.source}, {words}"
    return f"where it is put down, {words}" if call.kind is Kind.DROP else words
