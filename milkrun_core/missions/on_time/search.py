"""Searches for the cheapest plan that reaches an on-time rate, by solving guarded instances."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from statistics import NormalDist

from milkrun_core.missions.on_time.guards import padded
from milkrun_core.missions.on_time.judge import CHECKING, FEW_DAYS, Candidate, Judge
from milkrun_core.missions.on_time.tangent import Tangent
from milkrun_core.missions.opening import as_given, solve
from milkrun_core.model.chance import Alternative, OnTime
from milkrun_core.model.errors import PluginError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.options import Monitor, Options, settings
from milkrun_core.planning.steady import routes_in, steady_plan
from milkrun_core.plugin.solver import Status
from milkrun_core.simulation.draws import Trials

SECONDS, CUSTOMERS = 7.0, 200
"""By default the search takes so many seconds for every so many customers."""
MAIN, FURTHER, BRIEF = 0.2, 0.1, 0.03
"""The shares of the time and of the iterations that one solve may take."""
WEAKEST = 10
SECONDS_A_CUSTOMER = 0.01
"""With less time than this, the search would spend all of it on setting up and judging its solves."""
LEAST_SECONDS = 2.0
"""A shorter time limit cuts down neither the search nor the simulated days any further."""
DAYS, MOST_DAYS, CYCLES = 10_000, 100_000, 10
STOP_DAYS_A_SECOND = 700_000
"""For each second of a time limit, one simulation may drive so many stops. That is a twentieth of it."""


def days_to_simulate(instance: Instance, target: float, seconds: float | None) -> int:
    """How many days to simulate each plan on: enough for the rate, as far as a time limit allows."""
    wanted = min(MOST_DAYS, max(DAYS, 100 * math.ceil(1 / (1 - target))))
    if seconds is None:
        return wanted
    affordable = STOP_DAYS_A_SECOND * max(seconds, LEAST_SECONDS) / max(1, len(instance.customers))
    return min(wanted, FEW_DAYS * max(1, int(affordable / FEW_DAYS)))


class _Quiet(Monitor):
    """Passes on only the stop signal and new notices. A trial's progress would mislead."""

    def __init__(self, outer: Monitor) -> None:
        self._outer, self.stop, self._told = outer, outer.stop, set[str]()
        self.paused = self._began = 0.0

    def began(self, task: str, limit: float | None) -> None:
        self._began, self._limit = time.monotonic(), limit

    def solving(self, limit: float | None) -> None:
        """The time that a solver takes to get ready, as by compiling, is not counted."""
        if limit is not None and self._limit is not None:
            self.paused += max(0, time.monotonic() - self._began - (self._limit - limit))

    def notice(self, message: str) -> None:
        if message not in self._told:
            self._told.add(message)
            self._outer.notice(message)


class RateSearch:
    """One search, which keeps every plan that it has judged."""

    def __init__(self, instance: Instance, options: Options, like: Mission | None = None) -> None:
        assert instance.on_time is not None
        self._settings, self._options, self._like = settings(options), options, like
        self._instance, self._target, self._began = instance, instance.on_time, time.monotonic()
        self._limit = self._settings.limit(SECONDS * max(1, len(instance.customers) / CUSTOMERS))
        self._monitor = _Quiet(self._settings.monitor)
        days = days_to_simulate(instance, self._target, self._settings.time_limit)
        trials = Trials(days=days, cycles=CYCLES)
        self._judge = Judge(instance, trials, options.get("arithmetic"), self._settings.seed)
        self._judge.monitor = self._monitor
        # A plan must do a little better on the days that choose it, to be sure of the target on others.
        error = math.sqrt(2 * self._target * (1 - self._target) / days)
        self._needed = self._target + min(2.5 * error, (1 - self._target) / 2)
        self._caution, self._alpha = NormalDist().inv_cdf(self._needed), 0.0
        self._candidates: list[Candidate] = []
        self._alternatives: list[Alternative] = []
        task = f"Planning for {100 * self._target:g}% on time"
        self._settings.monitor.began(task, self._limit if self._limit < math.inf else None)

    def cheapest(self) -> Mission:
        """The mission of the best plan found."""
        first = self._solved(self._instance, FURTHER, alpha=1)
        # Yesterday's unserved orders may have joined the instance.
        self._instance = self._judge.instance = first.instance.model_copy(
            update={"alpha": self._instance.alpha}
        )
        before = self._seconds
        crisp = self._judge.judged(first)
        needed = SECONDS_A_CUSTOMER * len(self._instance.customers)
        if self._monitor.stop.is_set() or needed > max(self._limit, LEAST_SECONDS):
            return self._in_haste(crisp, judging=self._seconds - before)
        tangent = Tangent.at(self._judge.chance, steady_plan(first), crisp.simulation)
        self._alpha = tangent.alpha(self._caution)
        taken = self._take(first) or self._keep(crisp)
        safe = self._solved(self._instance.model_copy(update={"slow_legs": None}), BRIEF, alpha=0)
        slowest = self._judge.judged(safe)
        if slowest.left_out <= crisp.left_out:
            self._take(safe)
        if self._passes(taken) and first.plan.status != "optimal":
            crisp = self._judge.judged(self._solved(self._instance, 0.5, alpha=1))
            taken = self._take(crisp.mission) or taken
        if not self._passes(taken):
            self._explore(tangent)
        elif tangent.reach and not self._over():
            self._by_padding(round(tangent.padding(self._caution), 2))  # The report shows it for comparison.
        best = self._best
        if (best.left_out, best.cost) < (crisp.left_out, crisp.cost):
            crisp = self._judge.taken(best.mission, 1) or crisp
        self._alternatives[:0] = crisp.alternative("crisp", 1), slowest.alternative("safe", 0)
        return self._conclusion(best)

    def _in_haste(self, crisp: Candidate, judging: float) -> Mission:
        """With no time to search, the choice is between the plans for typical and for the slowest times."""
        self._keep(crisp)
        left = self._limit - self._seconds - 2 * judging
        share = left / self._limit if self._limit < math.inf else BRIEF
        self._monitor.notice("There was only time to try the typical and the slowest times.")
        safe = self._solved(self._instance.model_copy(update={"slow_legs": None}), share, alpha=0)
        slowest = self._keep(self._judge.judged(safe))
        self._alternatives += crisp.alternative("crisp", 1), slowest.alternative("safe", 0)
        return self._conclusion(self._best)

    def as_given(self) -> Mission:
        """The mission of the instance's own routes, with the setting at which to replan them."""
        typical: Options = {**self._options, "alpha": 1}
        given = self._judge.judged(as_given(self._instance, **typical))
        tangent = Tangent.at(self._judge.chance, steady_plan(given.mission), given.simulation)
        self._alpha = tangent.alpha(self._caution)
        return self._conclusion(self._take(given.mission) or given)

    def _explore(self, tangent: Tangent) -> None:
        """The tangent pays best, so it comes first. A small instance leaves time for all the rest."""
        instance = self._instance

        def by_tangent(caution: float) -> Candidate | None:
            found = self._solved(
                tangent.guarded(instance, caution), MAIN if caution == self._caution else FURTHER
            )
            if self._judge.left_out(found.plan) > self._best.left_out:
                # Stops that cannot reach the rate should not cost all the others their guard.
                rest = instance.model_copy(update={"routes": routes_in(found)})
                self._take(solve(rest, trial=True, solver="greedy", alpha=1, monitor=self._monitor))
            return self._take(found)

        def by_alpha(guard: float) -> Candidate:
            found = self._keep(self._judge.judged(self._solved(instance, BRIEF, alpha=round(1 - guard, 2))))
            self._alternatives.append(found.alternative("alpha", found.mission.instance.alpha))
            return found

        padding = round(tangent.padding(self._caution), 2)
        self._bisect(by_tangent, self._caution, 0.15, (-1, 12), 5, foremost=True)
        self._bisect(self._by_padding, padding, round(padding / 4, 2) + 0.01, (0, 20), 4)
        self._bisect(by_alpha, round(1 - self._alpha, 2), 0.08, (0, 1), 4)
        for legs in (1, 2, 3) if instance.slow_legs is None else ():
            try:
                if not self._over():
                    slow = self._solved(instance.model_copy(update={"slow_legs": legs}), BRIEF, alpha=0)
                    self._keep(self._judge.judged(slow))
            except PluginError as error:
                if error.status != Status.UNSUPPORTED:
                    raise
        # Quick solves leave time to close in on the least caution, which may be far from the first guess.
        if self._seconds < 0.4 * self._limit and self._limit < math.inf:
            self._bisect(by_tangent, round(self._caution, 1), 0.5, (-1, 12), 8)

    def _by_padding(self, padding: float) -> Candidate | None:
        if found := self._take(self._solved(padded(self._instance, padding), BRIEF)):
            self._alternatives.append(found.alternative("padded", padding))
        return found

    def _bisect(
        self,
        trial: Callable[[float], Candidate | None],
        guard: float,
        step: float,
        span: tuple[float, float],
        most: int,
        foremost: bool = False,
    ) -> None:
        """Looks for the least guard that is enough. The steps double until it lies between two tried.

        The `foremost` search makes its first trial however late it is, and leaves some time for the others.
        """
        weak = strong = None
        for tried in range(most):
            share = 0.95
            if foremost:
                share = 0.78 if tried else math.inf
            if self._over(share):
                return
            found = trial(guard)
            if found is None or found.left_out > self._best.left_out or self._passes(found):
                strong = guard
            else:
                weak = guard
            if strong is None:
                guard += step
            elif weak is None:
                guard -= step
            else:
                guard = (weak + strong) / 2
            guard = round(min(max(guard, span[0]), span[1]), 2)
            step *= 2
            if guard in (weak, strong):
                return

    def _solved(self, instance: Instance, share: float, alpha: float | None = None) -> Mission:
        """One solve. It starts from the best routes so far."""
        if self._candidates:
            instance = instance.model_copy(update={"routes": routes_in(self._best.mission)})
        iterations = self._settings.iterations
        seconds = max(min(share * self._limit, self._limit - self._seconds), BRIEF * self._limit)
        options: Options = {
            **self._options,
            "alpha": alpha,
            "time_limit": seconds if self._limit < math.inf else None,
            "iterations": iterations and math.ceil(share * iterations),
            "seed": (self._settings.seed + len(self._candidates)) % 2**31,
            "monitor": self._monitor,
        }
        return solve(instance, like=self._like, trial=True, **options)

    def _take(self, solved: Mission) -> Candidate | None:
        """Keeps the routes of a solve, at the alpha that suits the rate, or else at the safest possible."""
        patience = self._limit / 20
        found = self._judge.taken(solved, self._alpha, patience)
        # A safer alpha leaves sooner, which helps only where the vehicles were free to leave late.
        if found and not self._passes(found) and found.mission.instance.alpha <= self._alpha:
            safest = None if self._over(0.5) else self._judge.taken(solved, 0, patience)
            if safest and safest.rate.rate > found.rate.rate:
                found = safest
        return found and self._keep(found)

    def _keep(self, candidate: Candidate) -> Candidate:
        self._candidates.append(candidate)
        best = self._best
        self._settings.monitor.improved(self._seconds, best.cost, len(best.mission.plan.unserved))
        return candidate

    def _conclusion(self, best: Candidate) -> Mission:
        fresh = Candidate(best.mission, self._judge.simulated(best.mission, CHECKING), best.left_out)
        days = fresh.simulation.days
        enough = days >= min(MOST_DAYS, 3 / (1 - self._target))
        if not enough:
            self._monitor.notice(f"Only {days:,} days were simulated in the time, too few to show this rate.")
        result = OnTime(
            target=self._target,
            met=enough and fresh.rate.rate >= self._target,
            days=days,
            rate=fresh.rate,
            weakest=fresh.rates[:WEAKEST],
            alternatives=self._alternatives,
        )
        instance = self._instance.model_copy(
            update=best.mission.instance.model_dump(include={"alpha", "slow_legs"})
        )
        plan = best.mission.plan.model_copy(
            update={"seconds": self._seconds, "status": "feasible", "bound": None}
        )
        return best.mission.model_copy(update={"instance": instance, "plan": plan, "on_time": result})

    def _passes(self, candidate: Candidate) -> bool:
        return candidate.rate.rate >= self._needed

    def _over(self, share: float = 0.95) -> bool:
        return self._monitor.stop.is_set() or self._seconds > share * self._limit

    @property
    def _best(self) -> Candidate:
        """The plan that serves the most, then comes nearest to the rate, and then costs the least."""

        def rank(each: Candidate) -> tuple[float, ...]:
            short = [self._needed - s.on_time.rate for s in each.rates if s.on_time.rate < self._needed]
            return each.left_out, math.ceil(100 * max(short, default=0)), round(sum(short), 2), each.cost

        return min(self._candidates, key=rank)

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self._began - self._monitor.paused
