"""Proper OFN waits that meet every window exist exactly when the latest corner meets every window."""

from collections import Counter
from itertools import pairwise, product

from ortools.linear_solver import pywraplp

from milkrun_core import run
from tests.study.samples import cut, legs, mixed


def waits_exist(instance, vehicle, route, windows, *, theorem_1):
    """The paper's (9), (10), (15), (18), (20), (21) as a linear programme over the corners of the waits.

    With `theorem_1`, each wait must have negative orientation and leave its sum proper; without it,
    any waits that are not below zero will do.
    """
    lp = pywraplp.Solver.CreateSolver("GLOP")
    book, alpha = {customer.id: customer for customer in instance.customers}, instance.alpha
    begins, ends = instance.fleet()[vehicle].shift or (0, instance.period)
    loading = cut(instance.depot.service, alpha)
    depart = lp.NumVar(begins + loading[3], instance.period, "")

    def after_a_wait(time):
        wait = [lp.NumVar(0, lp.infinity(), "") for _ in time]
        end = [a + b for a, b in zip(time, wait, strict=True)]
        for k in range(3 if theorem_1 else 0):
            lp.Add(wait[k] >= wait[k + 1])
            lp.Add(end[k] <= end[k + 1])
        return end

    def plus(time, duration):
        return [a + float(b) for a, b in zip(time, cut(duration, alpha), strict=True)]

    *out, home = legs(instance, route)
    clock = [depart] * 4
    for who, leg, (opens, closes) in zip(route, out, windows, strict=True):
        start = after_a_wait(plus(clock, leg))
        clock = plus(start, book[who].service)
        for begun, done in zip(start, clock, strict=True):
            lp.Add(begun >= opens)
            lp.Add((done if instance.window_rule == "finish" else begun) <= closes)
    back = plus(clock, home)
    for returned, leaves in zip(back, after_a_wait(plus(back, instance.depot.service)), strict=True):
        lp.Add(returned <= ends)
        lp.Add(leaves == depart + instance.period)
    return lp.Solve() == lp.OPTIMAL


def test_the_lift_is_on_time_exactly_when_a_linear_programme_finds_waits():
    verdicts = Counter()
    for seed in range(150):
        instance = mixed(seed)
        book = {customer.id: customer for customer in instance.customers}
        for route in run(instance).plan.routes:
            on_time = not route.late and not any(stop.late for stop in route.stops)
            stops = [stop.id for stop in route.stops]
            for theorem_1 in (True, False):
                choices = product(*(book[who].windows for who in stops))
                found = (
                    waits_exist(instance, route.vehicle, stops, each, theorem_1=theorem_1) for each in choices
                )
                assert any(found) == on_time, (seed, route.vehicle, theorem_1)
            verdicts[on_time] += 1
    assert min(verdicts[True], verdicts[False]) > 40


def test_the_lifts_own_waits_fall_and_its_times_rise():
    for seed in range(50):
        for route in run(mixed(seed)).plan.routes:
            assert all(a >= b for a, b in pairwise(route.layover))
            for stop in route.stops:
                assert all(a >= b >= 0 for a, b in pairwise(stop.wait))
                assert all(a <= b for time in (stop.start, stop.leave) for a, b in pairwise(time))
