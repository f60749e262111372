"""The cache of compiled code survives damage, lack of room and rival processes."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner

from milkrun_core.cli.main import cli
from milkrun_core.testing import random_problem
from milkrun_plugins.solvers.lns import Lns, entry
from milkrun_plugins.solvers.lns.compiling.cache import Cached
from milkrun_plugins.solvers.lns.compiling.compiler import compiled


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    return tmp_path / "milkrun"


def double(number):
    return 2 * number


def notices():
    """Load or compile a small function, check that it works, and return what the user was told."""
    told = []
    function = compiled("double", lambda: double, "i8(i8)", told.append)
    assert function(21) == 42
    return told


@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[:-9], lambda data: data[:-1] + b"?"])
def test_a_damaged_file_is_replaced(folder, damage):
    assert len(notices()) == 1
    [path] = folder.glob("*.kernel")
    path.write_bytes(damage(path.read_bytes()))
    assert len(notices()) == 1
    assert notices() == []


def test_with_nowhere_to_write_it_works_and_names_the_remedy(folder):
    folder.write_text("This file stands where the folder should be.")
    assert not Cached("kernel", "").can_write()
    assert "NUMBA_CACHE_DIR" in notices()[-1]


def test_what_another_version_left_is_neither_read_nor_overwritten():
    assert Cached("kernel", "old").write(b"old")
    assert Cached("kernel", "new").read() is None
    assert Cached("kernel", "new").write(b"new")
    assert Cached("kernel", "old").read() == b"old"


def test_rivals_take_turns_so_that_only_one_compiles():
    def compiles(_):
        cached = Cached("kernel", "")
        with cached.turn():
            return cached.read() is None and cached.write(b"code")

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(compiles, range(4))) == 1


def test_a_cache_that_cannot_be_written_is_not_worth_waiting_for(folder):
    folder.write_text("This file stands where the folder should be.")
    assert not Lns().compile_in_background(random_problem(0))


@pytest.fixture
def prepared(monkeypatch):
    """The variants that were asked for. Only the commonest is taken to be in the cache already."""
    names = []
    monkeypatch.setattr(entry, "is_ready", lambda variant: variant.name == "plain32")
    monkeypatch.setattr(entry, "prepare", lambda variant, _: names.append(variant.name))
    return names


def test_the_compile_command_compiles_every_variant_that_is_lacking(prepared):
    result = CliRunner().invoke(cli, ["compile"])
    assert (result.exit_code, prepared) == (0, ["plain64", "rules32", "rules64"])
    assert "part 3 of 3" in result.stderr


def test_the_compile_command_fails_at_once_if_its_work_could_not_be_saved(prepared, folder):
    folder.write_text("not a folder")
    result = CliRunner().invoke(cli, ["compile"])
    assert (result.exit_code, prepared) == (2, [])
    assert "NUMBA_CACHE_DIR" in result.stderr
