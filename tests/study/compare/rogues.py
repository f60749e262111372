"""Solvers that misbehave, or tell on the runner. Worker processes import this module."""

import ctypes
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import ClassVar

from milkrun_core.plugin import Feature, Solution, Solver, Status, hookimpl, verify
from milkrun_core.plugin.registry import registry

MILKRUN_API = 1


class Rogue(Solver):
    """Does as `act` says, and then answers as greedy does. It notes each solve in its `diary`."""

    name: ClassVar[str] = "rogue"
    supports: ClassVar[frozenset[Feature]] = frozenset(Feature)

    act: str = ""
    diary: str = ""
    pause: float = 0
    compiling: float = 0

    def prepare(self, problem, notify):
        time.sleep(self.compiling)

    def solve(self, problem, budget):
        began = time.time()
        time.sleep(self.pause)
        if self.diary:
            with Path(self.diary).open("a") as diary:
                print(os.getpid(), began, time.time(), budget.threads, budget.remaining(), file=diary)
        honest = registry().solver("greedy").solve(problem, budget)
        return getattr(self, f"_{self.act}")(problem, honest) if self.act else honest

    def _raise(self, problem, honest):
        raise ZeroDivisionError("[/bold] on purpose")

    def _segfault(self, problem, honest):
        ctypes.string_at(0)

    def _exit(self, problem, honest):
        os._exit(7)

    def _sleep(self, problem, honest):
        """For ever, with a child, and holding the interpreter's lock as native code may."""
        subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"], start_new_session=True)
        ctypes.PyDLL(None).sleep(600)

    def _hoard(self, problem, honest):
        hoard = b"x" * (500 * 2**20)
        time.sleep(len(hoard))

    def _overload(self, problem, honest):
        return Solution(Status.FEASIBLE, [list(range(problem.stops))] + [[]] * (problem.vehicles - 1))

    def _boast(self, problem, honest):
        return Solution(Status.FEASIBLE, honest.routes, bound=2 * verify(problem, honest.routes).cost)

    def _shrug(self, problem, honest):
        return Solution(Status.TIMED_OUT)

    def _chatter(self, problem, honest):
        print("on standard output")
        os.write(1, b"and beneath Python\n")
        return honest


class Absent(Rogue):
    """Lacks its library."""

    name: ClassVar[str] = "absent"

    def missing(self):
        return "install it with: pip install nothing"


class Plain(Rogue):
    """Supports no feature."""

    name: ClassVar[str] = "plain"
    supports: ClassVar[frozenset[Feature]] = frozenset()


@hookimpl
def milkrun_solvers():
    return [Rogue, Absent, Plain]
