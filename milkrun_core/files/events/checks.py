"""Plays events on paper, to find those that name nobody or would make an impossible customer."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from inspect import get_annotations

from milkrun_core.files.consistency import Rules, sites_of
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.errors import InputError, shown
from milkrun_core.model.instance import Customer, Vehicle
from milkrun_core.model.values import Corners
from milkrun_core.plugin.disturbance import Disturbance, Fact, Request
from milkrun_core.plugin.vetting import placement_of, report, subject_of, terms_of


def event_flaws(
    rules: Rules,
    events: Mapping[Keys, Request | Fact],
    earlier: Sequence[Request | Fact] = (),
    also_known: Iterable[str] = (),
    *,
    as_listed: bool = False,
) -> Iterator[Flaw]:
    """What is wrong with `events`, taken after the `earlier` ones, in order of time or `as_listed`."""
    if not events:
        return
    ledger = Ledger(rules, earlier)
    ledger.known |= dict.fromkeys([*also_known, *_newcomers(events.values())])
    for keys, event in events.items() if as_listed else sorted(events.items(), key=lambda item: item[1].at):
        yield from ledger.enter(event, keys)


def _newcomers(events: Iterable[Request | Fact]) -> list[str]:
    return [subject_of(one) for one in events if isinstance(one, Request) and terms_of(one, None) is not None]


class Ledger:
    """The customers as they would stand if every request so far were granted."""

    def __init__(self, rules: Rules, earlier: Sequence[Request | Fact] = ()) -> None:
        self._rules, self._cycle = rules, 0.0
        self._standing: dict[str, Customer | None] = {one.id: one for one in rules.instance.customers}
        self._today: dict[str, Customer | None] = {}
        self._ids: dict[str, None] = {}
        self._vehicles = dict.fromkeys(rules.instance.fleet())
        self.known = dict.fromkeys(self._standing)
        for event in earlier:
            self.enter(event)

    def copy(self) -> Ledger:
        """A ledger that can take further events while this one stays as it is."""
        twin = copy(self)
        vars(twin).update({key: dict(value) for key, value in vars(self).items() if isinstance(value, dict)})
        return twin

    def enter(self, event: Request | Fact, keys: Keys | None = None) -> list[Flaw]:
        """Note an event. With `keys`, where it stands in its file, it is checked and its flaws returned."""
        flaws = self._id_flaws(event, keys)
        if isinstance(event, Fact):
            found = _CheckingFleet(self._rules, self.known, self._vehicles).flaws(event, keys or ())
            return [] if keys is None else flaws + found
        if (cycle := event.at // self._rules.instance.period) != self._cycle:
            self._cycle, self._today = cycle, {}
        self.known |= dict.fromkeys(_newcomers([event]))
        name = subject_of(event)
        before = self._today.get(name, self._standing.get(name))
        try:
            after = terms_of(event, before)
        except InputError as error:
            return [Flaw(keys or (), fault.cause, fault.remedy) for fault in error.faults]
        vehicle = placement.vehicle if (placement := placement_of(event)) else None
        if keys is not None and vehicle is not None and vehicle not in self._vehicles:
            flaws.append(self._rules.unknown((*keys, "vehicle"), "vehicle", vehicle, self._vehicles))
        if keys is not None and name not in self.known:
            flaws.append(self._rules.unknown((*keys, "customer"), "customer", name, self.known))
        elif keys is not None and after is not None:
            flaws += _request_flaws(self._rules, event, keys, before, after)
        if not flaws:
            self._today[name] = after
            if not event.once:
                self._standing[name] = terms_of(event, self._standing.get(name))
        return flaws

    def _id_flaws(self, event: Request | Fact, keys: Keys | None) -> list[Flaw]:
        # A plugin that declares an `id` of its own means something else by it.
        own = any("id" in get_annotations(cls) for cls in type(event).__mro__ if cls is not Disturbance)
        if event.id is None or own:
            return []
        if keys is not None and event.id in self._ids:
            remedy = "Give each event its own id; to correct a decided one, use `milkrun undo` first"
            return [Flaw((*keys, "id"), f"another event has the id {shown(event.id)}", remedy)]
        self._ids[event.id] = None
        return []


def _request_flaws(
    rules: Rules, event: Request, keys: Keys, before: Customer | None, after: Customer
) -> Iterator[Flaw]:
    whole = isinstance(getattr(event, "customer", None), Customer)
    under = (*keys, "customer") if whole else keys
    if after.id == rules.instance.depot.id:
        yield Flaw((*under, "id"), f"{shown(after.id)} is the depot's id", "Give the customer its own")
    elif before is not None and terms_of(event, None) == after:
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

    def __init__(self, rules: Rules, customers: Collection[str], vehicles: dict[str, None]) -> None:
        self._rules, self._customers, self._vehicles = rules, customers, vehicles
        self._keys: Keys = ()
        self._found: list[Flaw] = []

    def flaws(self, fact: Fact, keys: Keys) -> list[Flaw]:
        self._keys, self._found = keys, []
        report(fact, self)
        return self._found

    @property
    def vehicles(self) -> Sequence[str]:
        return list(self._vehicles)

    def delay(self, vehicle: str, by: Corners) -> None:
        self._need("vehicle", "vehicle", vehicle, self._vehicles)

    def halt(self, vehicle: str, after: str | None = None) -> None:
        self._need("vehicle", "vehicle", vehicle, self._vehicles)
        if after is not None:
            self._stop("after", after)

    def slow(self, factor: float, places: Sequence[str] | None = None) -> None:
        sites = (site.id for _, site in sites_of(self._rules.instance))
        known = dict.fromkeys([*self._rules.places, *sites, *self._customers])
        for place in places or ():
            self._need("places", "place", place, known)

    def locate(self, vehicle: str, customer: str, *, drop: bool = False) -> None:
        self._need("vehicle", "vehicle", vehicle, self._vehicles)
        self._stop("customer", customer)

    def add(self, vehicle: Vehicle) -> None:
        instance = self._rules.instance
        larger = Rules(instance.model_copy(update={"vehicles": (*instance.vehicles, vehicle)}))
        own = (flaw for flaw in larger.flaws() if flaw.keys[:1] == ("vehicles",))
        self._found += [flaw._replace(keys=(*self._keys, "vehicle", *flaw.keys[2:])) for flaw in own]
        if vehicle.distance_cost is not None and all(one.distance_cost is None for one in instance.vehicles):
            cause = "no other vehicle has a distance_cost, so one on a spare would change every route's price"
            self._found.append(Flaw((*self._keys, "vehicle", "distance_cost"), cause, "Leave it out"))
        if not self._found:
            self._vehicles |= dict.fromkeys(vehicle.names())

    def close(self, places: Sequence[str], until: float) -> None:
        self.slow(1, places)

    def _stop(self, key: str, name: str) -> None:
        if all(depot.id != name for depot in (self._rules.instance.depot, *self._rules.instance.depots)):
            self._need(key, "customer", name, self._customers)

    def _need(self, key: str, what: str, name: str, known: Collection[str]) -> None:
        if name not in known:
            self._found.append(self._rules.unknown((*self._keys, key), what, name, known))
