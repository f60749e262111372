"""VROOM's own rules, which time an answer and to which a plan's routes are fitted."""

import json
from itertools import combinations_with_replacement
from random import Random

import pytest
from click.testing import CliRunner

from milkrun_core import InputError, load, load_mission, plan
from milkrun_core.cli.main import cli
from milkrun_core.files.foreign import Foreign
from milkrun_core.missions.fitting import fitted
from milkrun_core.planning.cycle import size
from tests.files.samples import written

TIMES = [[0, 10, 20, 30], [11, 0, 40, 50], [21, 41, 0, 60], [31, 51, 61, 0]]


def request(jobs, **van):
    vehicles = [{"id": 1, "start_index": 0, "end_index": 0} | van]
    jobs = [{"id": n, "location_index": n} | job for n, job in enumerate(jobs, 1)]
    return {"vehicles": vehicles, "jobs": jobs, "matrices": {"car": {"durations": TIMES}}}


def in_plan_mode(data, *steps):
    steps = [step if isinstance(step, dict) else {"type": "job", "id": step} for step in steps]
    data = data | {"vehicles": [data["vehicles"][0] | {"steps": steps}], "options": {"c": True}}
    return json.loads(Foreign.of_request(json.dumps(data)).reply().text)["routes"][0]


def test_a_lead_time_is_taken_where_it_spares_two_delays():
    jobs = [{"time_windows": [window]} for window in ([1000, 1000], [0, 1010], [0, 1070])]
    route = in_plan_mode(request(jobs), 1, 2, 3)
    assert [step["arrival"] for step in route["steps"]] == [960, 970, 1010, 1070, 1101]
    assert route["violations"] == [{"cause": "lead_time", "duration": 30}]


def test_the_nearest_window_is_chosen_and_a_forced_time_is_kept():
    data = request([{"time_windows": [[0, 5], [500, 600]]}, {"skills": [3]}], breaks=[{"id": 4}], max_tasks=1)
    route = in_plan_mode(data, 1, {"type": "job", "id": 2, "service_before": 530})
    assert [step["arrival"] for step in route["steps"]] == [0, 10, 50, 71]
    assert [each["cause"] for each in route["violations"]] == [
        "delay",
        "skills",
        "max_tasks",
        "missing_break",
    ]


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ([1, 1], "the job 1 is repeated"),
        ([1, {"type": "break", "id": 9}], "the break 9"),
        ([1, {"type": "start"}], "stands among the tasks"),
        ([{"type": "job", "id": 1, "service_at": 9}], "no times keep"),
    ],
)
def test_steps_that_cannot_be_timed_are_refused(steps, words):
    with pytest.raises(InputError, match=words):
        in_plan_mode(request([{}]), *steps)


@pytest.mark.parametrize("seed", range(25))
def test_a_route_is_allowed_just_if_some_place_for_its_breaks_violates_nothing(seed):
    """Plan mode is given every place, and shares no code with the table of deadlines."""
    pick = Random(seed).randint

    def windows(first):
        return [[first, first + pick(0, 40)], [first + 90, first + 90 + pick(0, 40)]]

    jobs = [{"time_windows": windows(pick(0, 90)), "service": pick(0, 40), "delivery": [1]} for _ in range(2)]
    rests = [
        {"id": n, "service": pick(0, 30), "time_windows": windows(40 * n), "max_load": [pick(0, 2)]}
        for n in (1, 2)
    ]
    data = request(jobs, capacity=[2], breaks=rests, time_window=[0, 260])
    possible = False
    for first, second in combinations_with_replacement(range(3), 2):
        steps = [1, 2]
        steps.insert(second, {"type": "break", "id": 2})
        steps.insert(first, {"type": "break", "id": 1})
        possible |= not in_plan_mode(data, *steps)["violations"]
    kept = Foreign.of_request(json.dumps(data)).improved({"1": ["1", "2"]}, expired=lambda: True)
    assert (kept == {"1": ["1", "2"]}) == possible


@pytest.mark.parametrize("seed", range(20))
def test_plan_mode_finds_the_times_that_brute_force_does(seed):
    """The route is start, break, break, job, end, with legs of 3 and 2 and stays of 1."""
    pick = Random(seed).randint
    windows = [
        [[a := pick(0, 6), a + pick(0, 1)], [a + 6, a + 6 + pick(0, 1)]][: pick(1, 2)] for _ in range(3)
    ]
    windows[:2] = sorted(windows[:2], reverse=bool(pick(0, 1)))
    rests = [{"id": n, "service": 1, "time_windows": windows[n]} for n in (0, 1)]
    data = request([{"time_windows": windows[2], "service": 1}], breaks=rests, time_window=[2, 9])
    data["matrices"] = {"car": {"durations": [[0, 3], [2, 0]]}}
    steps = {"type": "start", "service_after": 0}, {"type": "break", "id": 0}, {"type": "break", "id": 1}, 1
    found = [step["arrival"] + step["waiting_time"] for step in in_plan_mode(data, *steps)["steps"]]

    def rank(times):
        every = zip(times, [[[2, 99]], *windows, [[0, 9]]], strict=True)
        off = sum(min(max(0, a - time, time - b) for a, b in own) for time, own in every)
        return off, times[-1] - times[0], sum(times)

    every = combinations_with_replacement(range(18), 4)
    possible = [[s, a, b, j, j + 3] for s, a, b, j in every if a < b < j and j >= s + 5]
    assert found == min(possible, key=rank)


BACKHAUL = request(
    [{"delivery": [1]}, {"pickup": [1]}, {"delivery": [1]}], capacity=[9], breaks=[{"id": 1, "max_load": [0]}]
) | {"matrices": {"car": {"durations": [[0, 1, 9, 9], [9, 0, 1, 8], [9, 9, 0, 1], [1, 9, 9, 0]]}}}
"""The order 1, 2, 3 costs 4, but the van is never empty on it. 1, 3, 2 costs 27."""


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)))


def test_the_mission_the_answer_and_check_agree_on_fitted_routes(tmp_path, cases):
    answer, mission = tmp_path / "answer.json", tmp_path / "mission.json"
    files = {written(tmp_path, "input.json", BACKHAUL): 27}
    files |= {
        cases / "vroom" / f"{name}.json": 1200
        for name in ("break-with-two-windows", "setup-at-a-shared-place")
    }
    for file, cost in files.items():
        assert run("plan", file, "--solution-out", answer, "--out", mission).exit_code == 0
        assert json.loads(answer.read_text())["summary"]["cost"] == load_mission(mission).plan.cost == cost
        assert run("check", file, "--solution", answer).exit_code == run("check", mission).exit_code == 0


def test_routes_that_were_not_fitted_show_their_violation(tmp_path):
    file = written(tmp_path, "input.json", BACKHAUL)
    answer = json.loads(Foreign.of_file(file).answer(plan(load(file))))
    assert (answer["summary"]["cost"], answer["summary"]["violations"]) == (4, [{"cause": "max_load"}])
    assert "not fitted" in run("plan", file, "--spread", 1, 2).output


def test_under_a_spread_the_answer_leaves_early_enough_for_slow_days(tmp_path):
    file = written(tmp_path, "input.json", request([{"time_windows": [[100, 100]]}]))
    answer = json.loads(Foreign.of_file(file).answer(plan(load(file, spread=(1, 2)))))
    assert answer["routes"][0]["steps"][0]["arrival"] <= 80


def test_the_command_line_answers_plan_mode_too(tmp_path, cases):
    file, answer = cases / "vroom" / "plan-mode.json", tmp_path / "answer.json"
    result = run("plan", file, "--solution-out", answer)
    assert (result.exit_code, json.loads(answer.read_text())["summary"]["cost"]) == (1, 870)
    assert "Vehicle 1 violates load." in result.output
    assert run("plan", file, "--out", tmp_path / "mission.json").exit_code == 2


def instance_of(data):
    return Foreign.of_request(json.dumps(data)).instance()


@pytest.mark.parametrize("most", [2**31 - 1, 2**63 - 1])
def test_the_greatest_integer_is_no_limit_on_tasks(most):
    assert not plan(instance_of(request([{}, {}], max_tasks=most)), solver="greedy").plan.unserved


@pytest.mark.parametrize("job", [{"delivery": [3]}, {"skills": [4]}, {"time_windows": [[0, 9]]}])
def test_steps_that_cannot_be_kept_are_not_dropped_in_silence(job):
    van = {"capacity": [2], "steps": [{"type": "job", "id": 1}]}
    [note] = instance_of(request([job], **van)).notes
    assert note.startswith("The route given for vehicle 1 breaks VROOM's rules")
    assert not instance_of(request([{}], **van)).notes


def test_a_forgotten_capacity_is_noted():
    [note] = instance_of(request([{"delivery": [3]}])).notes
    assert note.startswith("Vehicle 1 has no capacity")


def test_plan_mode_refuses_two_breaks_with_one_id():
    with pytest.raises(InputError, match="an id is repeated"):
        in_plan_mode(request([{}], breaks=[{"id": 4}, {"id": 4}]), 1, {"type": "break", "id": 4})


def test_the_time_limit_that_a_refusal_asks_for_is_then_accepted(monkeypatch):
    monkeypatch.setattr(size, "FREE_LEGS", 0)
    monkeypatch.setattr(size, "LEGS_A_SECOND", 9 / 100)
    rest = {"id": 1, "time_windows": [[0, 5], [50, 60]]}
    foreign = Foreign.of_request(json.dumps(request([{}, {}, {}], breaks=[rest])))
    with pytest.raises(InputError, match=r"limit for 50 s\. Give at least 100"):
        fitted(foreign, plan, foreign.instance(), solver="greedy", time_limit=50)
    assert not fitted(foreign, plan, foreign.instance(), solver="greedy", time_limit=100).plan.unserved
