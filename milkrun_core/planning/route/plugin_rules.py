"""Asks the rules that plugins add about a schedule, and checks what they answer."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from milkrun_core.model.errors import PluginError, shown
from milkrun_core.model.instance import RuleKeys
from milkrun_core.planning.route.schedule import PLANNED, Kind, Schedule
from milkrun_core.planning.route.setup import Setup
from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.registry import registry
from milkrun_core.plugin.rule import Keys, Objection, Rule, RuleRoute, RuleStop
from milkrun_core.plugin.solver import Status


def objections(setup: Setup, schedule: Schedule) -> Iterator[tuple[str, Objection]]:
    """Each objection to a schedule, with the name of its rule."""
    for rule, route in _asked(setup, schedule):
        with blaming("rule", rule.name):
            found = list(rule.check(route) or ())
        for one in found:
            if not (isinstance(one, Objection) and isinstance(one.words, str) and _number(one.by)):
                raise _invalid(rule, f"objects with {shown(one)}: give an Objection whose `by` is 0 or more")
            yield rule.name, one


def surcharge(setup: Setup, schedule: Schedule) -> float:
    """What the rules add to a schedule's cost."""
    added = 0.0
    for rule, route in _asked(setup, schedule):
        with blaming("rule", rule.name):
            price = rule.price(route)
        if not _number(price):
            raise _invalid(rule, f"prices a route at {shown(price)}: give a finite number, 0 or more")
        added += price
    return added


def _number(value: Any) -> bool:
    return isinstance(value, int | float) and 0 <= value < math.inf


def _invalid(rule: Rule, what: str) -> PluginError:
    return PluginError(f"the rule {rule.name!r} {what}", Status.INVALID)


def _keys(rule: Rule, model: type[Keys], stored: RuleKeys | None) -> Keys:
    with blaming("rule", rule.name):
        return model.model_validate((stored or {}).get(rule.name, {}))


def _asked(setup: Setup, schedule: Schedule) -> Iterator[tuple[Rule, RuleRoute]]:
    """The rules that have a key on the vehicle or on a customer, each with its view of the route."""
    own = setup.fleet[schedule.vehicle].rules or {}
    for name in sorted({*own, *(name for visit in schedule.visits for name in visit.rules or ())}):
        rule, stops, departs = registry().rule(name), [], schedule.depart
        for visit, times in zip(schedule.visits, schedule.times, strict=True):
            stops.append(
                RuleStop(
                    id=visit.id,
                    kind=visit.kind.value,
                    keys=_keys(rule, rule.customer_keys, visit.rules),
                    quantity=visit.call.quantity,
                    pickup=visit.call.pickup,
                    trip_departs=departs,
                    arrive=times.arrive[PLANNED],
                    start=times.start[PLANNED],
                    leave=times.leave[PLANNED],
                )
            )
            departs = times.leave[PLANNED] if visit.kind is Kind.RELOAD else departs
        route = RuleRoute(
            vehicle=schedule.vehicle,
            keys=_keys(rule, rule.vehicle_keys, own),
            depart=schedule.depart,
            stops=tuple(stops),
            back=schedule.back[PLANNED],
            length=sum(leg.length for leg in schedule.legs),
            show=setup.clock.show,
            span=setup.clock.span,
        )
        yield rule, route
