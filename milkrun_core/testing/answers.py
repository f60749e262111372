"""Puts one problem to a solver, and judges everything that it claims."""

import threading
import time
from concurrent.futures import Future, wait
from copy import deepcopy
from dataclasses import replace
from numbers import Integral

from milkrun_core.plugin import Budget, Problem, Routes, Solution, Solver, Status, Verdict, verify
from milkrun_core.plugin.blame import raised
from milkrun_core.testing.contract import ContractError, HungError, require

ANSWERS = (Status.OPTIMAL, Status.FEASIBLE)
REFUSALS = (Status.INFEASIBLE, Status.TIMED_OUT, Status.UNSUPPORTED)


def ask(
    solver: Solver, problem: Problem, budget: Budget, patience: float, seconds: float | None = None
) -> Solution:
    """Solve, and check that the solution is well formed and valid. `seconds` count from after `prepare`."""
    initial = deepcopy(problem.initial)
    reported: list[Routes] = []
    budget = replace(budget, progress=lambda routes: reported.append(deepcopy(routes)))
    try:
        solver.prepare(problem, lambda _notice: None)
        if seconds is not None:
            budget = replace(budget, deadline=time.monotonic() + seconds)
        solution = _within(patience, solver, problem, budget)
    except HungError:
        raise
    except (Exception, SystemExit) as error:
        raise ContractError(f"it raised {raised(error)}") from error
    require(isinstance(solution, Solution), f"solve returned a {type(solution).__name__}: return a Solution")
    require(problem.initial == initial, "it changed problem.initial: work on a copy")
    require(
        solution.status in (*ANSWERS, *REFUSALS),
        f"its status is {solution.status!r}: give one of {', '.join(s.name for s in (*ANSWERS, *REFUSALS))}",
    )
    require(
        (solution.routes is not None) == (solution.status in ANSWERS),
        f"its status is {solution.status}: give routes with OPTIMAL and FEASIBLE, and with no other",
    )
    require(
        solution.bound is None or isinstance(solution.bound, Integral),
        f"its bound is {solution.bound!r}: give a whole number, or None",
    )
    if solution.routes is not None:
        _valid(problem, solution.routes, "returned", "return TIMED_OUT without routes if none are valid")
    for routes in reported:
        _valid(problem, routes, "reported as progress", "report only valid routes")
    return solution


def _within(patience: float, solver: Solver, problem: Problem, budget: Budget) -> Solution:
    outcome: Future[Solution] = Future()

    def solve() -> None:
        try:
            outcome.set_result(solver.solve(problem, budget))
        except BaseException as error:
            outcome.set_exception(error)

    # The thread is a daemon, so that a solver that never returns cannot keep the tests from ending.
    threading.Thread(target=solve, daemon=True).start()
    if wait([outcome], patience).done:
        return outcome.result()
    if budget.iterations:
        limit, remedy = f"a budget of {budget.iterations} iterations", "stop after budget.iterations"
    else:
        limit = "budget.stop set" if budget.stop.is_set() else "its deadline past"
        remedy = "return once budget.expired()"
    budget.stop.set()
    raise HungError(f"it was still running after {patience:g} s, with {limit}: {remedy}")


def _valid(problem: Problem, routes: Routes, how: str, remedy: str) -> None:
    try:
        violations = verify(problem, routes).violations
    except (TypeError, ValueError):
        violations = ("routes are one list of stop numbers for each vehicle",)
    if violations:
        raise ContractError(
            f"it {how} {routes!r:.200}, but {violations[0]}. Check with verify(problem, routes), and {remedy}"
        )


def judge(problem: Problem, solution: Solution, best: Routes | None) -> None:
    """Check the solution's proof and bound against the `best` routes, which are None if there are none."""
    if best is None:
        return
    require(
        solution.status != Status.INFEASIBLE,
        f"it says INFEASIBLE, but {best} is valid: without a proof, say TIMED_OUT",
    )
    if solution.routes is None:
        return
    own, ideal = verify(problem, solution.routes), verify(problem, best)
    require(
        solution.status != Status.OPTIMAL or own.rank == ideal.rank,
        f"it says OPTIMAL at {_score(own)}, but {best} has {_score(ideal)}: without a proof, say FEASIBLE",
    )
    cheapest = min(own.cost, ideal.cost)
    require(
        solution.bound is None or solution.bound <= cheapest,
        f"its bound is {solution.bound}, but valid routes cost {cheapest}: give a proved floor, or None",
    )


def _score(verdict: Verdict) -> str:
    return f"prize {verdict.prize} and cost {verdict.cost}"
