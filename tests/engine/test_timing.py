"""The search for a departure and breaks, against trying every whole departure and every leg."""

import itertools
import math
import random

import pytest

from milkrun_core.engine.timing import BreakTerms, Course, Pace, Step, best_timing


def course_of(seed):
    rng = random.Random(seed)
    steps, clock = [], 0
    for _ in range(rng.randint(1, 4)):
        step = Step(rng.randint(0, 4), rng.randint(1, 12))
        clock += step.service + step.travel + rng.randint(0, 12)
        step.usual = step.travel - rng.randint(0, step.travel)
        step.windows = [(clock, clock + rng.randint(5, 40))]
        if rng.random() < 0.3:
            step.windows.append((clock + 45, clock + 60))
        if rng.random() < 0.3:
            step.late_after, step.late_cost = step.windows[-1][1] - 5, rng.randint(1, 3)
        steps.append(step)
    steps.append(Step(2, 6, usual=3, due=130))
    opens = sorted(rng.sample(range(0, 90, 15), rng.randint(0, 2)))
    return Course(
        steps,
        ready=rng.randint(0, 8),
        latest=130,
        spent=3,
        max_duration=rng.choice([math.inf, rng.randint(30, 80)]),
        time_cost=rng.randint(0, 2),
        shortest=True,
        breaks=[BreakTerms(at, at + rng.randint(0, 14), rng.randint(1, 6)) for at in opens],
        paces=[Pace(20, 2, 1), Pace(44, 1, 1)] if rng.random() < 0.3 else [],
        leads=[0, 0] if rng.random() < 0.3 else [],
    )


def arrival(course, clock, work, corner, rests):
    """Drives minute by minute, and stands still through each break."""

    def roll(clock, work, until):
        while work > 1e-9 and clock < until:
            factor = ([1] + [pace[corner] for pace in course.paces if pace.begins <= clock])[-1]
            span = min(math.floor(clock) + 1 - clock, work * factor)
            clock, work = clock + span, work - span / factor
        return clock, work

    for rest in rests:
        begin = max(clock, rest.opens)
        clock, work = begin + rest.duration, roll(clock, work, begin)[1]
    return roll(clock, work, math.inf)[0]


def driven(course, depart, legs):
    """The cost and the duration of one departure and one leg for each break, or None."""
    clocks, cost = [depart] * (len(course.leads) or 1), 0
    for leg, step in enumerate(course.steps):
        rests = [rest for rest, on in zip(course.breaks, legs, strict=True) if on == leg]
        clocks = [clock + step.service for clock in clocks]
        free = clocks[-1]
        for rest in rests:
            if max(free, rest.opens) > rest.closes + 1e-6:
                return None
            free = max(free, rest.opens) + rest.duration
        slow = [arrival(course, clock, step.travel, 1, rests) for clock in clocks]
        usual = [arrival(course, clock, step.usual, 2, rests) for clock in clocks]
        clocks = [usual[0], max(usual[1], slow[0])] if course.leads else slow
        window = next((one for one in step.windows if clocks[-1] <= one[1] + 1e-6), None)
        if window is None or clocks[-1] > step.due + 1e-6:
            return None
        clocks = [max(clock, window[0]) for clock in clocks]
        cost += step.late_cost * max(0, clocks[-1] - step.late_after)
    untaken = [rest for rest, on in zip(course.breaks, legs, strict=True) if on is None]
    duration = clocks[-1] - depart + course.spent
    if any(rest.closes >= course.ready and rest.opens + 1e-6 < clocks[-1] for rest in untaken):
        return None
    return None if duration > course.max_duration + 1e-6 else (cost + course.time_cost * duration, duration)


@pytest.mark.parametrize("first", [0, 60])
def test_no_departure_or_leg_is_better(first):
    feasible = 0
    for course in map(course_of, range(first, first + 60)):
        choices = itertools.product([*range(len(course.steps)), None], repeat=len(course.breaks))
        ordered = [legs for legs in choices if None in legs or list(legs) == sorted(legs)]
        tried = (driven(course, depart, legs) for legs in ordered for depart in range(course.ready, 70))
        best, timing = min(filter(None, tried), default=None), best_timing(course)
        if timing is not None:
            feasible += 1
            assert driven(course, timing.depart, timing.legs) == pytest.approx((timing.cost, timing.duration))
        if best is not None:
            assert (round(timing.cost, 5), round(timing.duration, 5)) <= best
    assert feasible > 30
