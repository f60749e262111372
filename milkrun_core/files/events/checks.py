"""Plays events on paper, to find those that name nobody or would make an impossible customer."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from inspect import get_annotations

from milkrun_core.files.consistency import Rules, sites_of
from milkrun_core.files.consistency.travel import has_only_times
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.errors import InputError, shown
from milkrun_core.model.instance import Customer, Vehicle
from milkrun_core.plugin.disturbance import Disturbance, Fact, Request
from milkrun_core.plugin.statements import (
    AboutVehicle,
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
)
from milkrun_core.plugin.vetting import placement_of, statements_of, subject_of, terms_of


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
        self._ids: dict[str, bool] = {}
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
            found = _FactChecker(self._rules, self.known, self._vehicles, self._ids).flaws(event, keys or ())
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
            remedy = "Give each event its own id; to correct a decided one, retract it or use `milkrun undo`"
            return [Flaw((*keys, "id"), f"another event has the id {shown(event.id)}", remedy)]
        self._ids[event.id] = isinstance(event, Fact)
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


class _FactChecker:
    """Checks the names that a fact gives. `facts` says, for each id so far, whether its event is a fact."""

    def __init__(
        self, rules: Rules, customers: Collection[str], vehicles: dict[str, None], facts: Mapping[str, bool]
    ) -> None:
        self._rules, self._customers, self._vehicles, self._facts = rules, customers, vehicles, facts

    def flaws(self, fact: Fact, keys: Keys) -> list[Flaw]:
        found: list[Flaw] = []
        for said in statements_of(fact, self._vehicles):
            found += [flaw._replace(keys=(*keys, *flaw.keys)) for flaw in self._flaws(said)]
        return list(dict.fromkeys(found))

    def _flaws(self, said: Statement) -> Iterator[Flaw]:
        if isinstance(said, AboutVehicle):
            yield from self._need("vehicle", "vehicle", said.vehicle, self._vehicles)
        if isinstance(said, Delayed):
            yield from self._stop("before", said.before)
        elif isinstance(said, Halted):
            yield from self._stop("after", said.after)
        elif isinstance(said, Left):
            yield from self._stop("customer", said.stop)
        elif isinstance(said, Slowed | Closed):
            yield from self._places(said.places or ())
        elif isinstance(said, Added):
            yield from self._spare(said.spare)
        elif isinstance(said, Promised):
            for name in said.customers or ():
                yield from self._need("customers", "customer", name, self._customers)
        elif isinstance(said, Retracted):
            yield from self._mistake(said.event)

    def _places(self, places: Sequence[str]) -> Iterator[Flaw]:
        sites = (site.id for _, site in sites_of(self._rules.instance))
        known = dict.fromkeys([*self._rules.places, *sites, *self._customers])
        for place in places:
            yield from self._need("places", "place", place, known)

    def _spare(self, vehicle: Vehicle) -> list[Flaw]:
        instance = self._rules.instance
        larger = Rules(instance.model_copy(update={"vehicles": (*instance.vehicles, vehicle)}))
        own = (flaw for flaw in larger.flaws() if flaw.keys[:1] == ("vehicles",))
        found = [flaw._replace(keys=("vehicle", *flaw.keys[2:])) for flaw in own]
        if vehicle.distance_cost is not None and all(one.distance_cost is None for one in instance.vehicles):
            cause = "no other vehicle has a distance_cost, so one on a spare would change every route's price"
            found.append(Flaw(("vehicle", "distance_cost"), cause, "Leave it out"))
        if vehicle.max_distance is not None and instance.length_unit and has_only_times(instance, vehicle):
            cause = "max_distance counts in lengths, but this vehicle's travel has only times"
            remedy = "Leave it out, or limit the time with max_driving"
            found.append(Flaw(("vehicle", "max_distance"), cause, remedy))
        if not found:
            self._vehicles |= dict.fromkeys(vehicle.names())
        return found

    def _mistake(self, event: str) -> Iterator[Flaw]:
        if event not in self._facts:
            remedy = (
                "Give the `id` of a fact that comes before it. The last decision can be undone without one"
            )
            yield Flaw(("event",), f"no earlier event has the id {shown(event)}", remedy)
        elif not self._facts[event]:
            remedy = "Make another request, or take the last decision back with `milkrun undo`"
            yield Flaw(("event",), f"{shown(event)} is a request, and only a fact can be retracted", remedy)

    def _stop(self, key: str, stop: StopName | None) -> Iterator[Flaw]:
        instance = self._rules.instance
        bases = {
            instance.depot.end_place,
            *(one.id for one in (instance.depot, *instance.depots, *instance.points)),
        }
        if stop is not None and stop.id not in bases:
            yield from self._need(key, "customer", stop.id, self._customers)

    def _need(self, key: str, what: str, name: str, known: Collection[str]) -> Iterator[Flaw]:
        if name not in known:
            yield self._rules.unknown((key,), what, name, known)
