"""A mission in the terminal: the answer, the plan, the decisions, and the schedule in force."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from rich.console import RenderableType
from rich.padding import Padding
from rich.text import Text

from milkrun_core.model.clock import SECONDS, Clock, figure
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission, Outcome, Plan, Route, Stop
from milkrun_core.model.values import Corners
from milkrun_core.planning.history import Snapshot
from milkrun_core.report.summary import answer, certainty, event_phrase, some, when
from milkrun_core.report.terminal import count, table, text

T = TypeVar("T")

MOST_ROUTES, MOST_NAMES, MOST_STOPS, MOST_DECISIONS, MOST_UNSERVED = 10, 8, 25, 8, 8
COLOURS = {Outcome.ABSORBED: "green", Outcome.REROUTED: "green", Outcome.DEFERRED: "yellow"}


class MissionText:
    """Lays a mission out. Unless `full`, a large one is abridged, and says how to see the rest."""

    def __init__(self, mission: Mission, shots: Sequence[Snapshot], *, full: bool) -> None:
        self._mission, self._shots, self._full = mission, shots, full
        self._instance: Instance = mission.instance
        self._clock: Clock = mission.instance.clock
        self._abridged = False

    def blocks(self, since: int | None = None) -> Iterator[RenderableType]:
        """What to print: everything, or only the decisions after the first `since`."""
        last, plan = self._shots[-1], self._mission.plan
        events = f", after {count(len(self._shots) - 1, 'event')}" if last.decision else ""
        yield text(f"{self._instance.name}{events}: {answer(last.current, self._clock)}", "bold")
        if _outline(last.steady.plan) != _outline(last.current.plan):
            yield text(f"From the next cycle: {answer(last.steady, self._clock)}")
        if since is None and plan.routes:
            yield text(f"\n{_origin(plan)}", "bold")
            yield from self._routes(plan.routes)
        shots = list(enumerate(self._shots))[1 + (since or 0) :]
        if len(shots) > MOST_DECISIONS and not self._full:
            outcomes = [decision.outcome for decision in self._mission.decisions[since or 0 :]]
            tally = ", ".join(f"{outcomes.count(one)} {one}" for one in Outcome if one in outcomes)
            yield text(f"\n{count(len(shots), 'decision')}: {tally}. The last {MOST_DECISIONS}:")
        for number, shot in self._first(shots[::-1], MOST_DECISIONS)[::-1]:
            yield from self._decision(number, shot)
        yield from self._schedule(last)
        yield from self._unserved(last.current.plan)
        if self._abridged:
            yield text("\nAbridged. Add --full for everything, or --report FILE.html for a picture.", "dim")

    def _first(self, items: Sequence[T], most: int) -> Sequence[T]:
        if self._full or len(items) <= most:
            return items
        self._abridged = True
        return items[:most]

    def _routes(self, routes: Sequence[Route]) -> Iterator[RenderableType]:
        shown = self._first(routes, MOST_ROUTES)
        rows = (
            [
                route.vehicle,
                self._names(route),
                _moment(self._clock, route.depart, math.floor) if route.stops else "",
                _back(route, self._clock),
                f"{route.cost:.2f}" if route.cost is not None else "",
            ]
            for route in shown
        )
        yield table(["Vehicle", "Stops", self._timed("Leaves"), "Back", "Cost"], rows, right=(2, 3, 4))
        if len(shown) < len(routes):
            yield text(f"... and {count(len(routes) - len(shown), 'more route')}")

    def _names(self, route: Route) -> str:
        names = [f"({stop.id})" if stop.passing else stop.id for stop in route.stops]
        return some(names, len(self._first(names, MOST_NAMES))) or ("none" if route.broken_down else "idle")

    def _decision(self, number: int, shot: Snapshot) -> Iterator[RenderableType]:
        decision = shot.decision
        assert decision is not None
        moment = when(decision, self._instance)
        yield text(f"\nEvent {number}, {moment}: {event_phrase(decision, self._clock)}", "bold")
        sure = ", ".join(filter(None, [certainty(decision), _took(decision.seconds)]))
        change = decision.current.cost - shot.before.plan.cost
        line = Text.assemble(
            (decision.outcome.capitalize(), COLOURS.get(decision.outcome, "red")), f" ({sure}). "
        )
        line.append(
            f"Cost {decision.current.cost:.2f}" + (f" ({change:+.2f})." if abs(change) >= 0.005 else ".")
        )
        if decision.moved:
            line.append(text(f" Moved: {some(list(decision.moved), MOST_NAMES)}."))
        yield line
        if decision.reason:
            yield text(
                f"Why: {decision.reason}."
                if decision.outcome != Outcome.ABSORBED
                else f"But {decision.reason}."
            )
        if decision.outcome in (Outcome.REROUTED, Outcome.DEGRADED) and decision.current.routes:
            yield from (
                Padding(block, (0, 0, 0, 2), expand=False) for block in self._routes(decision.current.routes)
            )

    def _schedule(self, last: Snapshot) -> Iterator[RenderableType]:
        routes = last.current.plan.routes
        stops = [stop for route in routes for stop in route.stops]
        if not stops or len(self._first(stops, MOST_STOPS)) < len(stops):
            return
        title = f"Schedule of cycle {last.cycle}" if last.decision else "Schedule"
        yield text(f"\n{title}: when service starts, in {self._mission.arithmetic} arithmetic", "bold")
        rows = [
            [route.vehicle if not index else "", *self._stop(stop, last)]
            for route in routes
            for index, stop in enumerate(route.stops)
        ]
        headers = [
            "Vehicle",
            "Stop",
            self._timed("Window"),
            "Earliest",
            "Typical",
            "Latest",
            f"Spare ({self._clock.unit})",
        ]
        yield table(headers, rows, right=(3, 4, 5, 6))

    def _stop(self, stop: Stop, last: Snapshot) -> list[object]:
        customer, show = last.current.customers.get(stop.id), self._clock.show
        name = f"{stop.id} {customer.name}" if customer and customer.name else stop.id
        window = "-".join(map(show, stop.window)) if stop.window else "passes by"
        spare = "" if stop.buffer is None else figure(stop.buffer)
        exact = any(show(end).count(":") > 1 for end in stop.window or ())
        times = _spread(self._clock, stop.start, 1 if exact else 60)
        return [name, window, *times, text(f"LATE {spare}", "red") if stop.late else spare]

    def _unserved(self, plan: Plan) -> Iterator[RenderableType]:
        if plan.unserved:
            yield text(f"\nUnserved: {len(plan.unserved):,}", "bold")
            rows = ([entry.id, entry.reason] for entry in self._first(plan.unserved, MOST_UNSERVED))
            yield table(["Customer", "Why"], rows)

    def _timed(self, header: str) -> str:
        return header if self._clock.start is not None else f"{header} ({self._clock.unit})"


def _moment(clock: Clock, time: float, whole: Callable[[float], float], step: int = 60) -> str:
    """On the clock, to `step` seconds."""
    if clock.start is None:
        return clock.show(time)
    steps = SECONDS[clock.unit] / step
    return clock.show(whole(round(time * steps, 6)) / steps)


def _spread(clock: Clock, time: Corners, step: int = 60) -> list[str]:
    """The earliest, typical and latest moment, rounded outwards."""
    typical = (time[1] + time[2]) / 2
    pairs = (time[0], math.floor), (typical, round), (time[3], math.ceil)
    return [_moment(clock, moment, whole, step) for moment, whole in pairs]


def _back(route: Route, clock: Clock) -> Text:
    if route.broken_down:
        return text("broken down", "red")
    span = "-".join(dict.fromkeys(_spread(clock, route.back)[::2])) if route.stops else ""
    return text(f"LATE {span}", "red") if route.late else text(span)


def _outline(plan: Plan) -> object:
    routes = [(route.vehicle, [stop.id for stop in route.stops]) for route in plan.routes]
    return routes, round(plan.cost, 2), {entry.id for entry in plan.unserved}


def _took(seconds: float) -> str:
    return f"{max(1, round(seconds * 1000))} ms" if seconds < 0.995 else f"{seconds:.1f} s"


def _origin(plan: Plan) -> str:
    if plan.solver == "given":
        return f"Plan: the given routes, cost {plan.cost:.2f}"
    sure = "proved best" if plan.status == "optimal" else "best found"
    floor = f", none below {plan.bound:.2f}" if plan.bound and plan.status != "optimal" else ""
    return f"Plan: cost {plan.cost:.2f} ({sure}{floor}; {plan.solver}, {_took(plan.seconds)})"
