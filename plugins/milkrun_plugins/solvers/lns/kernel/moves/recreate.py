"""Inserts the stops of the pool one by one, each where it is cheapest."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import inlined, part
from milkrun_plugins.solvers.lns.kernel.chance import below, uniform
from milkrun_plugins.solvers.lns.kernel.lots import follows
from milkrun_plugins.solvers.lns.kernel.moves.place import place
from milkrun_plugins.solvers.lns.kernel.moves.position import NEARBY
from milkrun_plugins.solvers.lns.kernel.routes import add_to_pool, remove
from milkrun_plugins.solvers.lns.kernel.state import (
    ABSENT,
    ANY_CHARGE,
    ANY_VIOLATION,
    FOREIGN,
    NEVER,
    Record,
    State,
)

_KICK = 0.25
"""The share of trials whose first stop may not go back to its own route."""
_PATIENT_BLINK = 0.1


@inlined
def _order_key(terms: Record, rule: int) -> int:
    """Of the 17 rules, 4 sort at random, 4 by demand, 3 by distance from the depot and 6 by window."""
    if rule < 8:
        return 0 if rule < 4 else -terms.demand
    if rule < 11:
        return int(-terms.remoteness if rule < 10 else terms.remoteness)
    if rule < 13:
        return int(terms.closes - terms.opens)
    return int(terms.opens if rule < 15 else -terms.closes)


@inlined
def _sort_pool(s: State) -> None:
    """Sort the pool by a rule drawn at random. Half of the time, absent stops come first."""
    rule, absent_first = below(s, 17.0), uniform(s) < 0.5
    for count in range(s.run[0].pool):
        stop, was_absent = s.pool[count].stop, s.pool[count].was_absent
        key = uniform(s)
        key = -ANY_CHARGE * key if was_absent and absent_first else key + _order_key(s.terms[stop], rule)
        slot = count
        while slot and s.pool[slot - 1].key > key:
            s.pool[slot] = s.pool[slot - 1]
            slot -= 1
        entry = s.pool[slot]
        entry.key, entry.stop, entry.was_absent = key, stop, was_absent


@inlined
def _drop_broken_groups(s: State) -> bool:
    """Take out the whole group of each stop that found no place. Fail if another thread has part of one."""
    for entry in range(s.run[0].pool):
        stop = s.pool[entry].stop
        member = s.terms[stop].sibling
        while member != stop and s.nodes[stop].route == ABSENT:
            if s.nodes[member].route == FOREIGN:
                return False
            if not s.terms[member].pooled:
                add_to_pool(s, member)
            if s.nodes[member].route != ABSENT:
                remove(s, member)
            member = s.terms[member].sibling
    return True


@part
def recreate(s: State, allowance: float, patient: bool) -> bool:
    """Insert the pool. Unless `patient`, give up and return False once that must cost over `allowance`.

    A patient trial tries every leg, and may break a rule in the hope that a later stop mends it.
    """
    run = s.run[0]
    _sort_pool(s)
    for index in range(run.pool):
        allowance += s.terms[s.pool[index].stop].price if s.pool[index].was_absent else 0.0
    for index in range(run.pool):
        stop, was_absent = s.pool[index].stop, s.pool[index].was_absent
        terms = s.terms[stop]
        if follows(s, stop):
            continue
        limit, blink = terms.price if terms.alone else terms.bundle_price, 0.0
        run.barred = s.kept_nodes[stop].route if index == 0 and uniform(s) < _KICK else ABSENT
        if patient:
            limit, blink = ANY_VIOLATION if uniform(s) < run.focus else limit, _PATIENT_BLINK
        elif index or not was_absent:
            limit, blink = min(limit, allowance - run.haste * (run.pool - 1 - index)), NEARBY
        charge = place(s, stop, limit, blink)
        run.barred = ABSENT
        allowance -= terms.price if charge == NEVER else charge
        if charge == NEVER and allowance < 0 and not patient:
            return False
    return _drop_broken_groups(s)
