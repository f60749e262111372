"""The whole config is checked before the first run."""

from pathlib import Path

import pytest

from milkrun_core.model.errors import InputError
from milkrun_core.study.compare import CompareConfig
from milkrun_core.study.compare.grid import read_grid

ROOT = Path(__file__).parents[3]
CONFIGS = [*sorted((ROOT / "configs").glob("*.yaml")), ROOT / "milkrun_core/samples/compare.yaml"]


def test_every_fault_is_reported_at_once_with_its_place_and_nothing_is_written(bench):
    bench.instance("broken", period=-1)
    cancel = {"at": 1, "kind": "cancel", "customer": "east"}
    bench.instance("heavy", routes={"van-1": ["east", "north"]}, events=[cancel])
    with pytest.raises(InputError) as caught:
        bench.compare(
            instances=[
                "nowhere/*.txt",
                "broken.json",
                {},
                {"generate": {"customers": 3}, "vehicles": 2},
                "heavy.json",
            ],
            solvers=["gready", {"name": "rogue", "pause": "long", "options": {"diarry": "x"}}, "rogue"],
            arithmetics=["triangle"],
            seeds=[1, 1],
            reference="none.csv",
        )
    told = "\n".join(map(str, caught.value.faults))
    for expected in (
        "instances[0]: no file matches 'nowhere/*.txt'",
        "broken.json",
        "instances[2]: an instance needs either",
        "instances[3].vehicles",
        "Did you mean 'greedy'?",
        "option 'pause' cannot be 'long'",
        "Did you mean 'diary'?",
        "solvers[2]: 'rogue' comes twice",
        "Did you mean 'triangular'?",
        "seeds[1]: 1 comes twice",
        "none.csv",
        "heavy.json: routes.van-1",
    ):
        assert expected in told
    assert not bench.out.exists()


@pytest.mark.parametrize(
    ("keys", "options", "complaint"),
    [
        ({"time_limt": 1}, {}, "Did you mean 'time_limit'"),
        ({"time_limit": 0}, {}, "too small"),
        ({"seeds": []}, {}, "too few"),
        ({"instances": [{"generate": {"customer": 3}}]}, {}, "Did you mean 'customers'"),
        ({}, {"jobs": 0}, "jobs"),
        ({}, {"solvers": ["lns"]}, "no solver 'lns'"),
        ({}, {"seeds": [4]}, "no seed '4'"),
    ],
)
def test_a_bad_key_or_argument_is_named(bench, keys, options, complaint):
    with pytest.raises(InputError, match=complaint):
        bench.compare(options, **keys)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\ufeffInstance;Cost\r\nsmall;12,5\r\nother;\r\n", 12.5),
        ("instance,cost\nsmall,12,5\n", "line 2"),
        ("instance,cost\nsmall,nan\n", "line 2"),
        ("instance,cost\nsmall,1\nsmall,2\n", "second cost"),
        ("name,best\nsmall,1\n", "needs `instance` and `cost`"),
    ],
)
def test_a_reference_is_read_rightly_or_refused(bench, text, expected):
    (bench.folder / "best.csv").write_bytes(text.encode())
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            read_grid(bench.config(reference="best.csv"))
    else:
        assert read_grid(bench.config(reference="best.csv")).references == {"small": expected}


def test_instances_come_once_and_under_names_of_their_own(bench):
    (bench.folder / "a[1]").mkdir()
    bench.instance("a[1]/small")
    made = [{"generate": {"customers": 2, "window": window}} for window in (50, 60)]
    sources = ["small.json", "*.json", "a[1]/small.json", {"file": "small.json", "alpha": 0.5}, *made]
    assert [case.name for case in read_grid(bench.config(instances=sources)).cases] == [
        f"{bench.folder.name}/small",
        "a[1]/small",
        "small alpha=0.5",
        "n2-k1-seed0",
        "n2-k1-seed0 (2)",
    ]


@pytest.mark.parametrize(
    ("changes", "problems"),
    [({}, ["ofn", "crisp"]), ({"travel": {}}, ["ofn"]), ({"alpha": 1}, ["ofn", "ofn"])],
)
def test_crisp_poses_another_problem_only_where_something_is_uncertain(bench, changes, problems):
    bench.instance("small", **changes)
    runs = read_grid(bench.config(arithmetics=["triangular", "crisp", "ofn"])).runs(None)
    assert [run.blanks[0].problem for run in runs] == problems


def test_outside_data_is_found_by_the_environment_or_in_the_working_folder(bench, monkeypatch):
    config = bench.config(instances=["$MILKRUN_DATA/small.json"])
    monkeypatch.setenv("MILKRUN_DATA", str(bench.folder))
    assert read_grid(config).cases[0].name == "small"
    monkeypatch.delenv("MILKRUN_DATA")
    monkeypatch.chdir(bench.folder)
    with pytest.raises(InputError, match="folder 'data', or name another in MILKRUN_DATA"):
        read_grid(config)


@pytest.mark.parametrize("path", CONFIGS, ids=lambda path: path.stem)
def test_the_shipped_configs_are_valid(path, request):
    if "$MILKRUN_DATA" in path.read_text():
        request.getfixturevalue("data")
    grid = read_grid(path)
    assert grid.cases
    assert not grid.notes


def test_the_schema_allows_a_bare_name_for_a_solver():
    entry = CompareConfig.model_json_schema()["properties"]["solvers"]["items"]
    assert {"type": "string"} in entry["anyOf"]
