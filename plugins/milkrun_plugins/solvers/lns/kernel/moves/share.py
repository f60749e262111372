"""Inserts a split order by quantity. The routes bid for it, and the cheapest that have room together win."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import highest_bit, inlined, lowest_bit, part
from milkrun_plugins.solvers.lns.kernel.chance import uniform
from milkrun_plugins.solvers.lns.kernel.lots import further_demand
from milkrun_plugins.solvers.lns.kernel.moves.position import NEARBY, detour, surcharge
from milkrun_plugins.solvers.lns.kernel.routes import add_to_pool, insert, withdraw
from milkrun_plugins.solvers.lns.kernel.state import FOREIGN, GAPS, IDLE, NEVER, TRIAL, State, unsigned

_NEIGHBOURS = 10
_BLINK = 0.06
_CHEAPEST_FIRST = 0.6
_MOST_BIDS = 62
_MOST_STEPS = 150
"""The search among the bids takes the greedy choice first, so it can be cut short."""


@part
def _load(s: State, visit: int, vehicle: int, lots: int, blink: float) -> None:
    """Give an absent visit as many of `lots` as a vehicle has room for, largest first."""
    node, lot, bit, room = s.nodes[visit], s.terms[visit].lead, 1, s.routes[vehicle].spare
    node.lots = node.demand = 0
    if room >= s.terms[lot].demand and lots == s.terms[lot].lots and blink <= 0 and not len(s.load_unit):
        node.lots, node.demand = lots, s.terms[lot].demand
        return
    while bit <= lots:
        fits = lots & bit and node.demand + s.terms[lot].lot <= room
        for dimension in range(len(s.load_unit) if fits else 0):
            total = further_demand(s, visit, dimension) + s.demand[lot, dimension]
            fits = fits and total <= s.spare[TRIAL, vehicle, dimension]
        if fits and not (blink > 0 and uniform(s) < blink):
            node.lots, node.demand = node.lots | bit, node.demand + s.terms[lot].lot
        lot, bit = s.terms[lot].next_lot, 2 * bit


@part
def _bid(s: State, visit: int, before: int, limit: float) -> None:
    """Enter a leg as its route's bid, unless the route has a cheaper one."""
    run, vehicle, slot, charge = s.run[0], s.nodes[before].route, 0, detour(s, visit, before)
    if charge >= limit:
        return
    while slot < run.bids and s.bids[slot].vehicle != vehicle:
        slot += 1
    bid = s.bids[slot]
    limit = bid.charge if slot < run.bids else limit
    charge += surcharge(s, visit, before, limit - charge) if charge < limit else 0.0
    if charge < limit and uniform(s) >= _BLINK:
        bid.vehicle, bid.before, bid.charge = vehicle, before, charge
        run.bids = max(run.bids, slot + 1)


@inlined
def _has_room(s: State, node: int) -> bool:
    return bool(s.nodes[node].route < FOREIGN and s.routes[s.nodes[node].route].spare > 0)


@inlined
def _gather(s: State, visit: int, limit: float, blink: float) -> None:
    """Take bids for every leg, or for the ruin's gaps, idle vehicles and the legs of the neighbours."""
    run = s.run[0]
    run.bids = s.nodes[visit].lots = s.nodes[visit].demand = 0
    if blink != NEARBY:
        for index in range(run.stops + len(s.routes)):
            if _has_room(s, unsigned(index)) and uniform(s) >= blink:
                _bid(s, visit, unsigned(index), limit)
        run.work += run.stops // 500
        return
    for entry in range(run.gaps + run.idle):
        before = s.lists[GAPS, entry] if entry < run.gaps else s.lists[IDLE, entry - run.gaps]
        if _has_room(s, before):
            _bid(s, visit, before, limit)
    for lead in s.near[s.terms[visit].lead, 1:_NEIGHBOURS]:
        other = lead
        while s.nodes[other].route < FOREIGN:
            if _has_room(s, other):
                _bid(s, visit, s.nodes[other].previous, limit)
                _bid(s, visit, other, limit)
            other = s.terms[other].next_lot
            if other == lead:
                break


@inlined
def _rank(s: State, visit: int, lots: int) -> None:
    """Find how much of `lots` each bidder has room for, and sort the bids by their charge for each unit."""
    bid = s.bids[-1]
    for count in range(s.run[0].bids):
        s.bids[-1], slot = s.bids[count], count
        _load(s, visit, bid.vehicle, lots, 0.0)
        bid.room = s.nodes[visit].demand
        bid.rate = bid.charge / bid.room if bid.room else NEVER
        while slot and s.bids[slot - 1].rate > bid.rate:
            s.bids[slot] = s.bids[slot - 1]
            slot -= 1
        s.bids[slot] = bid
    s.run[0].bids = min(s.run[0].bids, _MOST_BIDS)


@inlined
def _award(s: State, wanted: int, limit: float) -> int:
    """Return a bit for each of the cheapest bids that together have room, or 0 if they reach `limit`."""
    winners, taken, index, spent = 0, 0, 0, 0.0
    for _ in range(_MOST_STEPS):
        bid = s.bids[index]
        if index < s.run[0].bids and bid.room and spent + wanted * bid.rate < limit:
            if spent + bid.charge < limit and bid.room >= wanted:
                winners, limit = taken | 1 << index, spent + bid.charge
            elif spent + bid.charge < limit:
                taken, spent, wanted = taken | 1 << index, spent + bid.charge, wanted - bid.room
        elif taken:
            index = highest_bit(taken)
            bid = s.bids[index]
            taken, spent, wanted = taken ^ 1 << index, spent - bid.charge, wanted + bid.room
        else:
            break
        index += 1
    return winners


@part
def share(s: State, lead: int, limit: float, blink: float) -> float:
    """Insert a whole order if that can be done for less than `limit`. Return the charge, or `NEVER`."""
    visit, lots, wanted, spent, winners = lead, s.terms[lead].lots, s.terms[lead].demand, 0.0, 0
    while lots:
        if not winners:  # The lots may not add up as the bids promised, so there can be a second round.
            _gather(s, visit, limit - spent, blink)
            _rank(s, visit, lots)
            winners = _award(s, wanted, limit - spent)
            if not winners:
                break
        # The last winner keeps the room that is left over, so the turns vary.
        index = lowest_bit(winners) if uniform(s) < _CHEAPEST_FIRST else highest_bit(winners)
        bid, node, winners = s.bids[index], s.nodes[visit], winners ^ 1 << index
        _load(s, visit, bid.vehicle, lots, blink)
        if node.lots:
            if visit != lead and not s.terms[visit].pooled:
                add_to_pool(s, visit)
            charge = insert(s, visit, bid.before, limit - spent)
            if charge >= limit - spent:
                break
            lots, wanted, spent = lots ^ node.lots, wanted - node.demand, spent + charge
            visit = s.terms[visit].next_lot
    if lots:
        withdraw(s, lead)
        return NEVER
    return spent
