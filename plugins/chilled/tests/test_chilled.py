from pathlib import Path

import pytest

from milkrun_core import Mission, check, load, plan, replan, run
from milkrun_core.testing import check_rule

DAY = Path(__file__).parents[1] / "day.yaml"
OPTIONS = {"iterations": 200, "threads": 1}


def test_it_is_installed_and_keeps_the_contract():
    check_rule("chilled", customers={"B": {"max_ride": 100}})


def test_it_changes_the_plan_unless_the_van_is_cooled(tmp_path):
    [route] = plan(load(DAY), **OPTIONS).plan.routes
    assert (route.stops[0].id, route.cost) == ("clinic", pytest.approx(160))
    (tmp_path / "day.yaml").write_text(DAY.read_text().replace("{id: van}", "{id: van, cooled: true}"))
    assert plan(load(tmp_path / "day.yaml"), **OPTIONS).plan.cost == pytest.approx(140)


def test_it_is_named_in_a_refusal_and_survives_a_replan():
    mission = Mission.model_validate_json(run(load(DAY), **OPTIONS).to_json())
    dairy, kiosk = mission.decisions
    assert (dairy.outcome, kiosk.outcome) == ("rejected", "rerouted")
    assert "over their max_ride" in dairy.reason
    assert "`chilled`" in dairy.reason
    mission = replan(
        mission, {"at": 480, "kind": "order", "customer": {"id": "shop", "x": 40, "y": 0}}, **OPTIONS
    )
    assert check(mission).valid
