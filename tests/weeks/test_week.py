"""Choosing the days of a week, against exhaustive search and against fixing the days first."""

import itertools
import math
import random

import pytest
from click.testing import CliRunner

from benchmarks.week import DAYS, fixed_first, generated
from milkrun_core import InputError, check, generate, load_mission, parse_instance, plan, save, week
from milkrun_core.cli.main import cli
from milkrun_core.model.instance import Customer
from milkrun_core.weeks.calendar import patterns_of
from tests.planning.samples import line


def test_visits_are_spread_evenly_round_the_week():
    pairs = {"".join(day[:2] for day in one) for one in patterns_of(Customer(id="A", visits=2), tuple(DAYS))}
    assert pairs == {"MoWe", "MoTh", "TuTh", "TuFr", "WeFr"}


def cheapest_day(sites, capacity):
    """The shortest way to serve some sites with two vans, by trying every order and every cut."""

    def driven(route):
        way = [(0, 0), *((one["x"], one["y"]) for one in route), (0, 0)]
        fits = sum(one["demand"] for one in route) <= capacity
        return sum(itertools.starmap(math.dist, itertools.pairwise(way))) if fits else math.inf

    orders = itertools.permutations(sites)
    return min(driven(order[:cut]) + driven(order[cut:]) for order in orders for cut in range(len(order) + 1))


@pytest.mark.parametrize("seed", range(4))
def test_a_small_week_matches_exhaustive_search(seed):
    rng, days = random.Random(seed), "abcd"
    choices = [["a", "b", "c", "d"], ["ac", "bd"], ["ab", "cd", "ad"], ["abcd"], ["a", "b", "c", "d"]]
    sites = [
        {"id": f"c{n}", "x": rng.randint(-30, 30), "y": rng.randint(-30, 30), "demand": rng.randint(2, 6)}
        for n in range(len(choices))
    ]
    best = min(
        sum(
            cheapest_day([one for one, on in zip(sites, picks, strict=True) if day in on], 10) for day in days
        )
        for picks in itertools.product(*choices)
    )
    habits = [{"visits": 1}, {"visits": 2}, {"patterns": list(map(list, choices[2]))}, {}, {"visits": 1}]
    customers = {one["id"]: one | habit for one, habit in zip(sites, habits, strict=True)}
    result = week(line(customers, 2, 10, days=list(days)), time_limit=60, threads=1)
    assert (result.cost, result.optimal) == (pytest.approx(best), True)


def visited(result):
    days = {}
    for day, mission in result.missions.items():
        assert check(mission).valid
        for who in {stop.id for route in mission.plan.routes for stop in route.stops if not stop.reload}:
            days[who] = (*days.get(who, ()), day)
    return days


def test_choosing_the_days_beats_fixing_them_first():
    instance = generated(0, 16)
    result = week(instance, iterations=500, threads=1)
    assert result.cost < 0.97 * fixed_first(instance, iterations=3000)
    assert visited(result) == result.days
    assert all(result.days[one.id] in patterns_of(one, tuple(DAYS)) for one in instance.customers)


def test_a_week_keeps_the_rules_of_real_rounds():
    keys = generate(customers=13, rules=["trips", "shipments", "skills", "split"], seed=1).model_dump(
        exclude_none=True
    )
    keys["customers"] = [one | {"visits": 1 + n % 2} for n, one in enumerate(keys["customers"])]
    result = week(parse_instance(keys | {"days": DAYS[:4]}), solver="greedy", iterations=1)
    assert all(set(days) <= set(result.days[who]) for who, days in visited(result).items())
    assert all(one.skipped for mission in result.missions.values() for one in mission.plan.unserved)


def test_the_command_saves_a_mission_a_day_with_the_right_rows_of_the_matrix(tmp_path):
    keys = {"period": 100, "days": ["Mon", "Tue/Wed"], "depot": {"id": "D"}, "vehicles": [{"id": "van"}]}
    keys["customers"] = [{"id": "A", "patterns": ["Mon"]}, {"id": "B", "patterns": ["Tue/Wed"]}]
    save(
        parse_instance(keys | {"travel": {"typical": [[0, 1, 7], [1, 0, 9], [7, 9, 0]]}}), tmp_path / "w.yaml"
    )
    done = CliRunner().invoke(cli, ["week", str(tmp_path / "w.yaml"), "--out", str(tmp_path / "out")])
    assert (done.exit_code, "cost of 16.00 (proved best)" in done.stdout) == (0, True)
    assert check(load_mission(tmp_path / "out" / "2-Tue_Wed.json")).cost == 14


@pytest.mark.parametrize(
    ("customer", "days", "words"),
    [
        ({"visits": 2}, None, "there are none"),
        ({"visits": 3}, ["a", "b"], "more than the 2 `days`"),
        ({"patterns": [["a", "x"]]}, ["a", "b"], "there is no day 'x'"),
        ({"patterns": [["a", "b"], ["a"]]}, ["a", "b"], "does not name 2 different days"),
        ({}, ["a", "b"], "milkrun week"),
    ],
)
def test_days_that_make_no_sense_are_refused(customer, days, words):
    with pytest.raises(InputError, match=words):
        plan(line({"A": {"x": 1, **customer}}, days=days))
