"""Runs CP-SAT: first for the greatest prize, then for the least cost that keeps it."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from milkrun_core.plugin import Budget, Verdict
from milkrun_plugins.solvers.cpsat.circuit import Circuit
from milkrun_plugins.solvers.cpsat.rounds import Rounds
from milkrun_plugins.solvers.incumbent import Incumbent, share_of
from milkrun_plugins.solvers.network import SiteNetwork

_SECONDS_BETWEEN_POLLS = 0.02
_SECONDS_TO_STOP_AN_ARC = 1e-5


class _Latest(cp_model.CpSolverSolutionCallback):
    """Holds the newest solution for the calling thread to collect."""

    def __init__(self) -> None:
        super().__init__()
        self.values: list[int] | None = None

    def on_solution_callback(self) -> None:
        self.values = list(self.response_proto.solution)


def search(best: Incumbent, budget: Budget) -> None:
    """Offer better routes to `best`, and record there what is proved."""
    circuit = Rounds(best.problem) if best.problem.rules else Circuit(SiteNetwork(best.problem, best.verdict))
    if not circuit.constrain(budget):
        return
    prize_proved = best.has_every_prize()
    if not prize_proved:
        circuit.model.maximize(circuit.prize)
        status, _ = _optimise(circuit, best, budget, 0.6, lambda verdict: verdict.prize)
        if status == cp_model.INFEASIBLE:
            best.proved = True
            return
        prize_proved = status == cp_model.OPTIMAL
    floor = best.verdict.prize if best.verdict else 0
    circuit.model.add(circuit.prize >= floor)
    circuit.model.minimize(circuit.cost)
    status, bound = _optimise(circuit, best, budget, 1, lambda verdict: verdict.cost)
    if status == cp_model.INFEASIBLE:
        best.proved = best.verdict is None
    elif status != cp_model.UNKNOWN:
        best.proved = status == cp_model.OPTIMAL and prize_proved
        # The bound comes as a float, which may have been rounded up.
        best.raise_bound(max(math.floor(bound - abs(bound) * 1e-15), 0))


def _optimise(
    circuit: Circuit | Rounds, best: Incumbent, budget: Budget, share: float, score: Callable[[Verdict], int]
) -> tuple[object, float]:
    """Return the status and the bound. The search runs again while the verifier disputes its best answer."""
    work = math.inf if budget.iterations is None else share * (0.2 + budget.iterations / 10_000)
    budget, bound, status = share_of(budget, share), 0.0, cp_model.UNKNOWN
    while work > 0 and (seconds := budget.remaining() - _SECONDS_TO_STOP_AN_ARC * len(circuit.arcs)) > 0:
        solver = _solver(circuit, budget, seconds, work)
        if (latest := _run(circuit, solver, best, budget)) == cp_model.UNKNOWN:
            break
        bound, work = solver.best_objective_bound, work - max(solver.response_proto.deterministic_time, 0.001)
        if latest != cp_model.OPTIMAL or isinstance(circuit, Circuit):
            return latest, bound
        if best.verdict and score(best.verdict) == round(solver.objective_value):
            return latest, bound
        status = cp_model.FEASIBLE
        if not circuit.correct(circuit.routes(list(solver.response_proto.solution))):
            break
    return status, bound


def _run(circuit: Circuit | Rounds, solver: cp_model.CpSolver, best: Incumbent, budget: Budget) -> object:
    """Return the status. CP-SAT runs in another thread, so that this one notices Ctrl-C."""
    if best.routes is not None:
        circuit.hint(best.routes)
    latest = _Latest()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, circuit.model, latest)
        try:
            collected = None
            while wait([running], _SECONDS_BETWEEN_POLLS).not_done and not budget.expired():
                if (values := latest.values) is not collected and values:
                    best.offer(circuit.routes(collected := values))
        finally:
            # A request to stop is lost if it comes before the search has begun.
            while not running.done():
                solver.stop_search()
                wait([running], _SECONDS_BETWEEN_POLLS)
    status = running.result()
    if status == cp_model.MODEL_INVALID:
        best.message = "its numbers are too large for CP-SAT"
        return cp_model.UNKNOWN
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        best.offer(circuit.routes(list(solver.response_proto.solution)))
    return status


def _solver(circuit: Circuit | Rounds, budget: Budget, seconds: float, work: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.max_time_in_seconds = seconds
    settings.random_seed = budget.seed % 2**31
    settings.catch_sigint_signal = False
    settings.absolute_gap_limit = 0
    settings.num_workers = budget.threads
    # Where windows rule out no arc, cuts against subtours carry the proof; elsewhere they slow it.
    if isinstance(circuit, Circuit):
        stops = circuit.network.problem.stops
        settings.linearization_level = 2 if len(circuit.arcs) == stops * (stops - 1) else 1
    if budget.iterations is not None:
        # Workers race, so only one gives the same routes every time.
        settings.num_workers = 1
        settings.max_deterministic_time = work
    return solver
