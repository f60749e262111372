"""The nodes and arcs of a problem in ticks, with services and passes folded in."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from milkrun_core.model.values import Place
from milkrun_core.planning.cycle.compile.lots import Lot
from milkrun_core.planning.route import limits as rules
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.schedule import Call
from milkrun_core.planning.travel.roads import NoConnection
from milkrun_core.planning.travel.ticks import (
    INT32_MAX,
    MOST_COST_DIGITS,
    digits,
    down,
    most_time_digits,
    scale_of,
    up,
)
from milkrun_core.plugin.problem import Flags, Ints


@dataclass(frozen=True)
class Network:
    """The arrays are those of `Problem`. A time in ticks is `(time - origin) * time_scale`."""

    cost: NDArray[Any]
    duration: NDArray[Any]
    forbidden: Flags | None
    start: Ints
    end: Ints
    ready: Ints
    deadline: Ints
    origin: float
    time_scale: int
    cost_scale: int
    passes: Mapping[tuple[int, int], Sequence[Call]]
    """What is folded into an arc."""

    def time(self, ticks: int) -> float:
        """A moment in the instance's unit."""
        return self.origin + int(ticks) / self.time_scale


class Detour(NamedTuple):
    """Arcs that go by way of passes, as the routes in force need."""

    tails: Sequence[int]
    heads: Sequence[int]
    calls: Sequence[Call]
    time: float
    cost: float


def build_network(
    frozen: FrozenDay,
    lots: Sequence[Lot],
    commitments: Sequence[Commitment],
    base: Mapping[str, Sequence[Call]],
    routes: Sequence[Sequence[int]],
    moments: Sequence[float],
    move_penalty: float,
) -> Network:
    """Stops, then the depot, the end and a start for each vehicle that is out or loading.

    `routes` are the `base` calls as stops; `moments` are further times that the ticks should hold.
    """
    setup, book = frozen.setup, frozen.day.book
    places = [*(setup.instance.place_of(book[lot.id]) for lot in lots), setup.depot]
    places += [] if setup.end == setup.depot else [setup.end]
    end, starts = len(places) - 1, []
    for commitment in commitments:
        own = commitment.depart is not None or (
            bool(commitment.ahead) and commitment.ready < frozen.now + setup.loading
        )
        starts.append(len(places) if own else len(lots))
        places += [commitment.place] if own else []
    nodes: dict[str, list[int]] = {}
    for stop, lot in enumerate(lots):
        nodes.setdefault(lot.id, []).append(stop)
    detours = [
        detour
        for commitment, start in zip(commitments, starts, strict=True)
        for detour in _detours(frozen, base.get(commitment.vehicle, ()), nodes, places, start, end)
    ]
    services = [setup.planned(book[lot.id].service) for lot in lots] + [0.0] * (len(places) - len(lots))
    readies, limits = (
        [commitment.ready for commitment in commitments],
        [rules.deadline(frozen, commitment.vehicle) for commitment in commitments],
    )
    prices = [move_penalty, *(vehicle.fixed_cost for vehicle in setup.instance.vehicles)]

    table = frozen.day.table.between(places)
    period = setup.instance.period
    time_digits = digits(
        [*services, *readies, *limits, *moments], most_time_digits(period), table.time_digits
    )
    time_scale = max(scale_of(time_digits), scale_of(table.time_digits))
    cost_scale = max(
        scale_of(digits(prices, MOST_COST_DIGITS, table.cost_digits)), scale_of(table.cost_digits)
    )
    origin = float(math.floor(min(readies, default=0.0)))
    ready, deadline = up(readies, time_scale, origin), down(limits, time_scale, origin)
    service = up(np.minimum(services, 2 * period), time_scale)
    time_factor, cost_factor = (
        time_scale // scale_of(table.time_digits),
        cost_scale // scale_of(table.cost_digits),
    )
    longest = max(
        [int(table.time.max()) * time_factor, *(detour.time * time_scale + 1 for detour in detours)]
    )
    dearest = max(
        [int(table.cost.max()) * cost_factor, *(detour.cost * cost_scale + 1 for detour in detours)]
    )
    forbidden = table.missing if table.missing is not None and table.missing.any() else None
    beyond = 0 if forbidden is None else int(max(deadline.max(initial=0), ready.max(initial=0)) + longest) + 1
    kind: Any = np.int32 if max(longest + service.max(), dearest, beyond) <= INT32_MAX else np.int64
    duration, cost = table.time.astype(kind, copy=False), table.cost.astype(kind, copy=False)
    for matrix, factor in ((duration, time_factor), (cost, cost_factor)):
        if factor > 1:
            matrix *= factor
    for detour in detours:
        arcs = np.ix_(detour.tails, detour.heads)
        duration[arcs], cost[arcs] = up(detour.time, time_scale), round(detour.cost * cost_scale)
        if forbidden is not None:
            forbidden[arcs] = False
    duration += service.astype(kind)[:, None]
    np.fill_diagonal(duration, 0)
    for stops in nodes.values():
        if len(stops) > 1:
            duration[np.ix_(stops, stops)] = 0
    if forbidden is not None:
        duration[forbidden] = beyond
    passes = {(tail, head): d.calls for d in detours for tail in d.tails for head in d.heads}
    start, finish = np.array(starts, dtype=np.int64), np.full(len(commitments), end, dtype=np.int64)
    network = Network(
        cost, duration, forbidden, start, finish, ready, deadline, origin, time_scale, cost_scale, passes
    )
    for vehicle, commitment in enumerate(commitments):
        if commitment.depart is not None:
            _allow_late_return(network, vehicle, frozen, commitment)
        elif starts[vehicle] != len(lots) and routes[vehicle]:
            _keep_first_arrival(network, vehicle, routes[vehicle][0], frozen, commitment, places)
    return network


def _detours(
    frozen: FrozenDay,
    calls: Sequence[Call],
    nodes: Mapping[str, list[int]],
    places: list[Place],
    start: int,
    end: int,
) -> list[Detour]:
    detours: list[Detour] = []
    tails: list[int] = [start]
    between: list[Call] = []
    for call in [*calls, None]:
        if call is not None and call.passing is not None:
            between.append(call)
            continue
        heads = [end] if call is None else nodes[call.id]
        if between and tails != heads:
            way = [places[tails[0]], *(one.passing for one in between if one.passing), places[heads[0]]]
            legs = frozen.day.roads.legs(way)
            time = sum(frozen.setup.planned(leg.travel) for leg in legs)
            detours.append(Detour(tails, heads, between, time, sum(leg.cost for leg in legs)))
        tails, between = heads, []
    return detours


def _allow_late_return(network: Network, vehicle: int, frozen: FrozenDay, commitment: Commitment) -> None:
    """Raise a deadline that a vehicle can no longer meet to its direct return."""
    arc = network.start[vehicle], network.end[vehicle]
    direct = int(network.ready[vehicle]) + int(network.duration[arc])
    if direct > network.deadline[vehicle] and not (network.forbidden is not None and network.forbidden[arc]):
        schedule = frozen.day.schedules[commitment.vehicle]
        if not commitment.ahead or (rules.return_buffer(frozen.setup, schedule) or 0.0) < 0:
            network.deadline[vehicle] = direct


def _keep_first_arrival(
    network: Network,
    vehicle: int,
    stop: int,
    frozen: FrozenDay,
    commitment: Commitment,
    places: Sequence[Place],
) -> None:
    """A departure timed to arrive just as a window opens must not lose that by being rounded twice."""
    start = int(network.start[vehicle])
    try:
        [leg] = frozen.day.roads.legs([commitment.place, places[stop]])
    except NoConnection:
        return
    arrive = up(commitment.ready + frozen.setup.planned(leg.travel), network.time_scale, network.origin)
    if (start, stop) not in network.passes:
        network.duration[start, stop] = min(
            network.duration[start, stop], max(0, arrive - network.ready[vehicle])
        )
