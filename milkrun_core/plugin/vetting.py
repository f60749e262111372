"""Calls a disturbance, and checks what it passes to the core. A bad value is that plugin's error."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, cast

from pydantic import NonNegativeInt, PositiveInt, TypeAdapter, ValidationError

from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError, PluginError, shown
from milkrun_core.model.instance import Customer, Event, Vehicle
from milkrun_core.model.values import Amount, Corners, Fuzzy, Id, Positive, Window
from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.disturbance import Disturbance, Fact, Placement, Request
from milkrun_core.plugin.registry import registry
from milkrun_core.plugin.solver import Status
from milkrun_core.plugin.statements import (
    Added,
    Closed,
    Delayed,
    Halted,
    Left,
    Promised,
    Retracted,
    Slowed,
    Statement,
    StopName,
    Tracked,
)

MOST_NAMED = 100_000
"""Spares beyond this count are refused by the limits, and must not fill the memory before that."""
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
    "list of customers": (tuple[Id, ...] | None, "give a list of ids"),
    "reason": (Id, "give it as text"),
    "step": (Positive | None, "give minutes above 0"),
    "visit": (NonNegativeInt | None, "give a whole number from 0 on"),
    "window": (Window | None, "give two times, the earlier one first"),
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


def statements_of(fact: Fact, vehicles: Iterable[str]) -> tuple[Statement, ...]:
    """Let a fact say what has happened to a fleet of these vehicles."""
    fleet = _Listener(fact, list(vehicles))
    with blaming("disturbance", fact.name):
        fact.apply(fleet)
    return tuple(fleet.heard)


class _Listener:
    """The `Fleet` that a fact speaks to. It checks each value, and notes what was said."""

    def __init__(self, fact: Fact, vehicles: list[str]) -> None:
        self._fact, self._vehicles = fact, vehicles
        self.heard: list[Statement] = []

    @property
    def vehicles(self) -> Sequence[str]:
        return list(self._vehicles)

    def delay(
        self,
        vehicle: str,
        by: Corners,
        *,
        before: str | None = None,
        drop: bool = False,
        visit: int | None = None,
    ) -> None:
        stop = None if before is None else self._stop(before, drop, visit)
        self.heard.append(Delayed(self._as("name", vehicle), self._as("delay", by), stop))

    def halt(
        self, vehicle: str, after: str | None = None, *, drop: bool = False, visit: int | None = None
    ) -> None:
        stop = None if after is None else self._stop(after, drop, visit)
        self.heard.append(Halted(self._as("name", vehicle), stop))

    def slow(self, factor: float, places: Sequence[str] | None = None) -> None:
        self.heard.append(Slowed(self._as("factor", factor), self._as("list of places", places)))

    def locate(
        self,
        vehicle: str,
        customer: str,
        *,
        drop: bool = False,
        visit: int | None = None,
        arrived: float | None = None,
    ) -> None:
        if arrived is not None:
            arrived = self._as("time", arrived)
        self.heard.append(Left(self._as("name", vehicle), self._stop(customer, drop, visit), arrived))

    def fail(
        self,
        vehicle: str,
        customer: str,
        reason: str,
        *,
        drop: bool = False,
        visit: int | None = None,
        retry: tuple[float, float] | None = None,
    ) -> None:
        name, stop = self._as("name", vehicle), self._stop(customer, drop, visit)
        self.heard.append(Left(name, stop, None, self._as("reason", reason), self._as("window", retry)))

    def track(self, vehicle: str) -> None:
        self.heard.append(Tracked(self._as("name", vehicle)))

    def promise(self, customers: Sequence[str] | None = None, *, step: float | None = None) -> None:
        self.heard.append(Promised(self._as("list of customers", customers), self._as("step", step)))

    def retract(self, event: str) -> None:
        self.heard.append(Retracted(self._as("name", event)))

    def add(self, vehicle: Vehicle) -> None:
        spare = self._as("vehicle", vars(vehicle) if isinstance(vehicle, Vehicle) else vehicle)
        self.heard.append(Added(spare))
        if (spare.count or 0) <= MOST_NAMED:
            self._vehicles += spare.names()

    def close(self, places: Sequence[str], until: float) -> None:
        self.heard.append(Closed(self._as("list of places", places) or (), self._as("time", until)))

    def _stop(self, name: str, drop: bool, visit: int | None) -> StopName:
        return StopName(self._as("name", name), bool(drop), self._as("visit", visit))

    def _as(self, what: str, value: Any) -> Any:
        return _vetted(self._fact, what, value)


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
