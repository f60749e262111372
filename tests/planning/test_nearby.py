"""Where time is short, a request on a large day with rules is solved among the routes near its customer."""

import pytest

from milkrun_core import check, plan_in_force, replan, run
from milkrun_core.planning.cycle import nearby
from tests.planning.samples import line, routes_of
from tests.planning.test_long_days import AsGiven


def decided(monkeypatch, demand, **options):
    """Vehicle n has the stops at 100n and 100n + 10. Only U1 has room for more than 2."""
    monkeypatch.setattr(nearby, "NEAR_STOPS", 2)
    monkeypatch.setattr(nearby, "SECONDS_A_STOP", 60)
    stops = {n: {f"{end}{n}": 100 * n + more for end, more in (("A", 0), ("B", 10))} for n in range(1, 5)}
    customers = {name: {"x": x, "pickup": 1} for pair in stops.values() for name, x in pair.items()}
    vehicles = [{"id": f"U{n}", "capacity": 9 if n == 1 else 4} for n in stops]
    routes = {f"U{n}": list(pair) for n, pair in stops.items()}
    order = {"id": "new", "x": 305, "y": 0, "pickup": demand}
    mission, asked = run(line(customers, vehicles, routes=routes)), []

    class Listening(AsGiven):
        def solve(self, problem, budget):
            asked.append(set(problem.about.vehicles))
            return super().solve(problem, budget)

    mission = replan(mission, {"at": 0, "kind": "order", "customer": order}, solver=Listening(), **options)
    assert check(mission).valid
    routes = routes_of(plan_in_force(mission, steady=True))
    return asked, next(name for name, route in routes.items() if "new" in route)


def test_an_order_that_a_near_vehicle_has_begun_and_a_far_one_finishes_is_served_once(monkeypatch):
    monkeypatch.setattr(nearby, "NEAR_STOPS", 1)
    monkeypatch.setattr(nearby, "SECONDS_A_STOP", 60)
    customers = {"S": {"x": 10, "pickup": 8, "split": 4}, "A": 100, "B": 110, "C": -100, "E": -110}
    half = {"id": "S", "pickup": 4}
    mission = run(line(customers, 2, 10, routes={"U1": [half, "A", "B"], "U2": ["C", "E", half]}))
    order = {"at": 50, "kind": "order", "once": True, "customer": {"id": "new", "x": 105, "y": 0}}
    mission = replan(mission, order, solver=AsGiven(), time_limit=60)
    assert (mission.decisions[0].outcome, check(mission).violations) == ("rerouted", ())


EVERYONE = {"U1", "U2", "U3", "U4"}


@pytest.mark.parametrize(
    ("demand", "options", "asked", "vehicle"),
    [
        (1, {"time_limit": 60}, [{"U3"}], "U3"),
        (5, {"time_limit": 60}, [EVERYONE], "U1"),
        (1, {"iterations": 1}, [EVERYONE], "U3"),
    ],
    ids=["it fits nearby", "it fits only far away", "there is time for all"],
)
def test_the_whole_day_is_solved_only_if_need_be(monkeypatch, demand, options, asked, vehicle):
    assert decided(monkeypatch, demand, **options) == (asked, vehicle)
