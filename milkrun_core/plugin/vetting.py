"""Calls a disturbance, and checks what it passes to the core. A bad value is that plugin's error."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, cast

from pydantic import PositiveInt, TypeAdapter, ValidationError

from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError, PluginError, shown
from milkrun_core.model.instance import Customer, Event, Vehicle
from milkrun_core.model.values import Amount, Corners, Fuzzy, Id, Positive
from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.disturbance import Disturbance, Fact, Fleet, Placement, Request
from milkrun_core.plugin.registry import registry
from milkrun_core.plugin.solver import Status

_ARGUMENTS: dict[str, tuple[Any, str]] = {
    "name": (Id, "give it as text"),
    "delay": (Fuzzy, "give four corners that rise from 0 or more"),
    "factor": (Positive, "give a finite factor above 0"),
    "time": (Amount, "give a finite time from 0 on"),
    "vehicle": (Vehicle, "give a Vehicle"),
    "placement": (
        tuple[Id | None, PositiveInt | None, bool] | None,
        "give a Placement, with a position from 1 on",
    ),
    "list of places": (tuple[Id, ...] | None, "give a list of names"),
}


def disturbance_of(clock: Clock, event: Event) -> Request | Fact:
    """An event as the model of its plugin. Files check their events, with better messages, before this."""
    try:
        return cast(
            Request | Fact, registry().disturbance(event.kind).model_validate(dict(event), context=clock)
        )
    except ValidationError as error:
        keys = ", ".join(".".join(map(str, fault["loc"])) for fault in error.errors())
        raise InputError(f"the {event.kind} event has a missing or faulty key: {keys}") from None


def subject_of(request: Request) -> str:
    """The id of the customer that a request is about."""
    with blaming("disturbance", request.name):
        subject: str = _vetted(request, "name", request.subject())
    return subject


def terms_of(request: Request, customer: Customer | None) -> Customer | None:
    """The customer on the terms that a request asks for, held to the same rules as one in a file."""
    with blaming("disturbance", request.name):
        terms = request.apply(customer)
    if terms is None:
        return None
    if not isinstance(terms, Customer):
        raise _invalid(request, f"returned {shown(terms)}: return a Customer, or None")
    try:
        terms = Customer.model_validate(vars(terms))
    except ValidationError as error:
        key = str(next(iter(error.errors()[0]["loc"]), "keys"))
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise _invalid(
            request, f"returned a customer with the {key} {shown(vars(terms).get(key))}: {cause}"
        ) from None
    if terms.id != (subject := subject_of(request)):
        raise _invalid(request, f"returned the customer {terms.id!r}, though it is about {subject!r}")
    return terms


def placement_of(request: Request) -> Placement | None:
    """Where a request wants its customer served, if it says. A plugin's field may have the method's name."""
    with blaming("disturbance", request.name):
        fields = _vetted(request, "placement", type(request).placement(request))
    return None if fields is None else Placement(*fields)


def report(fact: Fact, fleet: Fleet) -> None:
    """Let a fact tell the fleet what has happened."""
    with blaming("disturbance", fact.name):
        fact.apply(_VettingFleet(fact, fleet))


@dataclass(frozen=True)
class _VettingFleet:
    _fact: Fact
    _fleet: Fleet

    @property
    def vehicles(self) -> Sequence[str]:
        return self._fleet.vehicles

    def delay(self, vehicle: str, by: Corners) -> None:
        self._fleet.delay(self._name(vehicle), _vetted(self._fact, "delay", by))

    def halt(self, vehicle: str, after: str | None = None) -> None:
        self._fleet.halt(self._name(vehicle), None if after is None else self._name(after))

    def slow(self, factor: float, places: Sequence[str] | None = None) -> None:
        self._fleet.slow(_vetted(self._fact, "factor", factor), _vetted(self._fact, "list of places", places))

    def locate(self, vehicle: str, customer: str, *, drop: bool = False) -> None:
        self._fleet.locate(self._name(vehicle), self._name(customer), drop=drop)

    def add(self, vehicle: Vehicle) -> None:
        self._fleet.add(
            _vetted(self._fact, "vehicle", vars(vehicle) if isinstance(vehicle, Vehicle) else vehicle)
        )

    def close(self, places: Sequence[str], until: float) -> None:
        self._fleet.close(
            _vetted(self._fact, "list of places", places) or (), _vetted(self._fact, "time", until)
        )

    def _name(self, name: str) -> Any:
        return _vetted(self._fact, "name", name)


@cache
def _adapter(what: str) -> TypeAdapter[Any]:
    return TypeAdapter(_ARGUMENTS[what][0])


def _vetted(event: Disturbance, what: str, value: Any) -> Any:
    try:
        return _adapter(what).validate_python(value)
    except ValidationError:
        raise _invalid(event, f"gave {shown(value)} as a {what}: {_ARGUMENTS[what][1]}") from None


def _invalid(event: Disturbance, what: str) -> PluginError:
    return PluginError(f"the disturbance {event.name!r} {what}", Status.INVALID)
