"""The nodes of a problem, and the detours by way of passes that the routes in force need."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from milkrun_core.model.values import Place
from milkrun_core.planning.cycle.lots import Lot
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.schedule import Call, Kind, exceeds


class Detour(NamedTuple):
    """Arcs that a vehicle drives by way of the passes in `calls`."""

    vehicle: int
    tails: Sequence[int]
    heads: Sequence[int]
    calls: Sequence[Call]


class Nodes:
    """The stops come first, then the depots at which vehicles reload, then the starts and the ends."""

    def __init__(self, frozen: FrozenDay, lots: Sequence[Lot], commitments: Sequence[Commitment]) -> None:
        day, setup = frozen.day, frozen.setup
        self.lots, self._commitments = lots, commitments
        bases = [setup.base(one.vehicle) for one in commitments]
        reloading = (one.vehicle for one in commitments if setup.reloads(one.vehicle))
        depots = (depot for name in reloading for depot in setup.base(name).reload_at)
        reloads = [Call(name, kind=Kind.RELOAD) for name in dict.fromkeys(depots)]
        self.calls = [lot.call for lot in lots] + reloads
        """What is done at each stop and at each reload node."""
        self.places = [day.place_of(call) for call in self.calls]
        self.of: dict[tuple[str, Kind], list[int]] = {}
        """The nodes of each call, by its id and kind. A split order has several."""
        for node, call in enumerate(self.calls):
            self.of.setdefault((call.id, call.kind), []).append(node)
        self._shared: dict[Place | None, int] = {}
        self._anywhere = setup.instance.place_of(setup.instance.depot)
        self.start = [self._node(base.start) for base in bases]
        self.end = [self._node(base.end) for base in bases]
        self.open_end = self._shared.get(None)
        """The node that ends every open route. It is no distance from anywhere."""
        self.places += [] if bases else [self._anywhere]
        self.own_start = [
            one.depart is not None
            or (bool(one.ahead) and (one.ready < frozen.now + base.loading or one.vehicle in day.held))
            for one, base in zip(commitments, bases, strict=True)
        ]
        for vehicle in (vehicle for vehicle, own in enumerate(self.own_start) if own):
            self.start[vehicle] = len(self.places)
            self.places.append(commitments[vehicle].place)

    def aboard(self, call: Call) -> bool:
        """Whether a stop puts down a shipment that has been collected already."""
        return call.kind is Kind.DROP and (call.id, Kind.COLLECT) not in self.of

    def _node(self, place: Place | None) -> int:
        if place not in self._shared:
            self._shared[place] = len(self.places)
            self.places.append(self._anywhere if place is None else place)
        return self._shared[place]

    def routes(self, base: Mapping[str, Sequence[Call]]) -> list[list[int]]:
        """Each vehicle's `base` calls as nodes. A call takes its vehicle's lots, up to its share."""
        held: dict[tuple[str | None, str, Kind], list[int]] = {}
        for stop, lot in enumerate(self.lots):
            held.setdefault((lot.holder, lot.id, lot.call.kind), []).append(stop)
        routes: list[list[int]] = []
        for commitment in self._commitments:
            routes.append(route := [])
            for call in base.get(commitment.vehicle, ()):
                if call.kind is Kind.RELOAD:
                    route += self.of.get((call.id, call.kind), [])
                stops, amount = held.get((commitment.vehicle, call.id, call.kind), []), 0.0
                while stops:
                    route.append(stops.pop(0))
                    amount += self.lots[route[-1]].call.share[0]
                    if not exceeds(call.share[0], amount):
                        break
        return routes

    def detours(self, base: Mapping[str, Sequence[Call]]) -> Iterator[Detour]:
        """The arcs of the `base` calls that have passes on them."""
        for vehicle, commitment in enumerate(self._commitments):
            tails, between = [self.start[vehicle]], list[Call]()
            for call in [*base.get(commitment.vehicle, ()), None]:
                if call is not None and call.passing is not None:
                    between.append(call)
                    continue
                heads = [self.end[vehicle]] if call is None else self.of.get((call.id, call.kind), tails)
                if between and tails != heads:
                    yield Detour(vehicle, tails, heads, between)
                tails, between = heads, []
