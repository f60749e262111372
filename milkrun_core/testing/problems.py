"""Makes small, awkward problems with chosen features."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from milkrun_core.plugin import Feature, Problem, RoundFeature, verify
from milkrun_core.testing.enumeration import brute_force as brute_force
from milkrun_core.testing.rounds import with_rules

_FOREVER = 10**7
_NEVER = 10**8


def random_problem(
    seed: int,
    features: Iterable[Feature | RoundFeature] = (),
    *,
    stops: int = 5,
    vehicles: int = 2,
    solvable: bool = False,
) -> Problem:
    """Make a problem with exactly the `features` asked for, given two stops and two vehicles or more.

    There are two exceptions. Skip costs bring optional stops. A vehicle that is out has no fixed cost, so
    those two features together bring a mixed fleet.

    Matrices are asymmetric, break the triangle inequality and hold arcs of no time. By seed, limits are
    tight or loose, and `initial` is absent, valid, partial or arbitrary. The limits are drawn around
    hidden routes that serve every stop; unless `solvable`, a third of the problems are then squeezed,
    so that they may have no answer or leave optional stops out.
    """
    rng, asked = np.random.default_rng(seed), set(features)
    wanted = {feature for feature in Feature if feature in asked}
    rounds = asked - wanted
    if RoundFeature.SKIP_COSTS in rounds:
        wanted.add(Feature.OPTIONAL_STOPS)
    if {Feature.VEHICLES_OUT, Feature.FIXED_COSTS} <= wanted:
        wanted.add(Feature.MIXED_FLEET)
    owners = rng.integers(vehicles, size=stops)
    hidden = [rng.permutation(np.flatnonzero(owners == v)).tolist() for v in range(vehicles)]
    problem = _limited(rng, _unlimited(rng, wanted, stops, vehicles), wanted, hidden)
    if Feature.GROUPS in wanted:
        problem = _grouped(rng, problem, hidden)
    if rounds:
        problem, hidden = with_rules(seed, problem, hidden, rounds)
    if not solvable and rng.random() < 1 / 3:
        problem = _squeezed(rng, problem)
    partial = [[stop for stop in route if rng.random() < 0.7] for route in hidden]
    arbitrary = [part.tolist() for part in np.array_split(rng.permutation(stops), vehicles)]
    return replace(problem, initial=[None, hidden, partial, arbitrary][rng.integers(4)])


def _unlimited(rng: Generator, wanted: set[Feature], stops: int, vehicles: int) -> Problem:
    """Matrices, stops and fleet, with no window, deadline or capacity that binds."""
    mixed = Feature.MIXED_FLEET in wanted
    nodes = stops + (vehicles + 1 if mixed else int(rng.integers(1, 3)))
    dtype = np.int64 if rng.random() < 0.25 else np.int32
    cost, duration = rng.integers(1, 60, size=(2, nodes, nodes)) * (rng.random((2, nodes, nodes)) > 0.15)
    np.fill_diagonal(cost, 0)
    np.fill_diagonal(duration, 0)
    first, last = np.arange(vehicles) == 0, np.arange(vehicles) == vehicles - 1
    out = np.full(vehicles, Feature.VEHICLES_OUT in wanted)
    fixed_cost = np.full(vehicles, rng.integers(1, 80) if Feature.FIXED_COSTS in wanted else 0)
    start, end = np.full(vehicles, stops), np.full(vehicles, nodes - 1)
    ready = np.full(vehicles, rng.integers(30))
    if mixed:
        out &= first | ((rng.random(vehicles) < 0.5) & ~last)
        fixed_cost *= rng.integers(1, 3, size=vehicles) * ~out
        start = stops + rng.integers(vehicles + 1, size=vehicles)
        end = nodes - 1 - rng.integers(2, size=vehicles)
        ready = rng.integers(1, 30, size=vehicles) * ~first
    required, present = np.ones(stops, dtype=bool), np.full(stops, -1)
    if Feature.OPTIONAL_STOPS in wanted:
        required = (rng.random(stops) < rng.choice([0, 0.5])) & (np.arange(stops) != 0)
    if Feature.MOVE_PENALTY in wanted:
        present = np.maximum(rng.integers(-1, vehicles, size=stops), np.where(np.arange(stops), -1, 0))
    dimensions = int(rng.integers(2, 4)) if Feature.MULTIPLE_DIMENSIONS in wanted else 1
    return Problem(
        cost=cost.astype(dtype),
        duration=duration.astype(dtype),
        opens=np.zeros((stops, 1), dtype=np.int64),
        closes=np.full((stops, 1), _FOREVER),
        demand=rng.integers(10, size=(stops, dimensions)),
        required=required,
        prize=rng.integers(1, 5, size=stops) * ~required,
        group=np.full(stops, -1),
        present=present,
        start=start,
        end=end,
        ready=ready,
        deadline=np.full(vehicles, _FOREVER),
        room=np.full((vehicles, dimensions), _FOREVER),
        fixed_cost=fixed_cost,
        out=out,
        move_penalty=int(rng.integers(1, 40)) if Feature.MOVE_PENALTY in wanted else 0,
    )


def _limited(rng: Generator, problem: Problem, wanted: set[Feature], hidden: list[list[int]]) -> Problem:
    """Draw every limit so that the hidden routes keep it."""
    stops, vehicles = problem.stops, problem.vehicles
    slack = int(rng.choice([10, 60, 300]))
    begins, deadline = np.zeros(stops, dtype=np.int64), np.zeros(vehicles, dtype=np.int64)
    allowed = rng.random((vehicles, stops)) < 0.7
    forbidden = (rng.random(problem.cost.shape) < 0.2) & ~np.eye(len(problem.cost), dtype=bool)
    for vehicle, route in enumerate(hidden):
        nodes = [problem.start[vehicle], *route, problem.end[vehicle]]
        times = problem.ready[vehicle] + problem.duration[nodes[:-1], nodes[1:]].cumsum() + rng.integers(20)
        begins[route], deadline[vehicle] = times[:-1], times[-1] + rng.integers(slack)
        allowed[vehicle, route], forbidden[nodes[:-1], nodes[1:]] = True, False
    opens = np.maximum(begins - rng.integers(slack, size=stops), 0)[:, None]
    closes = (begins + rng.integers(slack, size=stops))[:, None]
    if Feature.MULTIPLE_WINDOWS in wanted:
        # Cut a hole before or after the hidden start, or repeat the window as padding.
        hole = begins[:, None] + rng.choice([-1, 1], size=(stops, 1)) * rng.integers(6, 30, size=(stops, 1))
        cut = (opens < hole - 5) & (hole + 5 < closes)
        opens = np.hstack([opens, np.where(cut, hole + 5, opens)])
        closes = np.hstack([np.where(cut, hole - 5, closes), closes])
    room = np.array([problem.demand[route].sum(axis=0) for route in hidden])
    room += rng.integers(rng.choice([2, 10, 40]), size=room.shape)
    if Feature.MIXED_FLEET not in wanted:
        room[:], deadline[:] = room.max(axis=0), deadline.max()
    if Feature.ALLOWED_VEHICLES in wanted:
        problem = replace(problem, allowed=allowed)
    if Feature.FORBIDDEN_ARCS in wanted:
        duration = np.where(forbidden, _NEVER, problem.duration)
        problem = replace(problem, forbidden=forbidden, duration=duration)
    return replace(problem, opens=opens, closes=closes, deadline=deadline, room=room)


def _grouped(rng: Generator, problem: Problem, hidden: list[list[int]]) -> Problem:
    """Group two unrelated stops; and turn the end of a hidden route into lots of one demand."""
    group, required, prize = problem.group.copy(), problem.required.copy(), problem.prize.copy()
    pair = rng.permutation(problem.stops)[:2]
    group[pair] = 0
    lots = [stop for stop in max(hidden, key=len)[-3:] if rng.random() < 0.9]
    if len(lots) > 1:
        group[lots] = 1
        copies = _with_lots(problem, lots)
        problem = problem if verify(copies, hidden).violations else copies
    for members in (group == 0, group == 1):
        required[members] = required[members].all()
    # A group may carry its whole prize on one stop.
    prize[group == 1] *= np.arange(np.count_nonzero(group == 1)) < rng.choice([1, 3])
    prize[0] += ~required[0] & (prize[0] == 0)
    return replace(problem, group=group, required=required, prize=prize)


def _with_lots(problem: Problem, lots: list[int]) -> Problem:
    """Make each of `lots` a copy of the first, no time and no cost apart."""
    source = np.arange(len(problem.cost))
    source[lots] = lots[0]
    arcs, stops = np.ix_(source, source), source[: problem.stops]
    return replace(
        problem,
        cost=problem.cost[arcs],
        duration=problem.duration[arcs],
        opens=problem.opens[stops],
        closes=problem.closes[stops],
        demand=problem.demand[stops],
        allowed=None if problem.allowed is None else problem.allowed[:, stops],
        forbidden=None if problem.forbidden is None else problem.forbidden[arcs],
    )


def _squeezed(rng: Generator, problem: Problem) -> Problem:
    """Take away some room or some time."""
    if rng.random() < 0.5:
        return replace(problem, room=problem.room * int(rng.integers(4, 9)) // 10)
    return replace(problem, deadline=problem.deadline * int(rng.integers(3, 9)) // 10)
