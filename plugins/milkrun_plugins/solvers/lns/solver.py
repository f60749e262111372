"""The `lns` solver as the registry sees it."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Callable

from milkrun_core.plugin import Budget, InputError, Problem, RoundFeature, Solution, Solver, Status
from milkrun_plugins.solvers.features import SUPPORTED
from milkrun_plugins.solvers.lns.kernel.layout import Variant

_RULES = """
profiles distance-rates pickups shipments trips loaded releases dues max-length max-driving max-stops
max-duration time-costs balance breaks late-costs skip-costs traffic slow-legs
"""
_COMPILE = """
import sys
sys.path[:] = {path!r}
from milkrun_plugins.solvers.lns.entry import Variant, prepare
prepare({variant!r}, print)
"""
_compilers: dict[Variant, subprocess.Popen[bytes]] = {}


class Lns(Solver):
    """Ruin and recreate with annealing, on all cores: the best routes in the time given, without a proof."""

    name = "lns"
    supports = SUPPORTED | frozenset(map(RoundFeature, _RULES.split()))

    def prepare(self, problem: Problem, notify: Callable[[str], None]) -> None:
        """Load the kernel for this problem from the cache, or say so and compile it."""
        from milkrun_plugins.solvers.lns import entry

        entry.prepare(Variant.of(problem), notify)

    @classmethod
    def compile_ahead(cls, notify: Callable[[str], None]) -> None:
        """Compile every variant of the kernel that the cache lacks."""
        from milkrun_plugins.solvers.lns import entry
        from milkrun_plugins.solvers.lns.compiling.compiler import cached

        variants = [Variant(bits, rules) for rules in (False, True) for bits in (32, 64)]
        lacking = [variant for variant in variants if not entry.is_ready(variant)]
        for number, variant in enumerate(lacking, 1):
            if not (file := cached(variant.name)).can_write():
                remedy = "Set NUMBA_CACHE_DIR to a folder that can be written"
                raise InputError(
                    "the compiled solver cannot be saved here", file.paths[-1].parent, remedy=remedy
                )
            notify(f"Compiling the lns solver, part {number} of {len(lacking)}.")
            entry.prepare(variant, lambda _notice: None)

    def ready(self, problem: Problem) -> bool:
        """Return whether `prepare` has nothing to compile for this problem."""
        from milkrun_plugins.solvers.lns import entry

        return entry.is_ready(Variant.of(problem))

    def compile_in_background(self, problem: Problem) -> bool:
        """Have another process compile the kernel into the cache. That process may outlive this one.

        Return False if waiting for it is useless, because the cache cannot be written or the process has
        ended. The caller should then use `prepare`.
        """
        from milkrun_plugins.solvers.lns.compiling.compiler import cached

        variant, quiet = Variant.of(problem), subprocess.DEVNULL
        if variant not in _compilers:
            if not cached(variant.name).can_write():
                return False
            command = [sys.executable, "-c", _COMPILE.format(path=list(map(str, sys.path)), variant=variant)]
            try:
                _compilers[variant] = subprocess.Popen(
                    command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True
                )
            except OSError:
                return False
        return _compilers[variant].poll() is None

    def solve(self, problem: Problem, budget: Budget) -> Solution:
        """Return the best routes found, which are never worse than valid `initial` routes."""
        from milkrun_plugins.solvers.lns.search import search

        routes = search(problem, budget)
        return Solution(Status.TIMED_OUT) if routes is None else Solution(Status.FEASIBLE, routes)
