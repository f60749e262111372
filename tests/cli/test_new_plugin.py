import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

from milkrun_core.cli.main import cli


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def new_plugin(*arguments):
    return CliRunner().invoke(cli, ["new-plugin", *arguments])


def installed(*folders):
    """An environment in which the projects look installed, by the metadata of their pyproject.toml."""
    for folder in folders:
        project = tomllib.loads(Path(folder, "pyproject.toml").read_text())["project"]
        assert "milkrun" not in " ".join(project["dependencies"])
        info = Path("site", f"{project['name'].replace('-', '_')}-{project['version']}.dist-info")
        info.mkdir(parents=True)
        (info / "METADATA").write_text(f"Name: {project['name']}\nVersion: {project['version']}\n")
        [(name, module)] = project["entry-points"]["milkrun"].items()
        (info / "entry_points.txt").write_text(f"[milkrun]\n{name} = {module}\n")
    paths = [Path("site"), *(Path(folder, "src") for folder in folders)]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(str(path.resolve()) for path in paths)}


def python(env, *arguments):
    done = subprocess.run([sys.executable, "-m", *arguments], env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_each_kind_passes_its_tests_and_runs_the_printed_commands_whatever_its_name():
    names = {"solver": "2-opt", "arithmetic": "class", "disturbance": "true", "format": "json", "rule": "if"}
    printed = [new_plugin(name, "--kind", kind).stdout for kind, name in names.items()]
    env = installed(*names.values())
    assert "10 passed" in python(env, "pytest", "-q", "-p", "no:hypothesispytest", *names.values())
    assert CliRunner().invoke(cli, ["init"]).exit_code == 0
    uses = [line.split()[1:] for text in printed for line in text.split("Try it")[1].splitlines()[1:]]
    assert [use[0] for use in uses] == ["run", "compare", "run", "compare", "plan", "replan", "plan", "plan"]
    for use in uses:
        python(env, "milkrun_core", *use)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["greedy"], "belongs to milkrun"),
        (["ofn", "--kind", "arithmetic"], "belongs to milkrun"),
        (["core"], "milkrun_core, which is installed"),
        *(([name], "cannot name a plugin") for name in ["", "a b", "../up", "a--b", "é", 'a"', "a" * 41]),
    ],
)
def test_a_name_that_cannot_work_is_refused_and_nothing_is_written(arguments, message):
    result = new_plugin(*arguments)
    assert (result.exit_code, list(Path().iterdir())) == (2, [])
    assert message in result.stderr


def test_an_empty_folder_is_filled_but_nothing_is_overwritten():
    Path("mine").mkdir()
    assert new_plugin("mine").exit_code == 0
    Path("mine/README.md").write_text("my notes")
    Path("file").write_text("my file")
    for name in ("mine", "file"):
        result = new_plugin(name)
        assert result.exit_code == 2
        assert "exists already" in result.stderr
    assert (Path("mine/README.md").read_text(), Path("file").read_text()) == ("my notes", "my file")
