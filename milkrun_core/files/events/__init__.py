"""Events: read through their disturbance plugins, and checked against the instance."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, cast

from pydantic import ValidationError

from milkrun_core.files.consistency import Rules
from milkrun_core.files.document import Document
from milkrun_core.files.events.checks import Ledger, event_flaws
from milkrun_core.files.rule_keys import with_rule_keys
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.files.wording import flaws_of
from milkrun_core.model.clock import DAY, SECONDS, Clock, clock_seconds
from milkrun_core.model.errors import InputError, shown
from milkrun_core.model.instance import Event, Instance
from milkrun_core.model.values import LARGEST, FileModel, Time, is_clock_time
from milkrun_core.plugin.disturbance import Fact, Request
from milkrun_core.plugin.registry import registry

Given = Event | Request | Fact | Mapping[str, Any]


class _When(FileModel):
    at: Time


def parse_event(instance: Instance, event: Given) -> Request | Fact:
    """The event as its plugin's model, with clock times read by the instance's clock."""
    flaws: list[Flaw] = []
    parsed = _parse(event, instance.clock, (), flaws)
    if parsed is None:
        raise Document(event).error(flaws)
    return parsed


def stored(event: Request | Fact) -> Event:
    """The event as files keep it: numbers for times, text for ids, and only the keys that were given."""
    return Event(**event.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True))


def identity(event: Request | Fact) -> str:
    """A text that two events share exactly if they mean the same, however they were written."""
    return event.model_dump_json()


def check_events(instance: Instance, events: Sequence[Given], earlier: Sequence[Event] = ()) -> list[Event]:
    """The events as stored, or an `InputError` with all their faults. `earlier` are decided already."""
    checked, flaws = read_events(Rules(instance), events, ("events",), earlier)
    if flaws:
        raise Document({"events": events}).error(flaws)
    return checked


def ledger_of(instance: Instance, decided: Sequence[Event]) -> Ledger:
    """What `check_next` needs to know of the events decided so far."""
    return Ledger(Rules(instance), [parse_event(instance, event) for event in decided])


def check_next(instance: Instance, ledger: Ledger, event: Given) -> tuple[Event, Ledger]:
    """One more event as stored, and the ledger with it, in a time that does not grow with the day."""
    parsed, ledger = parse_event(instance, event), ledger.copy()
    if flaws := ledger.enter(parsed, ()):
        raise Document(event).error(flaws)
    return stored(parsed), ledger


def read_events(
    rules: Rules, events: Sequence[Any], under: Keys, earlier: Sequence[Event] = ()
) -> tuple[list[Event], list[Flaw]]:
    """Those of the events that can be read, and the flaws of all. The list stands at the keys `under`."""
    readable, flaws = parse_events(events, rules.instance.clock, under)
    past = [parse_event(rules.instance, event) for event in earlier]
    decided = set(map(identity, past))
    fresh = {keys: event for keys, event in readable.items() if identity(event) not in decided}
    flaws += event_flaws(rules, fresh, past, introduced(events))
    return [stored(event) for event in readable.values()], flaws


def parse_events(
    events: Sequence[Any], clock: Clock, under: Keys
) -> tuple[dict[Keys, Request | Fact], list[Flaw]]:
    """The events whose own keys are sound, and the flaws of the others."""
    flaws: list[Flaw] = []
    parsed = {(*under, n): _parse(event, clock, (*under, n), flaws) for n, event in enumerate(events)}
    return {keys: event for keys, event in parsed.items() if event is not None}, flaws


def introduced(events: Sequence[Any]) -> list[str]:
    """The customers of all orders, faulty ones too: later events about them are not to blame."""
    customers = (event.get("customer") for event in events if isinstance(event, Mapping))
    return [str(customer.get("id")) for customer in customers if isinstance(customer, Mapping)]


def _parse(event: Any, clock: Clock, keys: Keys, flaws: list[Flaw]) -> Request | Fact | None:
    if isinstance(event, Request | Fact):
        return event
    if isinstance(event, Event):
        event = dict(event)
    if not isinstance(event, Mapping):
        remedy = "Write it as {at: 300, kind: cancel, customer: N2}"
        flaws.append(Flaw(keys, f"{shown(event)} is not an event", remedy))
        return None
    data, before = dict(event), len(flaws)
    try:
        if not isinstance(data.get("kind"), str):
            kinds = ", ".join(entry.name for entry in registry().entries("disturbance"))
            raise InputError("the event names no kind", remedy=f"Give `kind` as one of {kinds}")
        model = registry().disturbance(data["kind"])
    except InputError as error:
        flaws += [Flaw((*keys, "kind"), fault.cause, fault.remedy) for fault in error.faults]
        return None
    cycle = None if "cycle" in model.model_fields else data.pop("cycle", None)
    if "at" in data and (cycle is not None or is_clock_time(data["at"])):
        found = list(_place_in_time(data, cycle, clock))
        flaws += [flaw._replace(keys=(*keys, *flaw.keys)) for flaw in found]
    if "customer" in data:
        data["customer"] = with_rule_keys(data["customer"], "customer", clock, (*keys, "customer"), flaws)
    try:
        parsed = cast(Request | Fact, model.model_validate(data, context=clock))
    except ValidationError as error:
        flaws += flaws_of(error, model, data, keys)
        return None
    return parsed if len(flaws) == before else None


def _place_in_time(data: dict[str, Any], cycle: Any, clock: Clock) -> Iterator[Flaw]:
    """Make `at` a number counted from the start of cycle 1."""
    given = data["at"]
    try:
        at = _When.model_validate({"at": given}, context=clock).at
    except ValidationError:
        return  # the event's own validation words the fault
    if cycle is None:
        # 05:30 in a day that starts at 06:00 would land, a night later, in the middle of some cycle.
        wrapped = "+" not in given and clock_seconds(given) < (clock.start or 0)
        if wrapped and clock.period <= at < DAY / SECONDS[clock.unit]:
            remedy = f"Give a time from {clock.show(0)} on, and `cycle: 2` for the next cycle"
            yield Flaw(("at",), f"{shown(given)} is outside the first cycle", remedy)
    elif (
        isinstance(cycle, bool) or not isinstance(cycle, int | float) or cycle % 1 or not 0 < cycle <= LARGEST
    ):
        yield Flaw(("cycle",), f"{shown(cycle)} is not the number of a cycle", "Give 1 for the first")
    elif at >= clock.period:
        cause = f"{shown(given)} is outside a cycle, which is {clock.show(0)} to {clock.show(clock.period)}"
        yield Flaw(("at",), cause, "With `cycle`, give the time within that cycle")
    elif math.isfinite(clock.period):  # else the period is faulty, and reported
        data["at"] = (cycle - 1) * clock.period + at
