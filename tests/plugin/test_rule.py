"""Routing rules that plugins add, and what a solver can learn about a problem's numbers."""

import itertools
import math

import pytest

from milkrun_core import InputError, Mission, PluginError, check, load_mission, plan, replan, run, save
from milkrun_core.plugin import Amount, Feature, Keys, Objection, Rule, Solution, Solver, Status, insert
from milkrun_core.testing import ContractError, check_rule, registered
from tests.planning.samples import line, routes_of, unserved_of

QUICK = {"iterations": 100, "threads": 1}


class Patience(Keys):
    waits: Amount | None = None
    per_minute: Amount = 0


class Waiting(Rule):
    """A customer waits only so long, and each minute has a price."""

    name = "waiting"
    customer_keys = Patience

    def check(self, route):
        for stop in route.stops:
            if stop.keys.waits is not None and stop.start > stop.keys.waits:
                yield Objection(
                    f"{stop.id} waits {route.span(stop.start)}", stop.id, stop.start - stop.keys.waits
                )

    def price(self, route):
        return sum(stop.keys.per_minute * stop.start for stop in route.stops)


@pytest.fixture(autouse=True)
def _installed():
    with registered(Waiting):
        yield


def test_it_keeps_the_contract_and_an_idle_example_does_not():
    check_rule(Waiting, customers={"B": {"waits": 100}})
    with pytest.raises(ContractError, match="the example changes nothing"):
        check_rule(Waiting, customers={"B": {"waits": 900}})


def test_the_search_finds_the_cheapest_order_with_the_rules_prices():
    places = {"A": (-30, 0.25), "B": (10, 0.5), "C": (40, 3), "E": (-5, 1)}

    def cost(order):
        clock = here = paid = 0
        for x, rate in map(places.get, order):
            clock, here = clock + abs(x - here), x
            paid += rate * clock
        return clock + abs(here) + paid

    result = plan(
        line({who: {"x": x, "per_minute": rate} for who, (x, rate) in places.items()}), **QUICK
    ).plan
    assert result.cost == pytest.approx(min(map(cost, itertools.permutations(places))))
    assert result.costs.rules == pytest.approx(result.cost - result.costs.distance)


def test_check_and_a_reason_give_the_rules_words():
    customers = {"A": {"x": 10, "waits": 10, "priority": 2}, "B": {"x": -10, "waits": 15}}
    [violation] = check(line(customers, routes={"U1": ["A", "B"]})).violations
    assert (violation.rule, violation.customer, violation.by) == ("waiting", "B", 15)
    assert "B waits 30 s (the rule `waiting`)" in unserved_of(plan(line(customers), **QUICK).plan)["B"]


def test_a_delay_that_breaks_the_rule_moves_the_stop():
    customers = {"A": 10, "B": {"x": 20, "waits": 40}}
    events = [{"at": 5, "kind": "delay", "vehicle": "U1", "by": 100}]
    mission = run(line(customers, 2, routes={"U1": ["A", "B"]}, events=events), **QUICK)
    assert routes_of(mission.decisions[0].current) == {"U1": ["A"], "U2": ["B"]}
    assert check(mission).valid


def test_the_keys_of_an_order_are_read_and_stored():
    order = {"at": 0, "kind": "order", "customer": {"id": "B", "x": 50, "y": 0, "waits": 20}}
    mission = replan(plan(line({"A": 10}), **QUICK), order, **QUICK)
    assert mission.decisions[0].outcome == "rejected"
    assert check(Mission.model_validate_json(mission.to_json())).valid


@pytest.mark.parametrize("solver", ["cpsat", "labelling", "lns"])
def test_a_solver_that_cannot_ask_the_rule_is_unsupported(solver):
    with pytest.raises(PluginError, match="does not support custom-rules"):
        plan(line({"A": {"x": 10, "waits": 50}}), solver=solver)


def test_a_bad_value_and_a_rule_that_is_not_installed_are_bad_input(tmp_path):
    with pytest.raises(InputError, match=r"customers\[id=A\].waits: -1 is negative"):
        line({"A": {"x": 10, "waits": -1}})
    save(plan(line({"A": {"x": 10, "waits": 50}}), **QUICK), file := tmp_path / "mission.json")
    file.write_text(file.read_text().replace('"waiting"', '"gone"'))
    with pytest.raises(InputError, match="there is no rule named 'gone'"):
        check(load_mission(file))


@pytest.mark.parametrize("price", [-1, math.nan, "1"])
def test_a_price_that_is_no_cost_is_the_rules_error(price):
    wrong = type("Wrong", (Waiting,), {"price": lambda self, route: price})
    with registered(wrong), pytest.raises(PluginError, match="the rule 'waiting' prices a route"):
        plan(line({"A": {"x": 10, "waits": 50}}), **QUICK)


def test_a_solver_sees_ids_coordinates_and_all_the_corners():
    seen = []

    class Curious(Solver):
        """Looks at what the numbers stand for."""

        name = "curious"
        supports = frozenset(Feature)

        def solve(self, problem, budget):
            seen.append(problem.about)
            return Solution(Status.FEASIBLE, insert(problem, [[]], range(problem.stops)))

    customers = {"far": {"x": 900}, "A": {"x": 10, "service": [1, 2, 4]}, "B": 30}
    plan(line(customers, travel={"spread": [0.5, 2]}), solver=Curious())
    [about] = seen
    assert (about.ids, about.vehicles) == (["A", "B", None], ["U1"])
    assert about.coordinates.tolist() == [[10, 0], [30, 0], [0, 0]]
    assert (about.service[0].tolist(), about.travel(0, 0, 1)) == ([1, 2, 2, 4], (10, 20, 20, 40))
