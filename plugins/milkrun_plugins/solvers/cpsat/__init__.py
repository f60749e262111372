"""OR-Tools CP-SAT on a circuit model."""

from collections.abc import Callable
from importlib import import_module

from milkrun_core.plugin import Budget, Problem, RoundFeature, Solution, Solver
from milkrun_plugins.solvers.features import SUPPORTED
from milkrun_plugins.solvers.greedy import Greedy
from milkrun_plugins.solvers.incumbent import Incumbent

_MODELLED = {
    RoundFeature.PROFILES,
    RoundFeature.DISTANCE_RATES,
    RoundFeature.PICKUPS,
    RoundFeature.SHIPMENTS,
    RoundFeature.TRIPS,
    RoundFeature.LOADED,
    RoundFeature.RELEASES,
    RoundFeature.DUES,
    RoundFeature.MAX_LENGTH,
    RoundFeature.MAX_DRIVING,
    RoundFeature.MAX_STOPS,
    RoundFeature.MAX_DURATION,
    RoundFeature.TIME_COSTS,
    RoundFeature.BALANCE,
    RoundFeature.BREAKS,
    RoundFeature.LATE_COSTS,
    RoundFeature.SKIP_COSTS,
    RoundFeature.TRAFFIC,
    RoundFeature.SLOW_LEGS,
}
"""The rules that `rules/` and the objective state."""
_MOST_PAIRS = 100_000
_PAIRS_A_SECOND = 10_000


class CpSat(Solver):
    """OR-Tools CP-SAT on a circuit model: exact, with a bound."""

    name = "cpsat"
    supports = SUPPORTED | _MODELLED

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        """Import OR-Tools."""
        import_module("milkrun_plugins.solvers.cpsat.search")

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Search from the routes of `greedy`, which are `initial` where that is whole and valid."""
        best = Incumbent(problem, budget)
        best.offer(Greedy().solve(problem, budget).routes)
        self.improve(best, budget)
        return best.solution()

    def improve(self, best: Incumbent, budget: Budget) -> None:
        """Search for better routes than `best` has, and for the proof."""
        from milkrun_plugins.solvers.cpsat.search import search

        problem = best.problem
        pairs = problem.stops * (problem.stops + 2 * int(problem.kinds.max()))
        if problem.rules:
            # Each vehicle has arcs of its own, with several constraints on each.
            reloads = (
                int(problem.trips.reloads.sum(axis=1) @ problem.trips.most.clip(0, problem.stops))
                if problem.trips
                else 0
            )
            pairs = 3 * (problem.stops + reloads // problem.vehicles) ** 2 * problem.vehicles
        if pairs > min(_MOST_PAIRS, _PAIRS_A_SECOND * budget.remaining()):
            best.message = "too many stops for a CP-SAT model in this time"
        else:
            best.message = ""
            search(best, budget)
