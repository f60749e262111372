"""Compiles `pickup` and `to`."""

from __future__ import annotations

import numpy as np

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.schedule import Kind
from milkrun_core.plugin import Pickups, Shipments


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
