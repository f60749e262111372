"""`plan`, `run`, `replan`, `check` and `offer`, as a user meets them."""

import json
import os
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from milkrun_core import check, generate, load_mission, save
from milkrun_core.cli.main import COMMANDS, cli
from tests.planning.samples import line

MILKRUN = [sys.executable, "-m", "milkrun_core"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def milkrun(*args):
    return CliRunner().invoke(cli, [str(arg) for arg in args], catch_exceptions=False, env={"COLUMNS": "80"})


def events(path, *listed):
    path.write_text(json.dumps(listed))
    return path


def test_run_shows_the_papers_costs_within_80_columns(cases):
    result = milkrun("run", cases / "paper.json")
    assert result.exit_code == 0
    assert all(cost in result.stdout for cost in ("2259.00", "2357.37", "2356.38"))
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert "\x1b" not in result.output


def test_json_is_alone_on_standard_output_and_equals_the_file(cases, tmp_path):
    result = milkrun("plan", cases / "paper.json", "--json", "--out", "m.json", "--alpha", "0.5")
    mission = json.loads(result.stdout)
    assert mission == json.loads((tmp_path / "m.json").read_text())
    assert (mission["decisions"], mission["instance"]["alpha"]) == ([], 0.5)


def test_someone_unserved_is_exit_1_with_the_result_written():
    save(line({"A": {"x": 5, "demand": 9}}, capacity=1), "i.json")
    result = milkrun("plan", "i.json", "--out", "m.json")
    assert (result.exit_code, len(load_mission("m.json").plan.unserved)) == (1, 1)
    assert "needs 9; the largest vehicle holds 1" in result.stdout


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["--solver", "lsn"], "lns"),
        (["--alpha", "2"], "between 0 and 1"),
        (["--time-limit", "nan"], "above 0"),
        (["--out", "i.json"], "overwrite"),
        (["--out", "x", "--report", "x"], "overwrite"),
    ],
)
def test_a_bad_option_is_exit_2(args, words):
    save(line({"A": 5}), "i.json")
    result = milkrun("plan", "i.json", *args)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_users_text_stays_text():
    names = ["[/bold]", "</script><b>", "=1+1", ":smile:"]
    save(line(dict.fromkeys(names, 5)), "i.json")
    assert all(name in milkrun("plan", "i.json").stdout for name in names)


def test_a_large_plan_is_abridged_unless_asked_in_full():
    save(generate(customers=200, seed=1), "i.json")
    short, full = (milkrun("plan", "i.json", "--solver", "greedy", *more).stdout for more in ([], ["--full"]))
    assert "--full" in short
    assert len(short.splitlines()) < 45 < 200 < len(full.splitlines())


def test_check_names_each_violation_with_its_figure():
    customers = {"A": {"x": 50, "demand": 3, "window": [0, 40]}, "B": 600, "C": 1}
    save(line(customers, capacity=2, routes={"U1": ["A", "B"]}), "i.json")
    result = milkrun("check", "i.json", "--json")
    found = [(v["kind"], v.get("by")) for v in json.loads(result.stdout)["violations"]]
    assert (result.exit_code, found) == (
        1,
        [("late", 10), ("late-return", 200), ("overload", 1), ("unserved", None)],
    )


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda m: m["plan"].update(cost=1), "cost is stated as 1"),
        (lambda m: m["plan"]["routes"][0]["stops"][1].update(leave=[0, 0, 0, 0]), "leave is stated"),
        (lambda m: m["plan"]["routes"][0]["stops"][1].update(quantity=[1]), "gets 1"),
        (lambda m: m["plan"]["routes"][0].update(depart=0), "before it is ready"),
        (lambda m: m["plan"]["routes"].pop(), "neither served nor listed"),
        (lambda m: m["decisions"][0]["current"]["routes"][0]["stops"].reverse(), "committed stops"),
        (lambda m: m["decisions"][0]["steady"].update(routes=[]), "terms that no longer hold"),
    ],
)
def test_check_finds_what_was_changed_in_a_mission(cases, tmp_path, edit, words):
    mission = json.loads(milkrun("run", cases / "paper.json", "--json").stdout)
    edit(mission)
    (tmp_path / "m.json").write_text(json.dumps(mission))
    result = milkrun("check", "m.json")
    assert result.exit_code == 1
    assert words in result.stdout


def test_the_typical_routes_of_an_athens_day_have_18_stops_that_can_be_late(data):
    result = milkrun("check", data / "athens" / "day-1-typical-routes.json")
    assert (result.exit_code, result.stdout.count("can be late by")) == (1, 18)


def test_replan_refuses_an_earlier_event_and_leaves_the_mission(cases, tmp_path):
    milkrun("run", cases / "paper.json", "--out", "m.json")
    before = (tmp_path / "m.json").read_bytes()
    result = milkrun(
        "replan", "m.json", events(tmp_path / "e.json", {"at": 5, "kind": "cancel", "customer": "N2"})
    )
    assert (result.exit_code, (tmp_path / "m.json").read_bytes()) == (2, before)
    assert "e.json" in result.stderr
    assert "earlier than the last event decided" in result.stderr


def test_writers_at_once_lose_no_decision(cases, tmp_path):
    milkrun("plan", cases / "paper.json", "--out", "m.json")
    names = ["N2", "N4", "N7"]
    files = [
        events(tmp_path / f"{name}.json", {"at": 5, "kind": "cancel", "customer": name}) for name in names
    ]
    writers = [
        subprocess.Popen([*MILKRUN, "replan", "m.json", file], stdout=subprocess.DEVNULL) for file in files
    ]
    assert [writer.wait() for writer in writers] == [0, 0, 0]
    mission = load_mission("m.json")
    assert sorted(decision.event.customer for decision in mission.decisions) == names
    assert check(mission).valid


def test_a_process_killed_while_writing_leaves_the_old_mission_whole(cases, tmp_path):
    """The system kills the writer as soon as the new file passes 2,000 bytes."""
    milkrun("plan", cases / "paper.json", "--out", "m.json")
    before = (tmp_path / "m.json").read_bytes()
    file = events(tmp_path / "e.json", {"at": 5, "kind": "cancel", "customer": "N2"})
    script = (
        "import resource, signal; from milkrun_core.cli.main import main;"
        "signal.signal(signal.SIGXFSZ, signal.SIG_DFL); resource.setrlimit(resource.RLIMIT_CORE, (0, 0));"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)); main()"
    )
    killed = subprocess.run(
        [sys.executable, "-B", "-c", script, "replan", "m.json", file], capture_output=True
    )
    assert (killed.returncode, (tmp_path / "m.json").read_bytes()) == (-signal.SIGXFSZ, before)
    assert milkrun("replan", "m.json", file).exit_code == 0


def test_offer_takes_a_new_customer_from_a_file_and_clock_times(tmp_path):
    save(line({"A": 10}, cycle_start="08:00", time_unit="min", period=240), "i.json")
    milkrun("plan", "i.json", "--out", "m.json")
    (tmp_path / "new.yaml").write_text("{id: B, x: 15, y: 0}")
    result = milkrun("offer", "m.json", "new.yaml", "--at", "08:05", "--width", "1:00", "--json")
    assert json.loads(result.stdout)["offers"][0] == {"window": [5, 65], "vehicle": "U1", "extra_cost": 10}


def test_ctrl_c_gives_the_best_plan_so_far(tmp_path):
    save(generate(customers=80, seed=1), "i.json")
    script = (
        "import os; from milkrun_core.cli import main, output;"
        "output._StatusLine.improved = lambda me, *_: me.stop.is_set() or os.kill(os.getpid(), 2);"
        "main.main()"
    )
    args = ["plan", "i.json", "--time-limit", "10000", "--out", "m.json"]
    result = subprocess.run(
        [sys.executable, "-c", script, *args], capture_output=True, text=True, timeout=400
    )
    assert (result.returncode, check(load_mission("m.json")).valid) == (0, True)
    assert "best result so far" in result.stderr


def test_a_closed_pipe_leaves_no_traceback(cases):
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([*MILKRUN, "run", cases / "paper.json"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert result.stderr == b""


@pytest.mark.parametrize(
    ("args", "unwanted"),
    [
        (["--help"], {"numpy", "pydantic", "rich"}),
        (["run", "paper.json"], {"numba", "ortools", "matplotlib"}),
    ],
)
def test_quick_commands_import_no_heavy_library(cases, args, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "milkrun_core", *args]
    log = subprocess.run(command, cwd=cases, capture_output=True, text=True, check=True).stderr
    imported = {entry.split("|")[-1].strip() for entry in log.splitlines()}
    assert "click" in imported
    assert not imported & unwanted


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_with_an_example(name):
    assert f"  milkrun {name}" in milkrun(name, "--help").stdout.split("Example")[1]


def test_the_shell_completes_commands_and_solvers():
    def complete(words):
        env = {"_MILKRUN_COMPLETE": "bash_complete", "COMP_WORDS": words, "COMP_CWORD": str(words.count(" "))}
        return CliRunner().invoke(cli, [], env=env).stdout.split()

    assert complete("milkrun rep") == ["plain,replan", "plain,report"]
    assert complete("milkrun plan --solver cp") == ["plain,cpsat"]


CHATTY = """
import os
from milkrun_core import register
from milkrun_core.cli.main import main
from milkrun_plugins.solvers.greedy import Greedy

@register
class Chatty(Greedy):
    name = "chatty"

    def solve(self, problem, budget):
        print("from Python")
        os.write(1, b"from a library")
        return super().solve(problem, budget)

main()
"""


def test_what_a_plugin_prints_stays_out_of_the_json(cases):
    arguments = ["plan", cases / "paper.json", "--solver", "chatty", "--json"]
    done = subprocess.run(
        [sys.executable, "-c", CHATTY, *arguments], capture_output=True, text=True, check=False
    )
    assert json.loads(done.stdout)["plan"]["solver"] == "chatty"
    assert "from Python" in done.stderr and "from a library" in done.stderr


def test_a_decided_event_that_names_no_place_is_bad_input(tmp_path):
    travel = {"places": ["D", "A", "B"], "typical": [[0, 1, 1], [1, 0, 1], [1, 1, 0]]}
    keys = {"period": 99, "depot": {"id": "D"}, "vehicles": [{"id": "V"}], "customers": [{"id": "A"}]}
    move = {"at": 0, "kind": "relocate", "customer": "A", "place": "B"}
    (tmp_path / "i.json").write_text(json.dumps({**keys, "travel": travel, "events": [move]}))
    mission = json.loads(milkrun("run", "i.json", "--json").stdout)
    mission["decisions"][0]["event"]["place"] = "Z"
    (tmp_path / "m.json").write_text(json.dumps(mission))
    result = milkrun("check", "m.json")
    assert result.exit_code == 2 and "decisions[0].event.place" in result.stderr


def test_a_split_customer_who_wants_nothing_today_is_still_visited(tmp_path):
    save(line({"A": {"x": 5, "demand": 4, "split": 2}}, capacity=9), "i.json")
    milkrun("plan", "i.json", "--out", "m.json")
    nothing = events(tmp_path / "e.json", {"at": 0, "kind": "demand", "customer": "A", "demand": 0})
    assert milkrun("replan", "m.json", nothing).exit_code == 0
    mission = load_mission("m.json")
    assert mission.decisions[0].current.routes[0].stops[0].quantity == (0,) and check(mission).valid


def test_a_window_in_seconds_has_its_times_in_seconds():
    instance = line({"A": {"x": 5, "window": [80, 200]}})
    save(instance.model_copy(update={"cycle_start": "06:00", "time_unit": "s"}), "i.json")
    assert milkrun("plan", "i.json").stdout.count("06:01:20") == 4


def test_offer_takes_the_options_that_the_mission_was_planned_with(cases):
    milkrun("plan", cases / "paper.json", "--arithmetic", "crisp", "--out", "m.json")
    assert milkrun("offer", "m.json", "N8", "--arithmetic", "crisp", "--alpha", 0).exit_code == 0
    assert milkrun("offer", "m.json", "N8", "--alpha", 1).exit_code == 2


@pytest.mark.parametrize(
    ("command", "flag"), [("plan", "--time-limit"), ("check", "--alpha"), ("growth", "--cycles")]
)
def test_a_bad_option_is_named_as_typed_and_the_file_is_not_blamed(cases, command, flag):
    result = milkrun(command, cases / "paper.json", flag, -1)
    assert result.exit_code == 2 and result.stderr.startswith(f"Error: {flag}: -1")
