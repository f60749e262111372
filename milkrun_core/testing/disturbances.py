"""The contract of a disturbance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from milkrun_core.files.events import check_events, parse_event, stored
from milkrun_core.missions import run
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.plugin import Corners, Customer, Fact, Request
from milkrun_core.plugin.blame import raised
from milkrun_core.testing.contract import ContractError, class_of, enforce, registered, require
from milkrun_core.testing.day import ITERATIONS, sample_day

MOMENTS = (0, 0.2, 1.5)
"""When an event is tried, in periods: before anyone has left, on the road, and in a later cycle."""


def check_disturbance(
    disturbance: str | type[Request | Fact],
    example: Mapping[str, Any],
    *more: Mapping[str, Any],
    instance: Instance | None = None,
) -> None:
    """Raise `ContractError` unless each example can be read, stored, applied and decided.

    An example holds an event's own keys; without `at` it is tried at several moments. It happens on
    `instance`: by default a period of 1000, in which U1 serves A and B, and U2 serves C.
    """
    __tracebackhide__ = True
    cls, day = class_of("disturbance", disturbance), instance or sample_day()
    with registered(cls):
        suites = [_Suite(day, {"kind": cls.name, **keys}) for keys in (example, *more)]
        enforce("disturbance", cls, [suite.keeps_every_rule for suite in suites])


@dataclass(frozen=True)
class _Suite:
    day: Instance
    example: Mapping[str, Any]

    def keeps_every_rule(self) -> None:
        """Report only the first fault of an example, because each rule relies on those before it."""
        try:
            event = parse_event(self.day, {"at": 0, **self.example})
            if isinstance(event, Request):
                self._changes_its_subject(event)
            else:
                event.apply(_StrictFleet(list(self.day.fleet())))
            self._survives_a_mission_file(event)
            self._is_decided()
        except InputError as error:
            raise ContractError(
                f"the example {self.example} is refused: {error}\n  Correct the example, or the fields"
            ) from None

    def _survives_a_mission_file(self, event: Request | Fact) -> None:
        remedy = "a mission keeps events as JSON, so each field must read back what it writes"
        try:
            again = parse_event(self.day, stored(event))
        except (InputError, ValueError) as error:
            raise ContractError(f"{event!r} cannot be stored and read: {raised(error)}; {remedy}") from error
        require(again == event, f"{event!r} comes back as {again!r}: {remedy}")

    def _changes_its_subject(self, request: Request) -> None:
        require(
            request.when_refused in ("on_reject", "keep", "drop"),
            f"when_refused is {request.when_refused!r}: give 'on_reject', 'keep' or 'drop'",
        )
        subject = request.subject()
        require(isinstance(subject, str), f"subject() gave {subject!r}: return the customer's id, as text")
        try:
            request.apply(None)
        except Exception as error:
            remedy = "None is a customer not on the books, as after a cancellation; return None for it"
            raise ContractError(f"apply(None) raised {raised(error)}: {remedy}") from error
        for before in [None, *(customer for customer in self.day.customers if customer.id == subject)]:
            after = request.apply(before)
            require(after == request.apply(before), "apply gave two answers: it is replayed, so keep it pure")
            if after is not None:
                _is_the_customer(after, subject)

    def _is_decided(self) -> None:
        for moment in MOMENTS[:1] if "at" in self.example else MOMENTS:
            events = check_events(self.day, [{"at": moment * self.day.period, **self.example}])
            day = self.day.model_copy(update={"events": tuple(events)})
            run(day, solver="greedy", iterations=ITERATIONS).to_json()


def _is_the_customer(customer: Any, subject: str) -> None:
    require(isinstance(customer, Customer), f"apply gave {customer!r}: return a Customer, or None")
    require(
        customer.id == subject,
        f"apply gave the customer {customer.id!r}, but subject() is {subject!r}: they must agree",
    )
    remedy = "model_copy checks nothing, so give values as a Customer holds them"
    try:
        checked = Customer.model_validate(vars(customer))
    except ValidationError as error:
        [key, *_], cause = error.errors()[0]["loc"] or ["keys"], error.errors()[0]["msg"]
        raise ContractError(f"apply gave a customer with a bad {key} ({cause}): {remedy}") from None
    for key, value in vars(checked).items():
        given = getattr(customer, key)
        require(given == value, f"apply gave {key}={given!r} for {value!r}: {remedy}")


@dataclass(frozen=True)
class _StrictFleet:
    """Checks the amounts that a fact gives. Everything else is checked when the event is read."""

    vehicles: Sequence[str]

    def delay(self, vehicle: str, by: Corners, **where: object) -> None:
        require(
            np.shape(by) == (4,) and by[0] >= 0 and list(by) == sorted(by),
            f"it delays by {by!r}: give four corners that rise from 0 or more, as a Fuzzy field holds them",
        )

    def slow(self, factor: float, places: Sequence[str] | None = None) -> None:
        require(factor > 0, f"it slows by {factor!r}: give a factor above 0")
        require(not isinstance(places, str), f"it slows the places {places!r}: give a list of names")

    def _accept(self, *arguments: Any, **options: Any) -> None:
        """Take any arguments."""

    halt = locate = fail = track = promise = retract = add = close = _accept
