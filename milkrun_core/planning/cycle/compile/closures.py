"""Closed ways. A problem's arcs do not change with the time, so a closure is rounded towards safety."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise, product

import numpy as np

from milkrun_core.planning.cycle.compile.network import Network
from milkrun_core.planning.cycle.compile.nodes import Nodes
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.day import Terms
from milkrun_core.planning.route.schedule import PLANNED, Call
from milkrun_core.planning.route.walk import crisp, drive
from milkrun_core.planning.travel.roads import NoConnection
from milkrun_core.planning.travel.ticks import up


class Closures:
    """A closed arc takes the longest wait that it could cause.

    The routes in force must stay possible, so an arc of theirs keeps its length, and the stop that it leads
    to opens no sooner than a vehicle could be there.
    """

    def __init__(
        self,
        frozen: FrozenDay,
        nodes: Nodes,
        commitments: Sequence[Commitment],
        base: Mapping[str, Sequence[Call]],
    ) -> None:
        day, envelope = frozen.day, frozen.setup.envelope
        self._frozen, self._nodes, self._commitments = frozen, nodes, commitments
        self.ways = {way: until for way, until in day.roads.closures.items() if until > frozen.now}
        self._in_force: set[tuple[int, int]] = set()
        self._reached: dict[int, float] = {}
        for vehicle, route in enumerate(nodes.routes(base) if self.ways else ()):
            for tail, head in pairwise([nodes.start[vehicle], *route, nodes.end[vehicle]]):
                if (nodes.places[tail], nodes.places[head]) in self.ways and head != nodes.open_end:
                    roads = day.roads_of(commitments[vehicle].vehicle)
                    with suppress(NoConnection):
                        [leg] = roads.legs([nodes.places[tail]], nodes.places[head])
                        self._reached[head] = drive(envelope, crisp(envelope, 0.0), leg)[PLANNED]
                    self._in_force.add((tail, head))

    def terms(self, stop: int, terms: Terms) -> Terms:
        """A stop's terms, opening no sooner than its closed arc allows."""
        if stop not in self._reached:
            return terms
        return terms._replace(
            spans=[(max(first, min(self._reached[stop], last)), last) for first, last in terms.spans]
        )

    def lengthen(self, network: Network, terms: Sequence[Terms]) -> None:
        """Add the waits to the other closed arcs."""
        nodes, setup = self._nodes, self._frozen.setup
        if not self.ways:
            return
        leaves = dict(enumerate(one.spans[0][0] + setup.planned(one.service) for one in terms))
        for node, commitment in zip(nodes.start, self._commitments, strict=True):
            leaves[node] = min(leaves.get(node, commitment.ready), commitment.ready)
        waits = np.zeros(network.duration.shape[1:], dtype=np.int64)
        for way, until in self.ways.items():
            ends = ([node for node, place in enumerate(nodes.places) if place == end] for end in way)
            for tail, head in product(*ends):
                if (tail, head) not in self._in_force and head != nodes.open_end:
                    wait = min(until, setup.instance.period) - max(leaves.get(tail, 0.0), self._frozen.now)
                    waits[tail, head] = up(max(0.0, wait), network.scales.time)
        network.duration, network.cost = network.duration + waits, network.cost.astype(np.int64)
        network.usual = None if network.usual is None else network.usual + waits
