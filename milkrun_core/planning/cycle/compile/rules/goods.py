"""Compiles how goods move: `pickup`, `to`, `trips`, `release` and `due`."""

from __future__ import annotations

import numpy as np

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.schedule import Kind
from milkrun_core.planning.travel.ticks import up
from milkrun_core.plugin import Dues, Pickups, Releases, Shipments, Trips


def pickups(parts: Parts) -> Pickups | None:
    """What each stop hands over for the trip's end."""
    amounts = [parts.pickup(lot) if lot.call.kind is Kind.SERVE else () for lot in parts.lots]
    return Pickups(amount=parts.load_scale.goods(amounts)) if any(amounts) else None


def shipments(parts: Parts) -> Shipments | None:
    """The two ends of each shipment. One that is aboard has only its drop left."""
    drops = {stop: lot for stop, lot in enumerate(parts.lots) if lot.call.kind is Kind.DROP}
    if not drops:
        return None
    collects = [parts.nodes.of.get((lot.id, Kind.COLLECT), [-1])[0] for lot in drops.values()]
    amounts = parts.load_scale.goods([lot.call.quantity for lot in drops.values()])
    return Shipments(collect=np.array(collects), drop=np.array(list(drops)), amount=amounts)


def trips(parts: Parts) -> Trips | None:
    """How many trips each vehicle has left, and where it may reload."""
    nodes, commitments, bases = parts.nodes, parts.commitments, parts.bases
    if len(nodes.calls) == len(nodes.lots):
        return None
    reloads = np.zeros((len(commitments), len(nodes.places)), dtype=np.bool_)
    for vehicle, one in enumerate(commitments):
        if parts.frozen.setup.reloads(one.vehicle):
            reloads[vehicle, [nodes.of[depot, Kind.RELOAD][0] for depot in bases[vehicle].reload_at]] = True
    left = [terms.trips - one.trips_made for one, terms in zip(commitments, parts.vehicles, strict=True)]
    out = np.array([one.depart is not None for one in commitments])
    collected = [any(v.call.pickup and v.kind is Kind.SERVE for v in one.trip) for one in commitments]
    return Trips(
        most=np.array([min(max(0, count), len(nodes.lots)) for count in left]),
        reloads=reloads,
        empty_first=out | np.array([base.starts_parked for base in bases]),
        begun=np.array([any(visit.window for visit in one.trip) for one in commitments]),
        parks=np.array([base.ends_parked for base in bases]),
        laden=np.array(collected) & ~np.array([one.reloading for one in commitments]),
    )


def releases(parts: Parts) -> Releases | None:
    """When each stop's goods can be loaded. A vehicle that is home already loads no sooner than now."""
    scales, now = parts.network.scales, parts.frozen.now
    floor = now if any(one.homeward and one.ready < now for one in parts.commitments) else 0.0
    if not floor and not any(customer.release for customer in parts.customers):
        return None
    times = scales.earliest([max(floor, customer.release or 0.0) for customer in parts.customers])
    pairs = zip(parts.commitments, parts.bases, strict=True)
    loading = up([base.loading * (one.loaded_at is None) for one, base in pairs], scales.time)
    return Releases(time=np.maximum(times, -loading.max(initial=0)), loading=loading)


def dues(parts: Parts) -> Dues | None:
    """When the trip that serves each stop must end, and when each present trip must."""
    day = parts.frozen.day
    times = [day.due(lot.id) for lot in parts.lots]
    first = []
    for one in parts.commitments:
        served = (day.due(visit.id) for visit in one.trip if visit.window and not one.reloading)
        first.append(min((due for due in served if due is not None), default=None))
    if all(due is None for due in (*times, *first)):
        return None
    return Dues(time=parts.network.scales.latest(times), first=parts.network.scales.latest(first))
