"""Checks that an instance's `routes` name its own vehicles and customers. `check` judges the rest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from milkrun_core.files.consistency.names import Unknown
from milkrun_core.files.syntax import Flaw
from milkrun_core.model.errors import shown
from milkrun_core.model.instance import Instance


def route_flaws(instance: Instance, unknown: Unknown) -> Iterator[Flaw]:
    """Yield each unknown name, and each stop that stands more often or less often than it may."""
    fleet, customers = instance.fleet(), {each.id: each for each in instance.customers}
    depots = {depot.id for depot in (instance.depot, *instance.depots)}
    parked = {point.id for point in instance.points if point.parking}
    seen: dict[str, str] = {}
    for vehicle, entries in (instance.routes or {}).items():
        if vehicle not in fleet:
            yield unknown(("routes", vehicle), "vehicle", vehicle, fleet)
        own = fleet.get(vehicle)
        reloads = own is None or own.trips > 1 or own.reload_at or {own.start, own.end} & parked
        names = [entry if isinstance(entry, str) else entry.id for entry in entries]
        on_route, on_trip = Counter(names), Counter[str]()
        for index, name in enumerate(names):
            keys, customer = ("routes", vehicle, index), customers.get(name)
            on_trip[name] += 1
            if name in depots:
                on_trip.clear()
                if not reloads and index in (0, len(names) - 1):
                    remedy = "List only the customers, and any reloads"
                    yield Flaw(keys, f"{shown(name)} is the depot", remedy)
            elif customer is None:
                yield unknown(keys, "customer", name, customers)
            elif customer.to and on_route[name] != 2:
                cause = f"the shipment {shown(name)} must stand twice on one route"
                yield Flaw(keys, cause, "List it where it is collected, and again where it is put down")
            elif name in seen and (
                seen[name] != vehicle if customer.to else on_trip[name] > 1 or not customer.split
            ):
                cause = f"{shown(name)} is already on the route of {shown(seen[name])}"
                yield Flaw(keys, cause, "Only a customer with `split` may be on several trips, once each")
            elif not isinstance(entries[index], str) and not customer.split:
                cause = f"a share of {shown(name)} is given, but it has no `split`"
                yield Flaw(keys, cause, "List its id alone, or give the customer `split`")
            seen[name] = vehicle
