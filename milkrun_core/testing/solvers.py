"""The contract of a solver."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from unittest import SkipTest

import numpy as np

from milkrun_core.plugin import Budget, Feature, Problem, RoundFeature, Routes, Solution, Solver, verify
from milkrun_core.testing.answers import ask, judge
from milkrun_core.testing.contract import ContractError, enforce, instance_of, require
from milkrun_core.testing.enumeration import brute_force
from milkrun_core.testing.problems import random_problem

PLENTY = 10**6


def check_solver(solver: str | type[Solver] | Solver, *, iterations: int = 50, patience: float = 30) -> None:
    """Raise `ContractError` unless the solver keeps its contract; skip the test if it is `missing`.

    It is tried on small problems with each feature that it `supports`, alone and mixed, against brute
    force. It need not find the best routes, but all that it claims must be true. Each solve gets
    `iterations`, and counts as hung after `patience` seconds.
    """
    __tracebackhide__ = True
    suite = _Suite(instance_of("solver", solver), iterations, patience)
    if lacking := suite.solver.missing():
        raise SkipTest(f"{suite.solver.name} is missing: {lacking}")
    rules = [suite.tells_the_truth, suite.serves_an_easy_day, suite.repeats_itself, suite.stops_when_told]
    enforce("solver", type(suite.solver), rules)


@dataclass(frozen=True)
class _Case:
    seed: int
    features: tuple[Feature | RoundFeature, ...] = ()
    stops: int = 5
    vehicles: int = 2

    def problem(self) -> Problem:
        return random_problem(self.seed, self.features, stops=self.stops, vehicles=self.vehicles)

    def __str__(self) -> str:
        features = ", ".join(f"{type(feature).__name__}.{feature.name}" for feature in self.features)
        return f"random_problem({self.seed}, [{features}], stops={self.stops}, vehicles={self.vehicles})"


@cache
def _best(case: _Case) -> Routes | None:
    return brute_force(case.problem())


@contextmanager
def _on(case: object) -> Iterator[None]:
    """Name the problem in any failure that is raised inside the `with` block."""
    try:
        yield
    except ContractError as error:
        raise type(error)(f"{error}\n  on {case}") from error.__cause__


def _roomy(stops: int, *features: Feature) -> Problem:
    """Make a problem so loose that any routes are valid."""
    problem = random_problem(0, features, stops=stops, vehicles=3, solvable=True)
    limits = {key: np.full_like(getattr(problem, key), PLENTY) for key in ("closes", "deadline", "room")}
    return replace(problem, initial=None, **limits)


@dataclass(frozen=True)
class _Suite:
    solver: Solver
    iterations: int
    patience: float

    def _solve(self, problem: Problem, seed: int = 1) -> Solution:
        return ask(self.solver, problem, Budget(iterations=self.iterations, seed=seed), self.patience)

    def _cases(self) -> Iterator[_Case]:
        """List the cases with the simplest first, so that the first failure names the feature at fault."""
        supported: list[Feature | RoundFeature] = [
            feature for feature in Feature if feature in self.solver.supports
        ]
        yield from (_Case(seed) for seed in range(10))
        yield from (_Case(0, stops=1, vehicles=1), _Case(1, stops=2, vehicles=4), _Case(2, vehicles=1))
        for index, feature in enumerate(Feature, start=1):
            if feature in supported:
                yield from (_Case(10 * index + seed, (feature,)) for seed in range(6))
        rng = np.random.default_rng(0)
        for seed in range(12 if len(supported) > 1 else 0):
            share = 1 if seed < 4 else 0.5
            yield _Case(seed, tuple(feature for feature in supported if rng.random() < share), vehicles=3)
        rules = [feature for feature in RoundFeature if feature in self.solver.supports]
        for index, rule in enumerate(RoundFeature):
            if rule in rules:
                yield from (_Case(10 * index + seed, (rule,), stops=4) for seed in range(3))
        for seed in range(6 if rules else 0):
            yield _Case(seed, tuple(each for each in [*supported, *rules] if rng.random() < 0.5), stops=4)

    def tells_the_truth(self) -> None:
        for case in self._cases():
            if (problem := case.problem()).features <= self.solver.supports:
                with _on(case):
                    judge(problem, self._solve(problem, case.seed), _best(case))

    def serves_an_easy_day(self) -> None:
        for features in [(), (Feature.OPTIONAL_STOPS,)]:
            if (problem := _roomy(5, *features)).features <= self.solver.supports:
                with _on("five stops with no limit that binds"):
                    solution = self._solve(problem)
                    if solution.routes is None:
                        raise ContractError(f"it found no routes ({solution.status}), where any would do")
                    require(
                        verify(problem, solution.routes).prize == problem.prize.sum(),
                        "it left out optional stops that fit: prize comes before cost",
                    )

    def repeats_itself(self) -> None:
        problem = _roomy(7)
        with _on("seven stops with no limit that binds"):
            answers = [self._solve(problem).routes for _ in range(4)]
            plain = [[list(map(int, route)) for route in routes or []] for routes in answers]
            require(
                all(routes == plain[0] for routes in plain),
                "the same seed and iterations gave different routes: "
                "draw every random choice from budget.seed, and keep nothing between solves",
            )

    def stops_when_told(self) -> None:
        problem, interrupted = _roomy(40), Budget()
        interrupted.stop.set()
        with _on("forty stops, with little or no time"):
            for budget, seconds in [(Budget(), 0.1), (Budget(), -1), (interrupted, 3600)]:
                ask(self.solver, problem, budget, self.patience, seconds)
