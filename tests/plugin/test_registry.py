import subprocess
import sys

import pytest
from pydantic import Field

from milkrun_core.model.errors import InputError, PluginError
from milkrun_core.plugin import Solution, Solver, Status, hookimpl
from milkrun_core.plugin.registry import register, registry
from milkrun_core.testing import registered
from tests.plugin.installed import install, offering

GOOD = offering("[solver('bad')]")
FAULTS = {
    "import error": ("import nowhere_to_be_found", "No module named 'nowhere_to_be_found'"),
    "syntax error": ("def (", "SyntaxError"),
    "exit": ("raise SystemExit('no licence')", "SystemExit: no licence"),
    "newer API": ("MILKRUN_API = 2" + GOOD, "plugin API 2"),
    "newer API's hook": ("MILKRUN_API = 2" + GOOD.replace("()", "(context)"), "plugin API 2"),
    "no hook": ("", "it has no hook"),
    "unmarked hook": (GOOD.replace("@hookimpl", ""), "put @hookimpl"),
    "misspelt hook": (GOOD.replace("solvers", "solver"), "Did you mean 'milkrun_solvers'"),
    "hook argument": (GOOD.replace("()", "(fast)"), "fast"),
    "hook argument with default": (GOOD.replace("()", "(fast=True)"), "no arguments"),
    "second hook raises": (GOOD + offering("1 / 0").replace("solvers", "formats"), "ZeroDivisionError"),
    "no list": (offering("solver('bad')"), "return a list"),
    "instance": (offering("[solver('bad')()]"), "the class itself"),
    "wrong base": (offering("[dict]"), "subclass Solver"),
    "no name": (offering("[solver(None)]"), "has no name"),
    "abstract": ("class Half(Solver): name = 'bad'" + offering("[Half]"), "define solve"),
    "bad features": (
        "class F(solver('bad')): supports = {'all'}" + offering("[F]"),
        "Feature or RoundFeature",
    ),
}


class Tuned(Solver):
    name = "tuned"
    depth: int = Field(3, ge=1)

    def solve(self, problem, budget):
        return Solution(Status.TIMED_OUT)


@pytest.mark.parametrize(("code", "reason"), FAULTS.values(), ids=FAULTS)
def test_a_broken_plugin_is_reported_with_its_owner_and_the_rest_work(site, code, reason):
    install(site, "bad", code)
    install(site, "later", offering("[solver('later')]"))
    [failure] = registry().failures
    assert (failure.owner, failure.version) == ("acme-bad", "2.5")
    assert reason in failure.reason
    assert registry().entry("solver", "later").owner == "acme-later"
    assert registry().arithmetic("ofn").name == "ofn"
    with pytest.raises(PluginError, match=r"acme-bad 2\.5 failed to load"):
        registry().solver("bad")


def test_a_malformed_class_spares_the_others_of_its_plugin(site):
    install(site, "mixed", offering("[solver('two words'), solver('fine')]"))
    assert [failure.name for failure in registry().failures] == ["two words"]
    assert registry().solver("fine").name == "fine"


def test_a_stranger_cannot_displace_a_built_in(site):
    code = "from milkrun_plugins.arithmetic.crisp import Crisp\nclass Fake(Crisp): name = 'ofn'"
    for name in ("aaa", "zzz"):
        install(site, name, code + offering("[Fake]").replace("solvers", "arithmetics"))
    assert registry().entry("arithmetic", "ofn").owner == "milkrun"
    assert [failure.owner for failure in registry().failures] == ["acme-aaa", "acme-zzz"]
    assert all("claimed by" in f.reason and "milkrun 1" in f.reason for f in registry().failures)


def test_a_plugin_keeps_a_name_that_a_later_built_in_has_too(site):
    install(site, "mine", offering("[solver('hgs')]"))
    assert (registry().entry("solver", "hgs").owner, registry().failures) == ("acme-mine", [])


def test_a_name_that_two_strangers_claim_goes_to_neither(site):
    install(site, "one", offering("[solver('twin'), solver('own')]"))
    install(site, "two", offering("[solver('twin')]"))
    with pytest.raises(PluginError, match=r"acme-one 2\.5 .* claimed by acme-two 2\.5"):
        registry().solver("twin")
    assert registry().solver("own").name == "own"


def test_one_class_offered_twice_is_no_clash(site):
    install(site, "again", "from milkrun_plugins.arithmetic import milkrun_arithmetics")
    assert registry().failures == []
    assert registry().entry("arithmetic", "ofn").owner == "milkrun"


def test_an_entry_point_may_name_a_class_and_an_optional_hook_may_be_unknown(site):
    install(site, "direct", "Mine = solver('direct')", target=":Mine")
    install(
        site, "ahead", "@hookimpl(optionalhook=True)\ndef milkrun_maps(): ..." + offering("[solver('z')]")
    )
    assert registry().failures == []
    assert [e.name for e in registry().entries("solver") if e.version == "2.5"] == ["direct", "z"]


def test_a_plugin_may_print_and_ask_for_the_registry_while_it_is_imported(site, capsys):
    code = "from milkrun_core.plugin.registry import registry\nprint('hello', len(registry().failures))"
    install(site, "chatty", code + offering("[solver('chatty')]"))
    assert registry().solver("chatty").name == "chatty"
    assert capsys.readouterr() == ("", "hello 0\n")


def test_ctrl_c_during_an_import_is_no_failure_and_leaves_no_half_registry(site):
    install(site, "slow", "raise KeyboardInterrupt")
    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            registry()


def test_an_unknown_name_suggests_one_and_mentions_plugins_that_could_not_be_read(site):
    install(site, "bad", "1 / 0")
    with pytest.raises(InputError, match=r"acme-bad 2\.5, which failed to load.*Did you mean 'ofn'"):
        registry().arithmetic("ofm")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dept": 2}, "no option 'dept'. Did you mean 'depth'"),
        ({"depth": 0}, "option 'depth' cannot be 0"),
        ({"name": "x"}, "no option 'name'"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with registered(Tuned), pytest.raises(InputError, match=message):
        registry().solver("tuned", **options)


def test_a_solver_that_cannot_be_made_is_a_plugin_error():
    class Stillborn(Tuned):
        def model_post_init(self, context):
            raise OSError("no licence")

    with registered(Stillborn), pytest.raises(PluginError, match="no licence"):
        registry().solver("tuned")


def test_registering_again_replaces_and_the_block_undoes_it():
    with registered(Tuned):

        @register
        class Retuned(Tuned):
            depth: int = 9

        assert registry().solver("tuned") == Retuned(depth=9)
    with pytest.raises(InputError):
        registry().solver("tuned")


def test_an_object_with_hooks_can_be_registered():
    class Mine:
        @hookimpl
        def milkrun_solvers(self):
            return [Tuned]

    with registered(Mine()):
        assert registry().entry("solver", "tuned").cls is Tuned


def test_a_script_cannot_take_an_installed_name_and_registers_all_or_none():
    ofn = registry().entry("arithmetic", "ofn")
    with pytest.raises(PluginError, match="'ofn' belongs to milkrun"):
        register(Tuned, type("Fake", (ofn.cls,), {}))
    register(ofn.cls)
    assert registry().entry("arithmetic", "ofn") == ofn
    assert "tuned" not in [entry.name for entry in registry().entries("solver")]


def test_listing_the_built_ins_imports_no_heavy_library():
    code = "import sys; from milkrun_core import plugins; plugins(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    heavy = {"numba", "ortools", "constraint", "pyvrp", "vroom", "openpyxl", "jinja2", "dask"}
    assert "milkrun_plugins.solvers" in loaded.split()
    assert not heavy & set(loaded.split())
