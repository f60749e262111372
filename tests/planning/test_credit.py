"""A plan names whoever found its routes, and each arithmetic judges them by its own times."""

import pytest

from milkrun_core import PluginError, check, load, plan, run
from milkrun_core.plugin import Feature, RoundFeature, Solution, Solver, Status
from milkrun_core.testing import registered
from tests.cases.study import study_plugins
from tests.planning.samples import line, unserved_of


@pytest.fixture
def study(cases):
    with registered(study_plugins):
        yield lambda name: load(cases / "study" / f"{name}.yaml")


def test_routes_that_replace_a_poor_answer_do_not_bear_the_solvers_name(study):
    result = plan(study("square"), solver="listed").plan
    assert (result.solver, result.cost) == ("insertion", 140)
    [decision] = run(study("order"), solver="listed").decisions
    assert {(one.solver, one.cost) for one in (decision.current, decision.steady)} == {("insertion", 140)}


def test_an_unaided_solver_keeps_its_own_answer_or_has_none(study):
    result = plan(study("square"), solver="listed", unaided=True).plan
    assert (result.solver, result.cost) == ("listed", 160)
    with pytest.raises(PluginError, match="found no routes"):
        plan(study("square"), solver="idle", unaided=True)
    [decision] = run(study("order"), solver="idle", unaided=True).decisions
    assert (decision.outcome, decision.proved) == ("rejected", False)


def test_a_narrower_arithmetic_is_on_time_by_its_own_figures(study):
    assert [one.by for one in check(study("line")).violations] == [30]
    assert check(study("line"), arithmetic="rss").valid
    mission = run(study("line"), arithmetic="rss")
    last = mission.plan.routes[0].stops[-1]
    assert (last.late, last.buffer, check(mission).valid) == (False, pytest.approx(10), True)


@pytest.mark.parametrize(("alpha", "late_by"), [(0, [10]), (0.25, [5]), (0.5, [])])
def test_a_wider_arithmetic_is_late_by_its_own_figures(study, alpha, late_by):
    assert check(study("wait"), alpha=alpha).valid
    violations = check(study("wait"), arithmetic="triangular", alpha=alpha).violations
    assert [one.by for one in violations] == pytest.approx(late_by)


def test_a_reason_speaks_of_each_window(cases):
    reasons = unserved_of(plan(load(cases / "day" / "21-wrong-closing-time.yaml"), solver="greedy").plan)
    assert reasons == {
        "bakery": "the earliest sure arrival is 09:30 by van; the window closes at 09:15; "
        "the window from 15:00 to 17:00 opens after the last shift ends at 13:00",
        "florist": "the earliest sure arrival is 09:20 by van, so service ends at 09:50; the window closes "
        "at 09:30; the window from 11:00 to 11:10 is too short for a service of up to 30 min",
    }


class Lazy(Solver):
    """Serves the first stop and no other."""

    name = "lazy"
    supports = frozenset({*Feature, *RoundFeature})

    def solve(self, problem, budget):
        return Solution(Status.FEASIBLE, [[0]])


@pytest.mark.parametrize("goods", ["demand", "pickup"])
def test_an_order_that_the_solver_leaves_out_is_put_in_if_it_fits(goods):
    instance = line(
        {name: {"x": 10, goods: size} for name, size in zip("ABC", (4, 4, 9), strict=True)}, 1, 10
    )
    result = plan(instance, solver=Lazy()).plan
    assert (result.solver, list(unserved_of(result))) == ("insertion", ["C"])
    result = plan(instance, solver=Lazy(), unaided=True).plan
    assert result.solver == "lazy"
    assert unserved_of(result)["B"].endswith("it fits, but the solver left it out")
