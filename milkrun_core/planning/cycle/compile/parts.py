"""What each rule is compiled from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from milkrun_core.model.instance import Customer, Vehicle
from milkrun_core.planning.cycle.compile.network import Network
from milkrun_core.planning.cycle.compile.nodes import Nodes
from milkrun_core.planning.cycle.compile.orders import OpenLots
from milkrun_core.planning.cycle.compile.scales import LoadScale
from milkrun_core.planning.cycle.lots import Lot
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.day import Terms
from milkrun_core.planning.route.loads import TripGoods, room_left, trip_goods
from milkrun_core.planning.route.schedule import Call, Kind, Load, exceeds, total
from milkrun_core.planning.route.setup import Base


@dataclass(frozen=True)
class Parts:
    """The open part of a day. Its lists follow the problem's numbering of stops and of vehicles."""

    frozen: FrozenDay
    orders: OpenLots
    terms: Sequence[Terms]
    commitments: Sequence[Commitment]
    nodes: Nodes
    network: Network

    @property
    def lots(self) -> Sequence[Lot]:
        """What each stop stands for."""
        return self.orders.lots

    @cached_property
    def customers(self) -> list[Customer]:
        """Each stop's customer."""
        return [self.frozen.day.book[lot.id] for lot in self.lots]

    @cached_property
    def vehicles(self) -> list[Vehicle]:
        """Each vehicle's keys."""
        return [self.frozen.setup.fleet[one.vehicle] for one in self.commitments]

    @cached_property
    def bases(self) -> list[Base]:
        """Each vehicle's start and end."""
        return [self.frozen.setup.base(one.vehicle) for one in self.commitments]

    @cached_property
    def one_way(self) -> bool:
        """Whether every route is one trip that only delivers, so that its load need not be followed."""
        calls = [*self.nodes.calls, *(visit.call for one in self.commitments for visit in one.committed)]
        return not any(call.pickup or call.kind in (Kind.DROP, Kind.RELOAD) for call in calls)

    @cached_property
    def moved(self) -> list[TripGoods]:
        """What each vehicle has unloaded and collected on its present trip."""
        return [trip_goods(self.frozen.setup, [visit.call for visit in one.trip]) for one in self.commitments]

    @cached_property
    def fixed_loads(self) -> list[Load | None]:
        """What each vehicle's present trip left with, if that can no longer change."""
        loads: list[Load | None] = []
        for one, base, goods in zip(self.commitments, self.bases, self.moved, strict=True):
            trip, known = one.trip_number, one.loads
            if trip == 0 and base.starts_parked:
                loads.append(goods.delivered)
            elif trip < len(known):
                loads.append(known[trip])
            else:  # The capacity is unlimited, or loading has not begun.
                loads.append(None if one.loaded_at is None else ())
        return loads

    @cached_property
    def rooms(self) -> list[Load]:
        """Each vehicle's capacity or, where the load is not followed, what it can still deliver."""
        setup, rooms = self.frozen.setup, []
        for one, goods, load in zip(self.commitments, self.moved, self.fixed_loads, strict=True):
            if self.one_way and load and setup.instance.goods == "pooled":
                rooms.append(tuple(had - gone for had, gone in zip(load, goods.delivered, strict=True)))
            else:
                rooms.append(room_left(setup, one.vehicle, [goods.delivered] if self.one_way else []))
        return rooms

    @cached_property
    def load_scale(self) -> LoadScale:
        """Ticks that hold every quantity of the problem."""
        setup = self.frozen.setup
        goods = [load for lot in self.lots for load in (lot.call.quantity, self.pickup(lot)) if load]
        if not self.one_way:
            goods += [load for load in self.fixed_loads if load]
            goods += [tuple(map(abs, load)) for one in self.moved for load in (one.delivered, one.change)]
        return LoadScale(goods, self.rooms, setup.dimensions)

    def pickup(self, lot: Lot) -> Load:
        """What comes aboard at a stop, at the size that is planned for."""
        swell = self.frozen.setup.swell if lot.call.kind is Kind.SERVE else 1.0
        return tuple(amount * swell for amount in lot.call.pickup)

    def calls_of(self, vehicle: int, route: Sequence[int]) -> list[Call]:
        """The calls that one route stands for."""
        nodes, setup, profile = self.nodes, self.frozen.setup, int(self.network.profile[vehicle])
        calls: list[Call] = []
        for tail, head in pairwise([nodes.start[vehicle], *route, nodes.end[vehicle]]):
            calls += self.network.passes.get((profile, tail, head), ())
            if head >= len(nodes.calls):
                break
            call = nodes.calls[head]
            if calls and call.kind is calls[-1].kind is Kind.SERVE and calls[-1].id == call.id:
                first, *others = total([calls.pop().share, call.share], len(call.share))
                [call] = setup.calls(customer := self.customers[head])
                if exceeds(call.share[0], first):
                    call = setup.portion(customer, (round(first, 9), *others))
            calls.append(call)
        return calls
