"""The two questions put to solvers: serve as much as can be, or serve one more without losing any."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from milkrun_core.engine.insertion import insert, slots_for
from milkrun_core.engine.problem import Feature, Flags, Routes
from milkrun_core.engine.verifier import verify
from milkrun_core.planning.cycle.compile.problem import Compiled, compile_day
from milkrun_core.planning.cycle.compile.subproblem import Subproblem
from milkrun_core.planning.cycle.first_routes import MANY_STOPS, first_routes, served_by
from milkrun_core.planning.cycle.nearby import narrowed
from milkrun_core.planning.cycle.reasons.explainer import NOT_FOUND, Explainer
from milkrun_core.planning.cycle.search import Search
from milkrun_core.planning.cycle.unfold import unfold
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import open_calls
from milkrun_core.planning.route.rules import breaches
from milkrun_core.planning.route.rules.dedicated import misplaced_goods
from milkrun_core.planning.route.schedule import Call, Schedules
from milkrun_core.plugin.solver import Solution, Status

BY_INSERTION = "insertion"
"""Named as the solver of routes that the core made because the solver found none as good in time."""
LEFT_OUT = f"{NOT_FOUND}: it fits, but the solver left it out"
"""The reason where the solver is `unaided`, so that the core may not put the order in."""
SECONDS_TO_PLACE = 2e-4
"""For each stop that the first routes lack. A solver places them much faster than the core would after it."""


@dataclass(frozen=True)
class Solved:
    """A day's routes and where they came from. `bound` is a floor on their cost."""

    day: Day
    solver: str
    optimal: bool = False
    bound: float | None = None


@dataclass(frozen=True)
class Refusal:
    """Why a request is not met, and whether it is proved that it cannot be."""

    reason: str
    proved: bool = True


def base_calls(frozen: FrozenDay, base: Schedules) -> dict[str, list[Call]]:
    """What each vehicle still does in `base`."""
    return {name: open_calls(frozen.commitments[name], schedule) for name, schedule in base.items()}


def serve_most(
    frozen: FrozenDay,
    base: Schedules,
    search: Search,
    penalty: float,
    calls: Mapping[str, Sequence[Call]] | None = None,
) -> Solved:
    """The most priority, then the least cost; accepted orders come before any that were left out already."""
    compiled = compile_day(frozen, base_calls(frozen, base) if calls is None else calls, penalty)
    accepted = compiled.stops_of(frozen.day.served)
    prize = compiled.problem.prize
    prize = np.where(accepted, prize * (1 + prize[~accepted].sum()), prize)
    problem = replace(compiled.problem, prize=prize)
    routes = first_routes(problem, search.until(0.3), None if frozen.day.schedules else search.exhausted)
    started = any(problem.initial or ()) or problem.out.any() or bool(frozen.day.schedules)
    initial = routes if search.aided else problem.initial
    compiled = replace(compiled, problem=replace(problem, initial=initial if started else None))
    explainer = Explainer(compiled)
    served = served_by(problem, routes)
    hopeful = ~compiled.stops_of(explainer.hopeless(np.flatnonzero(~served)))
    waiting = np.count_nonzero(hopeful & ~served)
    if search.aided and waiting > MANY_STOPS:
        search = search.part(search.share, insertion_only=search.insertion_only)
        search.least = SECONDS_TO_PLACE * waiting
    sure = bool(served[accepted & hopeful].all())
    all_or_nothing = sure or Feature.OPTIONAL_STOPS not in search.settings.solver.supports
    solution = _ask(compiled, search, hopeful, accepted & all_or_nothing, routes)
    if solution.routes is None and all_or_nothing and not sure and not search.settings.monitor.stop.is_set():
        message = (
            "found no routes that serve everyone, and does not support optional-stops. Try --solver auto"
        )
        status = Status.UNSUPPORTED if solution.status == Status.INFEASIBLE else solution.status
        raise search.failure(status, message)
    if solution.routes is None and not search.aided:
        raise search.failure(Status.TIMED_OUT, "found no routes in the time given")
    if solution.routes is None and verify(problem, routes).violations:
        routes = [list(route) for route in problem.initial or routes]
    solved = _conclude(explainer, search, solution, routes, base)
    if frozen.day.schedules and (fault := _fault(compiled, solved.day, base)):
        unrouted = np.flatnonzero(~served_by(problem, problem.initial or [])).tolist()
        left_out = {compiled.parts.lots[stop].id: f"no way was found: {fault}" for stop in unrouted}
        return Solved(replace(frozen.day, schedules=base, unserved=left_out), BY_INSERTION)
    return solved


def serve_also(
    frozen: FrozenDay, base: Schedules, who: str | None, search: Search, penalty: float
) -> Solved | Refusal:
    """Serve `who` and every accepted order at the least cost, and of the others as many as fit."""
    if who is not None and (near := narrowed(frozen, who, search.limit)):
        solved = _serve_also(near, base, who, search, penalty)
        if isinstance(solved, Solved):
            far = {one: why for one, why in frozen.day.unserved.items() if one not in near.day.book}
            day = replace(frozen.day, schedules=solved.day.schedules, unserved={**far, **solved.day.unserved})
            return Solved(day, solved.solver)
    return _serve_also(frozen, base, who, search, penalty)


def _serve_also(
    frozen: FrozenDay, base: Schedules, who: str | None, search: Search, penalty: float
) -> Solved | Refusal:
    compiled = compile_day(frozen, base_calls(frozen, base), penalty)
    problem, explainer = compiled.problem, Explainer(compiled)
    assert problem.initial is not None
    required = compiled.stops_of(frozen.day.served)
    missing = np.flatnonzero(~served_by(problem, problem.initial))
    if who is not None and (reason := explainer.obstacle(who) or explainer.shortfall(who, required)):
        return Refusal(reason, proved=not frozen.day.roads.closures or compiled.parts.orders.exact)
    hopeful = required | ~compiled.stops_of(explainer.hopeless(missing[~required[missing]]))
    missing = missing[hopeful[missing]]
    routes: Routes = insert(problem, problem.initial, missing[required[missing]])
    if served_by(problem, routes)[required].all():
        optional = missing[~required[missing]]
        routes = insert(
            problem, routes, optional[np.argsort(-problem.prize[optional], kind="stable")], search.until(0.5)
        )
    if who is None and not len(missing):
        return Refusal("nobody who is left out can be served")
    started = replace(compiled, problem=replace(problem, initial=routes)) if search.aided else compiled
    solution = _ask(started, search, hopeful, required, routes)
    proved = solution.status == Status.INFEASIBLE and compiled.parts.orders.exact

    def stands_in(candidate: Routes) -> bool:
        return search.aided and not verify(replace(problem, required=required), candidate).violations

    if solution.routes is None and not stands_in(routes):
        found = explainer.conflict(who, problem.initial, proved) if who else "no routes were found"
        if isinstance(found, str):
            return Refusal(found, proved)
        if not stands_in(found):
            return Refusal(NOT_FOUND if search.aided else LEFT_OUT, proved=False)
        routes = found
    solved = _conclude(explainer, search, solution, routes, base)
    fault = _fault(compiled, solved.day, base)
    return solved if fault is None else Refusal(fault, proved=False)


def gaps(frozen: FrozenDay, base: Schedules, who: str) -> list[tuple[float, float]]:
    """The earliest and the latest start of service in each gap of `base` that has room for a customer."""
    compiled = compile_day(frozen, base_calls(frozen, base))
    if not compiled.problem.vehicles:
        return []
    stop, moment = int(compiled.stops_of({who}).argmax()), compiled.parts.network.scales.moment
    _, _, arrive, latest, _ = slots_for(compiled.problem, compiled.problem.initial or []).spans(stop)
    return [
        (moment(first), moment(last)) for first, last in zip(arrive, latest, strict=True) if first <= last
    ]


def _fault(compiled: Compiled, day: Day, base: Schedules) -> str | None:
    """What is wrong with new routes on the original values, where the problem only comes close to those."""
    frozen = compiled.parts.frozen
    rough = compiled.problem.rules or frozen.day.roads.closures
    changed = (one for name, one in day.schedules.items() if rough and one is not base.get(name))
    found = (
        breach.words for one in changed for breach in breaches(day, frozen.commitments[one.vehicle], one)
    )
    return next(chain(found, misplaced_goods(frozen, day.schedules)), None)


def _ask(compiled: Compiled, search: Search, kept: Flags, required: Flags, routes: Routes) -> Solution:
    """The solver's answer for the `kept` stops, in the numbering of all. `routes` may be a valid answer."""
    problem = compiled.problem
    if not kept.any() or not problem.vehicles:
        return Solution(Status.INFEASIBLE) if (kept & required).any() else Solution(Status.OPTIMAL, routes)
    required = required | (problem.required & kept)
    part = Subproblem(replace(problem, required=required, prize=np.where(required, 0, problem.prize)), kept)
    known = part.inward(routes)
    witness = None if verify(part.problem, known).violations else known
    solution = search.ask(part.problem, witness, compiled.parts.network.scales.cost)
    return solution if solution.routes is None else replace(solution, routes=part.outward(solution.routes))


def _conclude(
    explainer: Explainer, search: Search, solution: Solution, fallback: Routes, base: Schedules
) -> Solved:
    """The day of the solver's routes, or else of `fallback`. An order that turns out to fit is put in."""
    compiled, parts = explainer.compiled, explainer.compiled.parts
    routes = fallback if solution.routes is None else solution.routes
    optimal = solution.status == Status.OPTIMAL and parts.orders.exact
    promised = set(parts.frozen.day.served) if parts.frozen.day.schedules else set()
    reasons: dict[str, str] = {}
    while True:
        before, unserved = routes, dict[str, str]()
        missing = np.flatnonzero(~served_by(compiled.problem, routes))
        by_prize = missing[np.argsort(-compiled.problem.prize[missing], kind="stable")]
        for who in dict.fromkeys(parts.lots[stop].id for stop in by_prize):
            found: str | Routes | None = explainer.obstacle(who)
            if not found and who not in promised and search.exhausted():
                found = reasons.get(who, NOT_FOUND)
            found = found or explainer.conflict(who, routes, optimal)
            if isinstance(found, str) or not search.aided:
                unserved[who] = found if isinstance(found, str) else LEFT_OUT
            else:
                routes, optimal = found, False
        if routes is before:
            break
        reasons = unserved
    unserved = {
        who: _reason(parts.frozen.day, who, unserved[who]) for who in parts.frozen.day.book if who in unserved
    }
    day = replace(parts.frozen.day, schedules=unfold(parts, routes, base), unserved=unserved)
    if routes is not solution.routes:  # The core found or added to them.
        return Solved(day, BY_INSERTION)
    bound = None
    if parts.orders.exact and not parts.frozen.day.schedules and solution.bound is not None:
        bound = min(day.cost, solution.bound / parts.network.scales.cost)
    return Solved(day, search.settings.solver.name, optimal, bound)


def _reason(day: Day, who: str, obstacle: str) -> str:
    """Why an order is left out. A stop that has failed is the first cause."""
    failure = day.failed.get(who)
    if failure is None:
        return obstacle
    return f"{failure.words}. No second try fits: {obstacle}" if failure.retry else failure.words
