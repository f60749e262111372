"""Planning today like yesterday. Values are worked by hand."""

import pytest
from click.testing import CliRunner

from milkrun_core import check, load_mission, plan, run, save
from milkrun_core.cli.main import cli
from tests.planning.samples import QUICK, line, routes_of, unserved_of


@pytest.mark.parametrize(("penalty", "vehicles"), [(199, 1), (201, 2)])
def test_a_customer_changes_vehicle_only_to_save_more_than_the_penalty(penalty, vehicles):
    yesterday = run(
        line({"A": 100, "B": 110, "gone": 5}, vehicles=3, routes={"U3": ["A", "gone"], "U2": ["B"]})
    )
    today = plan(line({"A": 100, "B": 110}, vehicles=3, move_penalty=penalty), like=yesterday, **QUICK)
    assert len(today.plan.routes) == vehicles
    assert vehicles == 1 or routes_of(today.plan) == {"U2": ["B"], "U3": ["A"]}
    assert check(today).valid


def test_a_breakdown_does_not_change_whose_customers_are_whose():
    keys = {"customers": {"A": 100}, "vehicles": 2, "move_penalty": 50}
    yesterday = run(
        line(**keys, routes={"U2": ["A"]}, events=[{"at": 0, "kind": "breakdown", "vehicle": "U2"}])
    )
    assert routes_of(plan(line(**keys), like=yesterday, **QUICK).plan) == {"U2": ["A"]}


def test_an_unserved_order_is_carried_over_ahead_of_the_new_ones(tmp_path):
    customers = {"A": {"x": 10, "demand": 6}, "B": {"x": 90, "demand": 6}}
    yesterday = plan(line(customers, capacity=10), **QUICK)
    assert unserved_of(yesterday.plan).keys() == {"B"}
    save(yesterday, tmp_path / "yesterday.json")
    today = line({"C": {"x": 5, "demand": 6, "priority": 4}}, capacity=10)
    (tmp_path / "today.json").write_text(today.model_dump_json(exclude_none=True))
    files = [str(tmp_path / f"{name}.json") for name in ("today", "yesterday", "out")]
    result = CliRunner().invoke(cli, ["plan", files[0], "--like", files[1], "--out", files[2]])
    assert "Carried over with a higher priority: B" in result.stderr
    assert routes_of(load_mission(files[2]).plan) == {"U1": ["B"]}
