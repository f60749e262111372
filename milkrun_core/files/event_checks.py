"""Plays events on paper, to find those that name nobody or would make an impossible customer."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from milkrun_core.files.consistency import Rules, sites_of
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.errors import MilkrunError, PluginError, shown
from milkrun_core.model.instance import Customer
from milkrun_core.model.values import Corners
from milkrun_core.plugin.disturbance import Fact, Request


def event_flaws(
    rules: Rules,
    events: Mapping[Keys, Request | Fact],
    earlier: Sequence[Request | Fact] = (),
    also_known: Iterable[str] = (),
) -> Iterator[Flaw]:
    """What is wrong with `events`, taken in order of time after the `earlier` ones."""
    if not events:
        return
    instance = rules.instance
    standing: dict[str, Customer | None] = {customer.id: customer for customer in instance.customers}
    known = dict.fromkeys([*standing, *also_known])
    for event in (*earlier, *events.values()):
        if isinstance(event, Request) and _apply(event, None) is not None:
            known[event.subject()] = None
    fleet = _CheckingFleet(rules, known)
    this_cycle: dict[str, Customer | None] = {}
    cycle = 0.0
    ordered = sorted(events.items(), key=lambda item: item[1].at)
    for keys, event in (*((None, event) for event in earlier), *ordered):
        if event.at // instance.period != cycle:
            cycle, this_cycle = event.at // instance.period, {}
        if isinstance(event, Fact):
            yield from () if keys is None else fleet.flaws(event, keys)
            continue
        name = event.subject()
        before = this_cycle.get(name, standing.get(name))
        after = _apply(event, before)
        if keys is not None and name not in known:
            yield rules.unknown((*keys, "customer"), "customer", name, known)
        elif keys is not None and after is not None:
            flaws = list(_request_flaws(rules, event, keys, before, after))
            yield from flaws
            after = before if flaws else after
        this_cycle[name] = after
        if not event.once:
            standing[name] = _apply(event, standing.get(name)) if after is not before else standing.get(name)


def _apply(event: Request | Fact, to: Any) -> Customer | None:
    try:
        return event.apply(to)
    except MilkrunError:
        raise
    except Exception as error:
        raise PluginError(f"the disturbance {event.kind!r} crashed: {error!r}") from error


def _request_flaws(
    rules: Rules, event: Request, keys: Keys, before: Customer | None, after: Customer
) -> Iterator[Flaw]:
    whole = isinstance(getattr(event, "customer", None), Customer)
    under = (*keys, "customer") if whole else keys
    if after.id == rules.instance.depot.id:
        yield Flaw((*under, "id"), f"{shown(after.id)} is the depot's id", "Give the customer its own")
    elif before is not None and _apply(event, None) == after:
        remedy = "Give the new order its own id, or cancel the old one first"
        yield Flaw((*under, "id"), f"{shown(after.id)} is on the books already", remedy)
    elif rules.places and before and after.point and after.point != before.point and not after.place:
        cause = "travel times come from matrices, so coordinates alone cannot move a customer"
        yield Flaw(keys, cause, "Give `place`, naming a row of the matrices")
    else:
        old = set(rules.customer(before, under)) if before else set()
        yield from (flaw for flaw in rules.customer(after, under) if flaw not in old)


class _CheckingFleet:
    """A `Fleet` that only checks the names that it is given."""

    def __init__(self, rules: Rules, customers: Collection[str]) -> None:
        self._rules, self._customers = rules, customers
        self._vehicles = rules.instance.fleet()
        self._places = dict.fromkeys(
            [*rules.places, *(site.id for _, site in sites_of(rules.instance)), *customers]
        )
        self._keys: Keys = ()
        self._found: list[Flaw] = []

    def flaws(self, fact: Fact, keys: Keys) -> list[Flaw]:
        self._keys, self._found = keys, []
        _apply(fact, self)
        return self._found

    @property
    def vehicles(self) -> Sequence[str]:
        return list(self._vehicles)

    def delay(self, vehicle: str, by: Corners) -> None:
        self._need("vehicle", "vehicle", vehicle, self._vehicles)

    def halt(self, vehicle: str, after: str | None = None) -> None:
        self._need("vehicle", "vehicle", vehicle, self._vehicles)
        if after is not None:
            self._need("after", "customer", after, self._customers)

    def slow(self, factor: float, places: Sequence[str] | None = None) -> None:
        for place in places or ():
            self._need("places", "place", place, self._places)

    def locate(self, vehicle: str, customer: str) -> None:
        self._need("vehicle", "vehicle", vehicle, self._vehicles)
        self._need("customer", "customer", customer, self._customers)

    def _need(self, key: str, what: str, name: str, known: Collection[str]) -> None:
        if name not in known:
            self._found.append(self._rules.unknown((*self._keys, key), what, name, known))
