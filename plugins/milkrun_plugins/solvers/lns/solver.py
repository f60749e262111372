"""The `lns` solver as the registry sees it."""

from __future__ import annotations

from collections.abc import Callable

from milkrun_core.plugin import Budget, InputError, Problem, RoundFeature, Solution, Solver, Status
from milkrun_plugins.solvers.features import SUPPORTED
from milkrun_plugins.solvers.lns import background
from milkrun_plugins.solvers.lns.kernel.layout import Variant

_RULES = """
profiles distance-rates pickups shipments trips loaded releases dues max-length max-driving max-stops
max-duration time-costs balance breaks late-costs skip-costs traffic slow-legs
"""


class Lns(Solver):
    """Ruin and recreate with annealing, on all cores: the best routes in the time given, without a proof."""

    name = "lns"
    supports = SUPPORTED | frozenset(map(RoundFeature, _RULES.split()))

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        """Load the kernel for this problem from the cache, or say so and compile it."""
        background.prepare(Variant.of(problem), notify)

    @classmethod
    def compile_ahead(cls, notify: Callable[[str], None]) -> None:
        """Compile every variant of the kernel that the cache lacks."""
        from milkrun_plugins.solvers.lns.compiling.compiler import cached

        variants = [Variant(bits, rules) for rules in (False, True) for bits in (32, 64)]
        lacking = [variant for variant in variants if not background.is_ready(variant)]
        for number, variant in enumerate(lacking, 1):
            if not (file := cached(variant.name)).can_write():
                remedy = "Set NUMBA_CACHE_DIR to a folder that can be written"
                raise InputError(
                    "the compiled solver cannot be saved here", file.paths[-1].parent, remedy=remedy
                )
            notify(f"Compiling the lns solver, part {number} of {len(lacking)}.")
            background.prepare(variant, lambda _notice: None)

    def ready(self, problem: Problem) -> bool:
        """Return whether `prepare` has nothing to compile for this problem."""
        return background.is_ready(Variant.of(problem))

    def failure(self, problem: Problem) -> str | None:
        """Return why the kernel for this problem could not be compiled, if it could not."""
        return background.failure(Variant.of(problem))

    def compile_in_background(self, problem: Problem) -> bool:
        """Have another process compile the kernel. If that is not possible, use `prepare`."""
        return background.start(Variant.of(problem))

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Return the best routes found, which are never worse than valid `initial` routes."""
        from milkrun_plugins.solvers.lns.search import search

        routes = search(problem, budget)
        return Solution(Status.TIMED_OUT) if routes is None else Solution(Status.FEASIBLE, routes)
