"""The kinds of plugin, and the checks that a class must pass to be registered as one."""

import inspect
import re
from typing import Any

from milkrun_core.engine.problem import Feature
from milkrun_core.engine.rules.base import RoundFeature
from milkrun_core.model.instance import Customer, Vehicle
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.disturbance import Disturbance, Fact, Request
from milkrun_core.plugin.format import Format
from milkrun_core.plugin.rule import Keys, Rule
from milkrun_core.plugin.solver import Solver

KINDS: dict[str, type] = {
    "solver": Solver,
    "arithmetic": Arithmetic,
    "disturbance": Disturbance,
    "format": Format,
    "rule": Rule,
}
_NAME = re.compile(r"\w[\w.+-]*")


def kind_of(cls: object) -> str | None:
    """Return the kind whose interface `cls` subclasses, or None."""
    return next(
        (kind for kind, base in KINDS.items() if inspect.isclass(cls) and issubclass(cls, base)), None
    )


def name_of(cls: object) -> str | None:
    """Return the name that `cls` is registered under, or None if it has none."""
    name = getattr(cls, "name", None)
    return name if isinstance(name, str) else None


def description_of(cls: type) -> str:
    """Return the first line of the class's own docstring."""
    return (cls.__doc__ or "").strip().partition("\n")[0]


def class_fault(kind: str, cls: Any) -> str | None:
    """Say why `cls` cannot be registered as that kind and how to fix it, or return None if it can."""
    if not inspect.isclass(cls):
        return f"an instance of {type(cls).__name__} is offered as a {kind}: give the class itself"
    bases = (Request, Fact) if kind == "disturbance" else (KINDS[kind],)
    if not issubclass(cls, bases):
        return f"{cls.__name__} is no {kind}: subclass {' or '.join(base.__name__ for base in bases)}"
    if (name := name_of(cls)) is None:
        return f'{cls.__name__} has no name: write name = "..." in the class, without a type annotation'
    if not _NAME.fullmatch(name):
        return f"{cls.__name__} is named {name!r}: use letters, digits and - _ . +"
    if undefined := getattr(cls, "__abstractmethods__", None):
        return f"{cls.__name__} is incomplete: define {', '.join(sorted(undefined))}"
    if kind == "solver":
        supports = getattr(cls, "supports", None)
        if not isinstance(supports, set | frozenset) or not supports <= {*Feature, *RoundFeature}:
            return f"{cls.__name__}.supports is {supports!r}: give a frozenset of Feature or RoundFeature"
    return _rule_fault(cls) if kind == "rule" else None


def _rule_fault(cls: Any) -> str | None:
    for holder, keys in ((Customer, cls.customer_keys), (Vehicle, cls.vehicle_keys)):
        if not (inspect.isclass(keys) and issubclass(keys, Keys)):
            return f"{cls.__name__} declares its keys as {keys!r}: give a subclass of Keys"
        for key, field in keys.model_fields.items():
            if key in holder.model_fields:
                return f"{cls.__name__} declares the key {key!r}, which milkrun has already: rename it"
            if field.is_required():
                return f"{cls.__name__} declares the key {key!r} without a default: give it one"
    if not (cls.customer_keys.model_fields or cls.vehicle_keys.model_fields):
        return (
            f"{cls.__name__} has no keys, so no instance could use it: declare customer_keys or vehicle_keys"
        )
    return None
