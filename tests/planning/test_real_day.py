"""Small days that were once answered wrongly. Each right value is worked out by hand."""

import pytest
from click.testing import CliRunner

from milkrun_core import check, load, load_mission, plan_in_force, run, undo
from milkrun_core.cli.main import cli
from tests.planning.samples import QUICK, routes_of, unserved_of


@pytest.fixture
def lived(cases):
    def live(name):
        mission = run(load(cases / "replanning" / f"{name}.yaml"), **QUICK)
        assert check(mission).violations == ()
        return mission.decisions[-1], plan_in_force(mission)

    return live


def states(route):
    return [(stop.id, stop.state, stop.reported) for stop in route.stops]


def test_stops_reported_in_another_order_both_stay_served(lived):
    _, plan = lived("reported-stop")
    assert states(plan.routes[0]) == [("b", "reported", 30), ("a", "reported", 45)]
    assert plan.routes[0].back[3] == 65


def test_a_break_for_which_a_report_leaves_no_time_is_still_owed(lived):
    [route] = lived("break-never-had")[1].routes
    assert ([rest.leg for rest in route.breaks], route.stops[2].arrive[3]) == ([2], 255)


def test_a_break_that_a_delay_makes_late_is_marked_and_named(lived):
    decision, plan = lived("late-break")
    assert (plan.routes[0].late, plan.routes[0].slack) == (True, -115)
    assert [(risk.kind, risk.by, risk.limit, risk.new) for risk in decision.risks] == [
        ("break", 115, 90, True)
    ]
    assert "break late by 115" in decision.reason


@pytest.mark.parametrize("name", ["closed-loses-order", "closed-skips-break"])
def test_breaks_are_placed_with_the_wait_for_a_closed_way(lived, name):
    [route] = lived(name)[1].routes
    assert (route.stops[1].arrive[3], [rest.leg for rest in route.breaks], route.back[3]) == (110, [2], 175)


def test_a_collection_on_a_broken_down_vehicle_is_fetched(lived):
    decision, plan = lived("stranded-pickup")
    [fetch] = plan.routes[1].stops
    assert (fetch.fetch_from, fetch.pickup, plan.routes[1].back[3]) == ("truck-1", (6,), 105)
    assert (decision.outcome, decision.risks) == ("rerouted", ())


def test_dedicated_goods_stay_on_the_van_whose_stop_a_request_has_cost(lived):
    _, plan = lived("goods-on-another-van")
    assert (routes_of(plan), list(unserved_of(plan))) == ({"early": ["a"], "late": ["c"]}, ["b"])


def test_an_order_cannot_be_moved_away_from_its_goods(lived):
    decision, _ = lived("goods-moved")
    assert (decision.outcome, decision.reason) == ("rejected", "the goods for b are on van-1")


def test_a_jam_slows_only_what_is_left_of_a_leg_in_the_rush_hour(lived):
    decision, plan = lived("jam-in-rush-hour")
    assert (decision.outcome, [stop.arrive[3] for stop in plan.routes[0].stops]) == ("absorbed", [150, 170])


def test_a_pass_goes_when_its_leg_is_no_longer_committed(lived):
    _, plan = lived("needless-pass")
    assert (routes_of(plan), plan.cost) == ({"van": ["a", "b"]}, pytest.approx(34.14, abs=0.01))


def test_a_delay_holds_a_van_that_is_waiting(lived):
    decision, plan = lived("delay-while-waiting")
    assert (plan.routes[0].stops[1].start[0], decision.ring) == (250, ("b",))


def test_a_delay_holds_a_van_between_trips(lived):
    decision, plan = lived("delay-between-trips")
    assert decision.outcome == "rejected"
    assert "arrival is 230" in unserved_of(plan)["b"]
    assert plan.routes[0].back[3] == 40


def test_a_stop_that_was_dropped_is_served_if_the_driver_says_so(lived):
    _, plan = lived("served-anyway")
    assert states(plan.routes[0]) == [("a", "reported", 50), ("b", "reported", 62)]
    assert (plan.routes[0].stops[1].late, plan.unserved) == (True, ())


def test_a_cancellation_that_a_presumption_put_off_takes_effect_when_the_stop_opens(cases):
    mission = run(load(cases / "replanning" / "cancel-presumed.yaml"))
    refusal, _, again = mission.decisions
    assert (refusal.outcome, refusal.presumed) == ("deferred", ("b",))
    assert "b is presumed served" in refusal.reason
    assert (again.again, again.outcome, routes_of(plan_in_force(mission))) == (
        True,
        "absorbed",
        {"van": ["a"]},
    )
    assert len(mission.instance.events) == 2
    assert undo(mission).decisions == (refusal,)


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("late-break", 1),
        ("closed-skips-break", 0),
        ("goods-moved", 1),
        ("stranded-pickup", 0),
        ("served-anyway", 1),
    ],
)
def test_run_and_check_agree(cases, tmp_path, name, status):
    file = str(tmp_path / "mission.json")
    ran = CliRunner().invoke(cli, ["run", str(cases / "replanning" / f"{name}.yaml"), "--out", file])
    assert (ran.exit_code, CliRunner().invoke(cli, ["check", file]).exit_code) == (status, status)
    assert check(load_mission(file)).all_well == (status == 0)


def test_check_finds_a_risk_that_a_decision_leaves_out(cases):
    mission = run(load(cases / "replanning" / "late-break.yaml"))
    quiet = mission.decisions[0].model_copy(update={"risks": ()})
    [violation] = check(mission.model_copy(update={"decisions": (quiet,)})).violations
    assert violation.kind == "misstated"
