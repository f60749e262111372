"""Compiles a frozen day into the integer `Problem` on the corner planned for."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from milkrun_core.model.instance import Instance
from milkrun_core.planning.cycle.compile.lots import Lot
from milkrun_core.planning.cycle.compile.network import Network, build_network
from milkrun_core.planning.cycle.compile.orders import Orders, open_orders
from milkrun_core.planning.cycle.given_routes import opening_day
from milkrun_core.planning.route.build import service_within
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.limits import deadline, room_left
from milkrun_core.planning.route.schedule import Call, exceeds
from milkrun_core.planning.route.setup import Setup
from milkrun_core.planning.travel.ticks import digits, down, scale_of, up
from milkrun_core.plugin.problem import Flags, Ints, Problem

LOAD_DIGITS = 9
NO_WINDOW = (-1, -1)


@dataclass(frozen=True)
class Compiled:
    """A problem, and the way back from its numbers. Every stop is optional, and some may be hopeless."""

    frozen: FrozenDay
    problem: Problem
    lots: Sequence[Lot]
    commitments: Sequence[Commitment]
    """The problem's vehicles."""
    network: Network
    exact: bool

    def stops_of(self, customers: set[str]) -> Flags:
        """Which stops belong to these customers."""
        return np.array([lot.id in customers for lot in self.lots], dtype=np.bool_)


def compile_day(frozen: FrozenDay, base: Mapping[str, Sequence[Call]], move_penalty: float = 0.0) -> Compiled:
    """The problem of all that is open in `frozen`, starting from each vehicle's `base` calls."""
    setup, orders, overdue = frozen.setup, open_orders(frozen), frozen.day.overdue
    commitments = [
        commitment
        for name, commitment in frozen.commitments.items()
        if not commitment.finished
        and (commitment.depart is not None or not exceeds(commitment.ready, deadline(frozen, name)))
    ]
    customers = [frozen.day.book[lot.id] for lot in orders.lots]
    windows = [
        [
            (
                opening,
                close + overdue.get((customer.id, (opening, close)), 0) - service_within(setup, customer),
            )
            for opening, close in setup.instance.windows_of(customer)
        ]
        for customer in customers
    ]
    moments = [moment for spans in windows for span in spans for moment in span]
    routes = _routes(orders.lots, commitments, base)
    network = build_network(frozen, orders.lots, commitments, base, routes, moments, move_penalty)
    opens, closes = _windows(network, windows, moments)
    demand, room = _loads(setup, orders.lots, commitments)
    number = {commitment.vehicle: vehicle for vehicle, commitment in enumerate(commitments)}
    present = np.array([number.get(lot.holder or "", -1) for lot in orders.lots], dtype=np.int64)
    _, first, owner, parts = np.unique(
        [lot.id for lot in orders.lots], return_index=True, return_inverse=True, return_counts=True
    )
    priorities = np.array([customer.priority for customer in customers])
    prizes = np.maximum(1, np.rint(priorities * scale_of(digits(priorities, 6)))).astype(np.int64)
    fixed = [
        0.0 if commitment.depart is not None else setup.fleet[commitment.vehicle].fixed_cost
        for commitment in commitments
    ]
    problem = Problem(
        cost=network.cost,
        duration=network.duration,
        forbidden=network.forbidden,
        opens=opens,
        closes=closes,
        demand=demand,
        required=np.zeros(len(customers), dtype=np.bool_),
        prize=np.where(first[owner] == np.arange(len(customers)), prizes // (np.gcd.reduce(prizes) or 1), 0),
        group=np.where(parts[owner] > 1, first[owner], -1).astype(np.int64),
        present=present,
        start=network.start,
        end=network.end,
        ready=network.ready,
        deadline=network.deadline,
        room=room,
        fixed_cost=np.rint(np.array(fixed) * network.cost_scale).astype(np.int64),
        out=np.array([commitment.depart is not None for commitment in commitments], dtype=np.bool_),
        allowed=_allowed(frozen, orders, commitments, present),
        move_penalty=round(move_penalty * network.cost_scale),
        initial=routes,
    )
    return Compiled(frozen, problem, orders.lots, commitments, network, orders.exact)


def problem_of(instance: Instance, arithmetic: str = "ofn") -> Problem:
    """The problem of serving every customer of an instance, from no routes."""
    problem = compile_day(opening_day(Setup(instance, arithmetic)), {}).problem
    return replace(problem, required=~problem.required, prize=problem.prize * 0, initial=None)


def _routes(
    lots: Sequence[Lot], commitments: Sequence[Commitment], base: Mapping[str, Sequence[Call]]
) -> list[list[int]]:
    """The base calls as stops: each takes the lots that its vehicle holds, up to its quantity."""
    held: dict[tuple[str | None, str], list[int]] = {}
    for stop, lot in enumerate(lots):
        held.setdefault((lot.holder, lot.id), []).append(stop)
    routes: list[list[int]] = []
    for commitment in commitments:
        routes.append([])
        for call in base.get(commitment.vehicle, ()):
            stops, amount = held.get((commitment.vehicle, call.id), []), 0.0
            while stops and call.passing is None:
                routes[-1].append(stops.pop(0))
                amount += lots[routes[-1][-1]].quantity[0]
                if not exceeds(call.quantity[0], amount):
                    break
    return routes


def _windows(
    network: Network, windows: list[list[tuple[float, float]]], moments: list[float]
) -> tuple[Ints, Ints]:
    """Each stop's windows on the start of service: in ticks, within the horizon, merged and padded."""
    horizon = int(network.deadline.max(initial=0))
    opens = iter(np.maximum(up(moments[::2], network.time_scale, network.origin), 0).tolist())
    closes = iter(np.minimum(down(moments[1::2], network.time_scale, network.origin), horizon).tolist())
    rows = []
    for spans in windows:
        row: list[tuple[int, int]] = []
        for _ in spans:
            opening, close = next(opens), next(closes)
            if opening <= close and row and opening <= row[-1][1] + 1:
                row[-1] = (row[-1][0], max(row[-1][1], close))
            elif opening <= close:
                row.append((opening, close))
        rows.append(row or [NO_WINDOW])
    width = max(map(len, rows), default=1)
    table = np.array([row + row[-1:] * (width - len(row)) for row in rows], dtype=np.int64).reshape(
        -1, width, 2
    )
    return table[:, :, 0].copy(), table[:, :, 1].copy()


def _loads(setup: Setup, lots: Sequence[Lot], commitments: Sequence[Commitment]) -> tuple[Ints, Ints]:
    """Demands and the room left, each dimension on its own scale."""
    size = setup.dimensions
    demand = np.array([lot.quantity[:size] for lot in lots]).reshape(-1, size)
    everything = demand.sum(axis=0)
    rooms = [
        room_left(setup, commitment.vehicle, [visit.quantity for visit in commitment.committed])
        for commitment in commitments
    ]
    room = np.array([free or everything for free in rooms]).reshape(-1, size).clip(min=0)
    demand_ticks, room_ticks = np.empty(demand.shape, np.int64), np.empty(room.shape, np.int64)
    for d in range(size):
        most = max(0, min(LOAD_DIGITS, int(17 - math.log10(1 + everything[d] + room[:, d].max(initial=0)))))
        exact = digits(np.concatenate([demand[:, d], room[:, d]]), most)
        # Thirds of a demand must still add up to it, so what no scale holds is rounded in favour of fitting.
        scale = scale_of(most if exact is None else exact)
        demand_ticks[:, d], room_ticks[:, d] = down(demand[:, d], scale), up(room[:, d], scale)
    return demand_ticks, room_ticks


def _allowed(
    frozen: FrozenDay, orders: Orders, commitments: Sequence[Commitment], present: Ints
) -> Flags | None:
    """With dedicated goods, a loaded vehicle serves what it holds, and nobody else does."""
    loaded = {name for name, commitment in frozen.commitments.items() if commitment.cargo is not None}
    if not loaded:
        return None
    closed = np.array([commitment.vehicle in loaded for commitment in commitments], dtype=np.bool_)
    aboard = np.array([lot.holder in loaded for lot in orders.lots], dtype=np.bool_)
    allowed: Flags = (present == np.arange(len(commitments))[:, None]) | ~(closed[:, None] | aboard)
    allowed[:, list(orders.stuck)] = False
    return allowed
