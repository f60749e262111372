"""A mission in the terminal: the answer, the plan, the decisions, and the schedule in force."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from typing import TypeVar

from rich.console import RenderableType
from rich.padding import Padding
from rich.text import Text

from milkrun_core.model.clock import Clock
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Decision, Mission, Outcome, Plan, Risk
from milkrun_core.planning.day.history import Outlook, Snapshot, View
from milkrun_core.planning.day.overrule import DISPATCHER
from milkrun_core.report.events import base_ids, event_phrase
from milkrun_core.report.pages.on_time import on_time_section
from milkrun_core.report.printed import printed
from milkrun_core.report.schedule import alarm, in_trouble, schedule_rows
from milkrun_core.report.summary import (
    answer,
    certainty,
    consequences,
    cost_parts,
    newly_unserved,
    notices,
    progress,
    risk_sentence,
    risks_after,
    some,
    stand_in_note,
    subject_of,
    when,
)
from milkrun_core.report.terminal import below_a_gap, count, table, text
from milkrun_core.report.view.build import outlook_of, plan_view
from milkrun_core.report.view.changes import changed_stops
from milkrun_core.report.view.model import RouteView, StopView, TakenBreak
from milkrun_core.report.view.words import (
    length_name,
    moment,
    only_delivers,
    served,
    spread,
    title,
)

T = TypeVar("T")

MOST_ROUTES, MOST_NAMES, MOST_STOPS, MOST_DECISIONS, MOST_UNSERVED = 10, 8, 25, 8, 8
MOST_RISKS = 20
COLOURS = {Outcome.ABSORBED: "green", Outcome.REROUTED: "green", Outcome.DEFERRED: "yellow"}


class MissionText:
    """This lays a mission out. Unless `full` is set, a large one is abridged and says how to see the rest."""

    def __init__(self, mission: Mission, shots: Sequence[Snapshot], *, full: bool) -> None:
        self._mission, self._shots, self._full = mission, shots, full
        self._instance: Instance = mission.instance
        self._clock: Clock = mission.instance.clock
        self._abridged = False

    def blocks(self, since: int | None = None) -> Iterator[RenderableType]:
        """Yield what is to be printed: everything, or only the decisions after the first `since`."""
        last, plan = self._shots[-1], self._mission.plan
        events = f", after {count(len(self._shots) - 1, 'event')}" if last.decision else ""
        yield text(f"{self._instance.name}{events}: {answer(last.current, self._clock, last.risks)}", "bold")
        if so_far := progress(last.current.plan):
            yield text(so_far)
        if since is None:
            yield from printed(on_time_section(self._mission).blocks, full=self._full)
        if _outline(last.steady.plan) != _outline(last.current.plan):
            yield text(f"From the next cycle: {answer(last.steady, self._clock)}")
        if since is None and plan.routes:
            yield below_a_gap(f"{_origin(plan)}", "bold")
            yield from _costs(plan)
            yield from self._routes(self._viewed(outlook_of(self._shots[0])), {})
        shots = list(enumerate(self._shots))[1 + (since or 0) :]
        if since is None and len(self._first(shots, MOST_DECISIONS)) < len(shots):
            outcomes = [decision.outcome for decision in self._mission.decisions]
            tally = ", ".join(f"{outcomes.count(one)} {one}" for one in Outcome if one in outcomes)
            shown = f"Here are the last {MOST_DECISIONS}, and any that lost a customer."
            yield below_a_gap(f"{count(len(shots), 'decision')}: {tally}. {shown}")
            earlier, shots = shots[:-MOST_DECISIONS], shots[-MOST_DECISIONS:]
            shots[:0] = [(n, it) for n, it in earlier if it.before.customers.keys() & newly_unserved(it)]
        for number, shot in shots:
            yield from self._decision(number, shot)
        yield from self._schedule(last)
        yield from self._unserved(last)
        if last.risks:
            yield below_a_gap(f"At risk: {len(last.risks):,}", "bold red")
            yield from self._risks(last.risks)
        if self._abridged:
            yield below_a_gap(
                "Abridged. Add --full for everything, or --report FILE.html for a picture.", "dim"
            )

    def _first(self, items: Sequence[T], most: int) -> Sequence[T]:
        if self._full or len(items) <= most:
            return items
        self._abridged = True
        return items[:most]

    def _viewed(self, outlook: Outlook, only: Collection[str] | None = None) -> Sequence[RouteView]:
        return plan_view(self._instance, outlook, only=only).routes

    def _risks(self, risks: Sequence[Risk]) -> Iterator[RenderableType]:
        shown = self._first(risks, MOST_RISKS)
        for risk in shown:
            yield text(f"- {risk_sentence(risk, self._shots[-1].current, self._clock)}", "red")
        if len(shown) < len(risks):
            yield text(f"... and {len(risks) - len(shown):,} more", "red")

    def _routes(
        self, routes: Sequence[RouteView], marked: Mapping[str, Collection[str]]
    ) -> Iterator[RenderableType]:
        """Lay out the routes. One that has an entry in `marked`, or is at risk, is never left out."""
        vital = {
            route.vehicle
            for route in routes
            if route.vehicle in marked or route.late or route.risks or any(map(in_trouble, route.steps()))
        }
        others = self._first(
            [it.vehicle for it in routes if it.vehicle not in vital], max(0, MOST_ROUTES - len(vital))
        )
        shown = [route for route in routes if route.vehicle in vital or route.vehicle in others]
        headers = ["Vehicle", "Stops", self._timed("Leaves"), "Back", "Cost"]
        rows: list[list[object]] = [
            [
                route.vehicle,
                self._names(route, marked.get(route.vehicle, ())),
                moment(self._clock, route.depart, math.floor) if route.stops else "",
                _back(route, self._clock),
                _fixed(route.cost, 2),
            ]
            for route in shown
        ]
        if not only_delivers(shown) or any(
            it.length and abs(it.length - (it.cost or 0)) > 0.005 for it in shown
        ):
            headers[4:4] = length_name(self._instance), "Hours"
            for row, route in zip(rows, shown, strict=True):
                row[4:4] = _fixed(route.length, 1), _fixed(route.hours, 1)
        yield table(headers, rows, right=range(2, len(headers)))
        if len(shown) < len(routes):
            yield text(f"... and {count(len(routes) - len(shown), 'more route')}")

    def _names(self, route: RouteView, marked: Collection[str]) -> str:
        """List a route's stops. A long one keeps its marked and late stops, with their neighbours."""
        names, vital = [], []
        for n, step in enumerate(route.steps()):
            if isinstance(step, TakenBreak):
                names.append("break")
            else:
                names.append(_listed(step, step.id in marked))
                vital += [n] * (step.id in marked or in_trouble(step))
        if len(self._first(names, MOST_NAMES + 4 * (not only_delivers([route])))) == len(names):
            return ", ".join(names) or ("none" if route.broken_down else "idle")
        if not vital:
            return some(names, MOST_NAMES)
        kept, parts = {0, *(n + step for n in vital for step in (-1, 0, 1))}, []
        for shown, run in groupby(range(len(names)), kept.__contains__):
            some_names = [names[n] for n in run]
            parts += some_names if shown or len(some_names) == 1 else [f"... {len(some_names)} more ..."]
        return ", ".join(parts)

    def _decision(self, number: int, shot: Snapshot) -> Iterator[RenderableType]:
        decision = shot.decision
        assert decision is not None
        heading = f"Event {number}, {when(decision, self._instance)}"
        phrase = event_phrase(decision, self._clock, bases=base_ids(self._instance))
        yield below_a_gap(f"{heading}: {phrase}", "bold")
        if decision.cycle < shot.cycle:
            yield text(f"It is filed in cycle {decision.cycle}, which is over, and changes no later one.")
            return
        solved = decision.outcome in (Outcome.REROUTED, Outcome.DEGRADED)
        solver = decision.current.solver * (solved and decision.current.solver != DISPATCHER)
        about = [certainty(decision), solver, _took(decision.seconds)]
        moved = f" Moved: {', '.join(decision.moved)}." if decision.moved else ""
        risks = risks_after(shot)
        colour = "red" if risks else COLOURS.get(decision.outcome, "red")
        outcome = text(decision.outcome.capitalize(), colour)
        yield Text.assemble(
            outcome, text(f" ({', '.join(filter(None, about))}). {consequences(shot)}{moved}")
        )
        if solved:
            yield from _costs(decision.current)
        refused = decision.outcome in (Outcome.DEFERRED, Outcome.REJECTED) or decision.lasting is False
        if decision.reason and (refused or decision.edition == 1):  # Any other repeats the lines below.
            yield text(f"{'But' if decision.outcome == Outcome.ABSORBED else 'Why:'} {decision.reason}.")
        new = [risk for risk in risks if risk.new]
        yield from self._risks(new)
        if len(new) < len(risks):
            yield text(f"Still at risk from before: {len(risks) - len(new):,}.", "red")
        for notice in filter(None, [*notices(shot), stand_in_note(decision)]):
            yield text(notice, "yellow")
        marked = _marks(decision, shot.before, shot.current)
        others = [route.vehicle for route in decision.current.routes if solved]
        yield from self._changes(marked, outlook_of(shot), others)
        if decision.outcome == Outcome.DEFERRED:
            yield text("From the next cycle:")
            marked = _marks(decision, self._shots[number - 1].steady, shot.steady)
            yield from self._changes(marked, outlook_of(shot, steady=True), ())

    def _changes(
        self, marked: Mapping[str, Collection[str]], outlook: Outlook, others: Sequence[str]
    ) -> Iterator[RenderableType]:
        vehicles = dict.fromkeys([*marked, *others])
        routes = self._viewed(outlook, vehicles)
        blocks = [*self._routes(routes, marked)] if routes else []
        if idle := [name for name in vehicles if name not in {route.vehicle for route in routes}]:
            blocks.append(text(f"No stops are left for {', '.join(idle)}."))
        blocks += [text("* marks the event's own stop, and any that changed.", "dim")] * any(marked.values())
        yield from (Padding(block, (0, 0, 0, 2), expand=False) for block in blocks)

    def _schedule(self, last: Snapshot) -> Iterator[RenderableType]:
        routes = self._viewed(outlook_of(last))
        stops = [stop for route in routes for stop in route.stops]
        marked = _marks(last.decision, last.before, last.current)
        whole = len(self._first(stops, MOST_STOPS)) == len(stops)
        rows = []
        for route in routes:
            own = schedule_rows(route, self._clock, marked.get(route.vehicle, ()), whole)
            rows += [["" if n else route.vehicle, *row] for n, row in enumerate(own)]
        if not rows:
            return
        heading = f"Schedule of cycle {last.cycle}" if last.decision else "Schedule"
        heading += "" if whole else ", for the stops that changed or can be late"
        yield below_a_gap(f"{heading}: when service starts, in {self._mission.arithmetic} arithmetic", "bold")
        headers = ["Vehicle", "Stop", self._timed("Window"), "Earliest", "Typical", "Latest"]
        headers += [f"Spare ({self._clock.unit})"] if only_delivers(routes) else ["Spare", "Aboard"]
        yield table(headers, (row[: len(headers)] for row in rows), right=range(3, len(headers)))
        if not only_delivers(routes):
            yield text(f"- is delivered and + collected. The time to spare is in {self._clock.unit}.", "dim")
        if any(stop.state != "open" for stop in stops):
            yield text(
                "Done and failed stops have their reported times. Presumed ones have no report.", "dim"
            )

    def _unserved(self, last: Snapshot) -> Iterator[RenderableType]:
        if unserved := last.current.plan.unserved:
            new = set(newly_unserved(last))
            yield below_a_gap(f"Unserved: {len(unserved):,}", "bold")
            shown = self._first(
                sorted(unserved, key=lambda it: (it.id not in new, it.skipped)), max(MOST_UNSERVED, len(new))
            )
            yield table(["Customer", "Why"], ([entry.id, entry.reason] for entry in shown))

    def _timed(self, header: str) -> str:
        return header if self._clock.start is not None else f"{header} ({self._clock.unit})"


def _listed(stop: StopView, marked: bool) -> str:
    """Name a stop in the list of its route."""
    if stop.passing and stop.state != "failed":
        return f"({stop.id})"
    return title(stop) + "*" * marked + " [failed]" * (stop.state == "failed")


def _marks(decision: Decision | None, *views: View) -> dict[str, set[str]]:
    """Return the stops to mark, for each vehicle that changes between two views or is in the event."""
    if decision is None:
        return {}
    old, new = ({route.vehicle: served(route) for route in view.plan.routes} for view in views)
    subject, named, marks = subject_of(decision), (decision.event.model_extra or {}).get("vehicle"), {}
    for vehicle in old | new:
        before, after = old.get(vehicle, []), new.get(vehicle, [])
        if before != after or subject in after or vehicle == named:
            marks[vehicle] = changed_stops(before, after) | {name for name in after if name == subject}
    return marks


def _fixed(value: float | None, decimals: int) -> str:
    return "" if value is None else f"{value:.{decimals}f}"


def _costs(plan: Plan) -> Iterator[Text]:
    if parts := cost_parts(plan):
        yield text(f"The cost is {' + '.join(f'{value:.2f} for {name}' for name, value in parts.items())}.")


def _back(route: RouteView, clock: Clock) -> Text:
    if route.broken_down:
        return text("broken down", "red")
    if route.returned is not None:
        return text(f"back {moment(clock, route.returned, math.floor)}", "red" if route.risks else "")
    span = "-".join(dict.fromkeys(spread(clock, route.back)[::2])) if route.stops else ""
    if route.risks:
        return Text.assemble(alarm(route.risks), text(f" {span}", "red"))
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
