"""Finds the best answer to a tiny problem by showing every possible route to the verifier."""

from collections.abc import Iterator
from itertools import combinations, permutations, product

import numpy as np

from milkrun_core.engine.verifier import FlatLegs
from milkrun_core.plugin import Problem, Routes, verify, verify_route


def brute_force(problem: Problem) -> Routes | None:
    """Return the best routes as `verify` ranks them, or None if there are none.

    It is meant for up to seven stops, or five under the rules of real rounds.
    """
    kinds, stops = problem.kinds.tolist(), range(problem.stops)
    sets = [chosen for size in range(problem.stops + 1) for chosen in combinations(stops, size)]
    find = _best_rounds if problem.rules else _best_order
    best = {kind: {each: find(problem, kinds.index(kind), each) for each in sets} for kind in set(kinds)}
    answers = []
    for owners in product(*(range(0 if required else -1, problem.vehicles) for required in problem.required)):
        options = (best[kind][tuple(s for s in stops if owners[s] == v)] for v, kind in enumerate(kinds))
        for routes in product(*options):
            if not (verdict := verify(problem, routes)).violations:
                answers.append((verdict.rank, list(routes)))
    return min(answers)[1] if answers else None


def _best_order(problem: Problem, vehicle: int, stops: tuple[int, ...]) -> list[list[int]]:
    """List the cheapest valid order of the stops, if there is one."""

    def length(route: tuple[int, ...]) -> int:
        nodes = [problem.start[vehicle], *route, problem.end[vehicle]]
        return int(problem.cost[nodes[:-1], nodes[1:]].sum())

    idle = not stops and not problem.out[vehicle]
    for route in sorted(permutations(stops), key=length):
        if idle or not FlatLegs(problem, {vehicle: route}).violations():
            return [list(route)]
    return []


def _best_rounds(problem: Problem, vehicle: int, stops: tuple[int, ...]) -> list[list[int]]:
    """List the cheapest valid route over the stops and, under `balance`, each dearer one that is shorter."""
    judged = ((verify_route(problem, vehicle, route), route) for route in _routes(problem, vehicle, stops))
    valid = sorted((found.cost, found.duration, route) for found, route in judged if found.fault is None)
    kept = valid[:1]
    for option in valid if problem.hours and problem.hours.balance else []:
        if option[1] < kept[-1][1]:
            kept.append(option)
    return [route for _, _, route in kept]


def _routes(problem: Problem, vehicle: int, stops: tuple[int, ...]) -> Iterator[list[int]]:
    """Yield every order of the stops, with reloads in every way that the number of trips allows."""
    between = before = after = [-1]
    if trips := problem.trips:
        between = [-1, *np.flatnonzero(trips.reloads[vehicle]).tolist()]
        before = between if trips.empty_first[vehicle] else before
        after = between if trips.parks[vehicle] else after
    most = trips.most[vehicle] + trips.begun[vehicle] if trips else 1
    gaps = [before, *[between] * (len(stops) - 1), after] if stops else [between]
    for reloads in product(*gaps):
        if sum(node >= 0 for node in reloads[1:-1]) < max(most, 1):
            for order in permutations(stops):
                nodes = (node for pair in zip(reloads, (*order, -1), strict=True) for node in pair)
                yield [node for node in nodes if node >= 0]
