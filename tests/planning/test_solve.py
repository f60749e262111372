"""Plans against a brute force that reads the instance's keys itself, and how solvers' answers are judged."""

import math
from itertools import pairwise, permutations, product

import pytest

from milkrun_core import Monitor, PluginError, parse_instance, plan
from milkrun_core.plugin import Feature, Solution, Solver, Status
from tests.planning.samples import EXACT, Dice, line, routes_of, unserved_of


def route_cost(keys, vehicle, customers):
    """The cost of one route on the planned times, or infinity if it breaks a rule."""
    travel, depot, alpha = keys["travel"], keys["depot"], keys["alpha"]

    def planned(value):
        return value[-1] - alpha * (value[-1] - value[-2]) if isinstance(value, list) else value

    def leg(a, b):
        if "places" not in travel:
            typical = cost = math.dist((a["x"], a["y"]), (b["x"], b["y"]))
        else:
            i, j = (travel["places"].index(site["place"]) for site in (a, b))
            typical, cost = (
                travel["typical"][i][j],
                travel.get("distance", travel["typical"])[i][j] * (i != j)
                if travel["typical"][i][j] is not None
                else 0,
            )
        return (
            (math.inf, math.inf)
            if typical is None
            else (planned([typical, typical * travel["spread"][1]]), cost)
        )

    if any(sum(c["demand"][d] for c in customers) > limit for d, limit in enumerate(vehicle["capacity"])):
        return math.inf
    begin, end = vehicle.get("shift", [0, keys["period"]])
    last = {"place": depot["end_place"]} if "end_place" in depot else depot
    clock, total = begin + planned(depot["service"]), vehicle["fixed_cost"]
    for a, b in pairwise([depot, *customers, last]):
        time, cost = leg(a, b)
        clock, total = clock + time, total + cost
        if b is not last:
            service = planned(b["service"])
            within = service if keys["window_rule"] == "finish" else 0
            windows = b.get("windows") or [b.get("window", [0, keys["period"]])]
            starts = [max(clock, at) for at, close in windows if max(clock, at) + within <= close + 1e-9]
            clock = min(starts, default=math.inf) + service
    return total if clock <= end + 1e-9 else math.inf


def brute_force(keys):
    """The greatest priority that can be served, and its least cost."""
    customers, fleet, answers = keys["customers"], keys["vehicles"], []
    for owners in product(range(-1, len(fleet)), repeat=len(customers)):
        loads = [
            [c for c, owner in zip(customers, owners, strict=True) if owner == v] for v in range(len(fleet))
        ]
        pairs = ((vehicle, load) for vehicle, load in zip(fleet, loads, strict=True) if load)
        cost = sum(
            min(route_cost(keys, vehicle, order) for order in permutations(load)) for vehicle, load in pairs
        )
        if cost < math.inf:
            answers.append((-sum(c["priority"] for load in loads for c in load), cost))
    priority, cost = min(answers)
    return -priority, cost


@pytest.mark.parametrize("seed", range(40))
def test_exact_solvers_agree_with_brute_force_from_file_to_plan(seed):
    keys = Dice(seed, customers=4, splits=False).keys()
    priority, cost = brute_force(keys)
    for solver in EXACT:
        result = plan(parse_instance(keys), solver=solver, time_limit=60, threads=1).plan
        assert sum(c["priority"] for c in keys["customers"] if c["id"] not in unserved_of(result)) == priority
        assert (result.status, result.cost) == ("optimal", pytest.approx(cost, abs=1e-3))


def answering(answer, features=frozenset(Feature)):
    class Scripted(Solver):
        """Gives a scripted answer."""

        name = "scripted"
        supports = features

        def solve(self, problem, budget):
            return answer(budget) if callable(answer) else answer

    return Scripted()


PAIR = {"A": {"x": 10, "demand": 1}, "B": {"x": 20, "demand": 1}}


@pytest.mark.parametrize(
    ("answer", "status", "words"),
    [
        (Solution(Status.FEASIBLE, [[0], []]), "invalid", "required stop 1 is left out"),
        (Solution(Status.FEASIBLE, [[0, 1], [1]]), "invalid", "served twice"),
        (Solution(Status.FEASIBLE, [[0, 1]]), "invalid", "1 routes for 2 vehicles"),
        (Solution(Status.FEASIBLE, [[0, 1, 2], []]), "invalid", "2 is no stop"),
        (Solution(Status.FEASIBLE), "invalid", "no list of routes"),
        (Solution(Status.FEASIBLE, [[0, 1], []], bound=41), "invalid", "bound of 41"),
        (Solution(Status.OPTIMAL, [[0], [1]]), "invalid", "better ones are known"),
        (Solution(Status.INFEASIBLE), "invalid", "there is one"),
        ([[0, 1], []], "invalid", "not a Solution"),
        (lambda budget: 1 / 0, "crashed", "ZeroDivisionError"),
    ],
)
def test_a_wrong_answer_is_the_solvers_failure_never_a_plan(answer, status, words):
    with pytest.raises(PluginError, match=words) as failure:
        plan(line(PAIR, vehicles=2), solver=answering(answer))
    assert failure.value.status == status


def test_a_solver_is_not_given_a_feature_that_it_does_not_declare():
    fleet = [{"id": "U1", "capacity": 1}, {"id": "U2", "capacity": 2}]
    with pytest.raises(PluginError, match="does not support mixed-fleet"):
        plan(line(PAIR, fleet), solver=answering(None, frozenset()))


def test_a_hopeless_customer_does_not_need_a_solver_that_can_leave_stops_out():
    instance = line({"Z": {"x": 5, "demand": 150}, **PAIR}, capacity=120)
    result = plan(instance, solver=answering(Solution(Status.FEASIBLE, [[0, 1]]), frozenset())).plan
    assert routes_of(result) == {"U1": ["A", "B"]}
    assert unserved_of(result) == {"Z": "needs 150; the largest vehicle holds 120"}


def test_insertion_stands_in_by_name_for_a_solver_that_finds_nothing():
    result = plan(line(PAIR), solver=answering(Solution(Status.TIMED_OUT))).plan
    assert (result.solver, result.status, result.cost) == ("insertion", "feasible", 40)


def test_an_interrupt_gives_the_best_routes_reported_so_far():
    def interrupted(budget):
        budget.progress([[1], [0]])
        raise KeyboardInterrupt

    monitor = Monitor()
    result = plan(line(PAIR, vehicles=2), solver=answering(interrupted), monitor=monitor).plan
    assert (routes_of(result), monitor.stop.is_set()) == ({"U1": ["B"], "U2": ["A"]}, True)
