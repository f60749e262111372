"""The course of a solve."""

from __future__ import annotations

import math
import time

import numpy as np

from milkrun_core.plugin import Budget, Problem, Routes
from milkrun_plugins.solvers.lns.state import KNOBS as K
from milkrun_plugins.solvers.lns.worker import NO_SCORE, Worker

STATS = {}


def search(problem: Problem, budget: Budget) -> Routes | None:
    """The best routes that serve every required stop, if any are found."""
    began = time.monotonic()
    seed = np.random.SeedSequence(budget.seed % 2**64)
    rng = np.random.default_rng(seed)
    w = Worker(problem, seed)
    n, run = problem.stops, w.run
    rows = rng.permutation(n)[:64]
    costs, times = problem.cost[rows], problem.duration[rows]
    near = np.sort(costs, axis=1)[:, 1:6]
    unit = max(float(near.mean()), 1.0)
    run["cost_per_time"] = (costs.std() + 1) / (times.std() + 1)
    big = 4.0 * (float(costs.max()) + problem.fixed_cost.max() + problem.move_penalty + 1) * 10
    prize = problem.prize / max(problem.prize[problem.prize > 0].min(initial=2**62), 1)
    base = big * np.where(w.state.terms["required"][:n], 2 * prize.sum() + 1, prize)
    w.prices[:] = base
    routes, seen = [[] for _ in range(problem.vehicles)], set()
    for vehicle, route in enumerate((problem.initial or [])[: problem.vehicles]):
        for stop in route:
            if 0 <= stop < n and stop not in seen and (problem.allowed is None or problem.allowed[vehicle, stop]):
                seen.add(stop)
                routes[vehicle].append(stop)
    order = np.lexsort((rng.random(n), -base))
    w.harden()
    w.load(routes, order)
    w.mend(False)
    for first in range(0, n, 100):
        w.fill(first, first + 100)
    w.mend(True)
    w.settle()
    limit = budget.iterations if budget.iterations is not None else 2000 * n * n
    done, told, soft = 0, -math.inf, False
    run["patience"] = min(0.3, 30 / n**2)
    hot, cold = K["hot"] * unit, K["cold"] * unit
    w.state.knob["abort"] = K["abort"] * unit
    while done < limit and not budget.expired():
        now = time.monotonic()
        share = done / limit
        if budget.iterations is None:
            share = max(share, (now - began) / (budget.deadline - began))
        run["temperature"] = hot * (cold / hot) ** share
        missing, lost, _ = w.best_score
        run["focus"] = 0.3 if missing or (lost and share < 0.5) else 0
        if not missing and now - told > 0.3:
            told = now
            budget.progress(w.best().routes)
        if missing or lost:
            if share < 0.5 or missing:
                w.prices[w.absent()] *= 1.02
                np.minimum(w.prices, base * 100, out=w.prices)
            else:
                w.prices[:] = base
        elif not soft:
            soft = True
            w.prices[:] = base * 1e6
            if int(K["soft"]) & 1:
                run["load_weight"] = 10 * unit
            if int(K["soft"]) & 2:
                run["late_weight"] = 10 * run["cost_per_time"]
        run["late_sum"] = run["heavy_sum"] = 0
        made = w.anneal(min(256, limit - done))
        done += made
        if soft:
            fade = max(0, min(1, (0.95 - share) * 3))
            for bit, name, total, target in ((1, "load_weight", "heavy_sum", K["th"]), (2, "late_weight", "late_sum", K["tl"])):
                if int(K["soft"]) & bit:
                    over = run[total] / made > target * fade * run["used"]
                    run[name] = min(max(run[name] * ((1.02 if fade else 1.1) if over else 0.98 if fade else 1), 1e-3), 1e6 * unit)
            if share < 0.6:
                STATS.update(wl=round(run["load_weight"] / unit, 2), wt=round(run["late_weight"] / run["cost_per_time"], 2))
    STATS.update(it=done // 1000, acc=round(run["accepted"] / max(done, 1), 3), used=int(run["used"]))
    return None if w.best_score[0] else w.best().routes
