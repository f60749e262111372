"""What the terminal and the report tell a dispatcher about a day."""

import json

import pytest
from click.testing import CliRunner

from milkrun_core import generate, save
from milkrun_core.cli.main import cli
from milkrun_core.model.instance import Event
from milkrun_core.testing import registered
from tests.cases.study import study_plugins


@pytest.fixture
def told(cases, tmp_path):
    def tell(file, solver="greedy"):
        page = tmp_path / "page.html"
        command = ["run", str(cases / file), "--solver", solver, "--iterations", "50", "--report", str(page)]
        return " ".join(CliRunner().invoke(cli, command).stdout.split()), page.read_text()

    return tell


def test_a_long_route_keeps_the_stop_that_changed_and_marks_it(told):
    assert "bakery, ... 7 more ..., dairy, mill*, gym" in told("day/long-route.yaml")[0]


def test_a_large_plan_shows_the_times_of_the_stop_that_an_absorbed_request_names(told, tmp_path):
    instance = generate(customers=40, seed=1, routes=True)
    vehicle, (*_, last) = list(instance.routes.items())[-1]
    event = Event(at=0, kind="window", customer=last, window=[0, instance.period])
    save(instance.model_copy(update={"events": (event,)}), tmp_path / "large.json")
    screen, _ = told(tmp_path / "large.json")
    assert f"{vehicle} {last}* " in screen.partition("for the stops that changed")[2]


def test_the_delay_that_a_plan_can_take_counts_the_shift(told):
    screen, page = told("day/slack.yaml")
    for words in (screen, page):
        assert "can take a delay of 20 min, limited by the end of the shift of van" in words


def test_the_chart_writes_out_a_close_beyond_its_scale_and_the_return(told):
    _, page = told("day/slack.yaml")
    assert ">to 09:30</text>" in page
    assert ">07:40</text>" in page


def test_a_loss_comes_before_any_cost_and_is_no_saving(told):
    for words in told("day/parked.yaml"):
        assert words.index("clinic left out") < words.index("40.00")
        assert "No longer served: clinic. Without it the plan costs 40.00." in words
        assert "-12.36" not in words


def test_a_refused_request_for_one_cycle_says_nothing_of_later_ones(told):
    _, page = told("day/once-order.yaml")
    assert "Not met in this cycle, the only one" in page
    assert "later ones" not in page


def test_the_stand_in_is_named(told):
    with registered(study_plugins):
        for words in told("study/order.yaml", "idle"):
            assert "those routes are by insertion" in words


def test_a_dispatchers_own_events_are_put_in_words_and_a_spare_vehicle_is_drawn(told, cases, tmp_path):
    events = [
        {"at": "05:01", "kind": "vehicle", "vehicle": {"id": "hired", "capacity": 77}},
        {"at": "05:02", "kind": "move", "customer": "clinic", "vehicle": "hired"},
        {"at": "05:03", "kind": "closed", "places": ["school", "hotel"], "until": "06:00"},
    ]
    (tmp_path / "day.yaml").write_text(f"{(cases / 'day/load.yaml').read_text()}events: {json.dumps(events)}")
    screen, page = told(tmp_path / "day.yaml")
    assert "the spare vehicle hired joins the fleet" in screen
    assert "clinic is moved to hired" in screen
    assert "the way between school and hotel is closed until 06:00" in screen
    assert ">77/77</text>" in page
