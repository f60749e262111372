"""The contract of a routing rule."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from milkrun_core.files.load import parse_instance
from milkrun_core.missions import plan, replan
from milkrun_core.model.errors import MilkrunError
from milkrun_core.model.mission import Mission
from milkrun_core.planning.check import check
from milkrun_core.plugin import Rule
from milkrun_core.testing.contract import ContractError, class_of, enforce, registered, require
from milkrun_core.testing.day import DAY, ITERATIONS


def check_rule(
    rule: str | type[Rule],
    *,
    customers: Mapping[str, Mapping[str, Any]] | None = None,
    vehicles: Mapping[str, Mapping[str, Any]] | None = None,
) -> None:
    """Raise `ContractError` unless the rule holds in a plan, in its stored mission and through a replan.

    `customers` and `vehicles` give the rule's keys, by id, on a small day on which U1 serves A and B, and U2
    serves C. Choose them so that the rule refuses those routes or adds to their cost.
    """
    __tracebackhide__ = True
    cls, day = class_of("rule", rule), dict(DAY)
    for key, given in (("customers", customers or {}), ("vehicles", vehicles or {})):
        day[key] = [{**entry, **given.get(entry["id"], {})} for entry in DAY[key]]
    with registered(cls):
        enforce("rule", cls, [partial(_blamed, part, day) for part in (_binds, _holds)])


def _blamed(part: Any, day: dict[str, Any]) -> None:
    try:
        part(day)
    except MilkrunError as error:
        raise ContractError(str(error)) from error


def _binds(day: dict[str, Any]) -> None:
    free, first, second = (check(parse_instance(keys)) for keys in (DAY, day, day))
    require(first != free, "the example changes nothing: give keys with which it objects or adds a price")
    require(
        first == second, "it judged the same routes differently the second time: keep nothing between calls"
    )
    for one in first.violations:
        known = one.customer in (None, *DAY["routes"].get(one.vehicle, ()))
        require(known, f"it objects about {one.customer!r}, which is not on the route: give a stop's id")


def _holds(day: dict[str, Any]) -> None:
    options: dict[str, Any] = {"solver": "greedy", "iterations": ITERATIONS}
    stored = Mission.model_validate_json(plan(parse_instance(day), **options).to_json())
    order = {"at": 1, "kind": "order", "customer": {"id": "D", "x": 20, "y": 20}}
    for mission in (stored, replan(stored, order, **options)):
        faults = [one.message for one in check(mission).violations]
        require(not faults, f"routes that it allowed fail `check`: {'; '.join(faults)}")
