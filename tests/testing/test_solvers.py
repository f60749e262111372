"""The solver suite passes a sound solver, and tells each deliberately broken one what to fix."""

import itertools
import threading
from dataclasses import replace
from unittest import SkipTest

import pytest

from milkrun_core.plugin import Feature, Solution, Solver, Status, insert, verify
from milkrun_core.testing import ContractError, check_solver

COUNTER = itertools.count()


def inserted(problem, order=None):
    routes = insert(problem, [[]] * problem.vehicles, range(problem.stops) if order is None else order)
    return (
        Solution(Status.TIMED_OUT)
        if verify(problem, routes).violations
        else Solution(Status.FEASIBLE, routes)
    )


def solver(answer, *features):
    class Trial(Solver):
        """On trial."""

        name = "trial"
        supports = frozenset(features)

        def solve(self, problem, budget):
            return answer(problem, budget)

    return Trial


def one_route(problem, stops):
    return [list(stops), *[[]] * (problem.vehicles - 1)]


def claiming(**changes):
    return lambda p, _: replace(s, **changes) if (s := inserted(p)).routes else s


def restless(problem, _):
    stops = list(range(problem.stops))
    turn = next(COUNTER) % problem.stops
    routes = one_route(problem, stops[turn:] + stops[:turn])
    return inserted(problem) if verify(problem, routes).violations else Solution(Status.FEASIBLE, routes)


def meddling(problem, _):
    for route in problem.initial or []:
        route.clear()
    return inserted(problem)


BROKEN = {
    "raises": (lambda p, b: 1 / 0, r"ZeroDivisionError.*test_solvers\.py, line \d+"),
    "exits": (lambda p, b: exit(1), "SystemExit"),
    "bare routes": (lambda p, b: inserted(p).routes, "return a Solution"),
    "breaks limits": (lambda p, b: Solution(Status.FEASIBLE, one_route(p, range(p.stops))), "vehicle 0 is"),
    "flat routes": (claiming(routes=[0, 1]), "one list of stop numbers for each vehicle"),
    "no routes": (claiming(routes=None), "give routes with OPTIMAL and FEASIBLE"),
    "the core's status": (claiming(status=Status.CRASHED), "give one of OPTIMAL"),
    "false optimum": (claiming(status=Status.OPTIMAL), "without a proof, say FEASIBLE"),
    "false refusal": (lambda p, b: Solution(Status.INFEASIBLE), "without a proof, say TIMED_OUT"),
    "false bound": (claiming(bound=10**6), "give a proved floor"),
    "fractional bound": (claiming(bound=-0.5), "whole number"),
    "gives up": (lambda p, b: Solution(Status.TIMED_OUT), "where any would do"),
    "bad progress": (lambda p, b: b.progress(one_route(p, [])) or inserted(p), "report only valid routes"),
    "unseeded": (restless, "budget.seed"),
    "changes the problem": (meddling, "work on a copy"),
    "prints": (lambda p, b: print("thinking") or inserted(p), "use standard error"),
}


def test_a_sound_solver_passes_as_a_class_or_an_instance():
    check_solver(solver(lambda p, b: inserted(p), *Feature))
    check_solver(solver(lambda p, b: inserted(p))())


@pytest.mark.parametrize(("answer", "advice"), BROKEN.values(), ids=BROKEN)
def test_a_broken_solver_is_told_what_to_fix(answer, advice):
    with pytest.raises(ContractError, match=advice):
        check_solver(solver(answer))


def test_a_feature_that_is_declared_but_ignored_is_named_with_a_problem_that_shows_it():
    def careless(problem, _):
        return inserted(replace(problem, allowed=None))

    check_solver(solver(careless))
    with pytest.raises(ContractError, match=r"on random_problem\(\d+, \[Feature.ALLOWED_VEHICLES\]"):
        check_solver(solver(careless, Feature.ALLOWED_VEHICLES))


def test_a_solver_must_want_prizes():
    def thrifty(problem, _):
        return inserted(problem, problem.required.nonzero()[0])

    with pytest.raises(ContractError, match="prize comes before cost"):
        check_solver(solver(thrifty, Feature.OPTIONAL_STOPS))


@pytest.mark.parametrize(
    ("hangs", "advice"),
    [
        (lambda budget: True, "stop after budget.iterations"),
        (lambda budget: budget.iterations is None, "deadline past: return once budget.expired"),
        (lambda budget: budget.stop.is_set(), "budget.stop set"),
    ],
)
def test_a_solver_that_does_not_stop_is_given_up_on(hangs, advice):
    release = threading.Event()
    deaf = solver(lambda p, b: (hangs(b) and release.wait()) or inserted(p))
    try:
        with pytest.raises(ContractError, match=advice):
            check_solver(deaf, patience=1.5)
    finally:
        release.set()


def test_a_missing_solver_skips_the_test():
    class Absent(solver(None)):
        def missing(self):
            return "pip install absent"

    with pytest.raises(SkipTest, match="pip install absent"):
        check_solver(Absent)


def test_a_malformed_or_undescribed_class_is_refused():
    with pytest.raises(ContractError, match="subclass Solver"):
        check_solver(dict)
    with pytest.raises(ContractError, match="no docstring"):
        check_solver(type("Mute", (solver(lambda p, b: inserted(p)),), {"__module__": __name__}))
