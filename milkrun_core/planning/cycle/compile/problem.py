"""Compiles a frozen day into the integer `Problem` on the planned corner."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from milkrun_core.engine.problem import Flags, Ints, Problem
from milkrun_core.model.errors import InputError
from milkrun_core.planning.cycle.compile.about import about
from milkrun_core.planning.cycle.compile.closures import Closures
from milkrun_core.planning.cycle.compile.network import Network
from milkrun_core.planning.cycle.compile.nodes import Nodes
from milkrun_core.planning.cycle.compile.orders import open_orders
from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.cycle.compile.rules import RULES
from milkrun_core.planning.cycle.compile.rules.loaded import allowed
from milkrun_core.planning.cycle.size import check_stops
from milkrun_core.planning.route.commitment import FrozenDay
from milkrun_core.planning.route.schedule import Call, Kind, exceeds
from milkrun_core.planning.travel.ticks import digits, scale_of

NO_WINDOW = (-1, -1)


@dataclass(frozen=True)
class Compiled:
    """A problem, and the way back from its numbers. Only a shipment that is aboard is required so far."""

    problem: Problem
    parts: Parts

    def stops_of(self, customers: Collection[str]) -> Flags:
        """Which stops belong to these customers."""
        return np.array([lot.id in customers for lot in self.parts.lots], dtype=np.bool_)


def compile_day(frozen: FrozenDay, base: Mapping[str, Sequence[Call]], move_penalty: float = 0.0) -> Compiled:
    """The problem of all that is open in a frozen day, starting from each vehicle's `base` calls."""
    day, orders = frozen.day, open_orders(frozen)
    commitments = [
        one
        for name, one in frozen.commitments.items()
        if not one.finished and (one.depart is not None or not exceeds(one.ready, day.deadline(name)))
    ]
    terms, nodes = [day.terms_of(lot.call) for lot in orders.lots], Nodes(frozen, orders.lots, commitments)
    check_stops(frozen.setup.instance, len(nodes.places))
    closures = Closures(frozen, nodes, commitments, base)
    terms = [closures.terms(stop, one) for stop, one in enumerate(terms)]
    orders = orders._replace(exact=orders.exact and not closures.ways)
    moments = [moment for one in terms for span in one.spans for moment in span]
    try:
        network = Network(frozen, nodes, commitments, base, moments, move_penalty)
    except MemoryError:
        cause = f"there is not enough memory for the legs between {len(nodes.places):,} stops"
        raise InputError(cause, remedy="Plan the customers in parts, or on a larger machine") from None
    routes = nodes.routes(base)
    closures.lengthen(network, terms)
    out = np.array([one.depart is not None for one in commitments], dtype=np.bool_)
    for vehicle, route in enumerate(routes):
        if nodes.own_start[vehicle] and route and not out[vehicle]:
            network.keep_first_arrival(vehicle, route[0])
    parts = Parts(frozen, orders, terms, commitments, nodes, network)
    opens, closes = _windows(parts, moments)
    number, lots = {one.vehicle: vehicle for vehicle, one in enumerate(commitments)}, orders.lots
    holders = (None if lot.call.kind is Kind.DROP else lot.holder for lot in lots)
    groups = [nodes.of[lot.id, lot.call.kind] for lot in lots]
    aboard = [nodes.aboard(lot.call) and lot.holder in number and lot.id not in day.failed for lot in lots]
    forbidden = None if network.missing is None else np.asarray(network.missing.all(axis=0))
    problem = Problem(
        cost=network.cost[0],
        duration=network.duration[0],
        service=network.service,
        forbidden=forbidden,
        opens=opens,
        closes=closes,
        demand=parts.load_scale.goods([lot.call.quantity * (lot.call.kind is Kind.SERVE) for lot in lots]),
        required=np.array(aboard, dtype=np.bool_),
        prize=_prizes(parts),
        group=np.array([stops[0] if len(stops) > 1 else -1 for stops in groups], dtype=np.int64),
        present=np.array([number.get(holder or "", -1) for holder in holders], dtype=np.int64),
        start=np.array(nodes.start, dtype=np.int64),
        end=np.array(nodes.end, dtype=np.int64),
        ready=network.ready,
        deadline=network.deadline,
        room=parts.load_scale.rooms(parts.rooms),
        fixed_cost=network.scales.price([vehicle.fixed_cost for vehicle in parts.vehicles]) * ~out,
        out=out,
        allowed=allowed(parts),
        move_penalty=int(network.scales.price(move_penalty)),
        initial=routes,
        _about=partial(about, parts),
        **{name: rule(parts) for name, rule in RULES.items() if commitments},  # type: ignore[arg-type]
    )
    return Compiled(problem, parts)


def _prizes(parts: Parts) -> Ints:
    """Each order's priority, on its first stop. One that may still be skipped has none."""
    unserved = parts.frozen.day.unserved
    priorities = {
        one.id: one.priority if one.skip_cost is None else float(one.id not in unserved)
        for one in parts.customers
    }
    values = np.array([priorities.pop(lot.id, 0.0) for lot in parts.lots])
    prizes = np.maximum(values > 0, np.rint(values * scale_of(digits(values, 6)))).astype(np.int64)
    least: Ints = prizes // (np.gcd.reduce(prizes) or 1)
    return least


def _windows(parts: Parts, moments: list[float]) -> tuple[Ints, Ints]:
    """Each stop's windows on the start of service: in ticks, within the horizon, merged and padded."""
    scales, horizon = parts.network.scales, int(parts.network.deadline.max(initial=0))
    opens = iter(np.maximum(scales.earliest(moments[::2]), 0).tolist())
    closes = iter(np.minimum(scales.latest(moments[1::2]), horizon).tolist())
    rows = []
    for terms in parts.terms:
        row: list[tuple[int, int]] = []
        for _ in terms.spans:
            opening, close = next(opens), next(closes)
            if opening <= close and row and opening <= row[-1][1] + 1:
                row[-1] = (row[-1][0], max(row[-1][1], close))
            elif opening <= close:
                row.append((opening, close))
        rows.append(row or [NO_WINDOW])
    width = max(map(len, rows), default=1)
    padded = [row + row[-1:] * (width - len(row)) for row in rows]
    table = np.array(padded, dtype=np.int64).reshape(-1, width, 2)
    return table[:, :, 0].copy(), table[:, :, 1].copy()
