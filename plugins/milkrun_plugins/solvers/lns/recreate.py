"""Recreate: insert the pooled stops one by one, each where it is cheapest."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.jit import below, inlined, part, uniform
from milkrun_plugins.solvers.lns.neighbours import list_neighbours
from milkrun_plugins.solvers.lns.position import anywhere, nearby
from milkrun_plugins.solvers.lns.routes import insert, remove
from milkrun_plugins.solvers.lns.ruin import add_to_pool
from milkrun_plugins.solvers.lns.state import ABSENT, GAPS, IDLE, State


@inlined
def _sort_pool(s: State) -> None:
    """Order the pool by a rule drawn at random."""
    k = s.knob[0]
    rule = uniform(s) * (k.o1 + k.o2 + k.o3 + k.o4 + k.o5 + k.o6 + k.o7)
    absent_first = uniform(s) < 0.5
    for count in range(s.run[0].pool):
        stop, was_absent = s.pool[count].stop, s.pool[count].was_absent
        terms, key = s.terms[stop], uniform(s)
        if rule < k.o1:
            pass
        elif rule < k.o1 + k.o2:
            key -= terms.demand
        elif rule < k.o1 + k.o2 + k.o3:
            key -= terms.remoteness
        elif rule < k.o1 + k.o2 + k.o3 + k.o4:
            key += terms.remoteness
        elif rule < k.o1 + k.o2 + k.o3 + k.o4 + k.o5:
            key += terms.closes - terms.opens
        elif rule < k.o1 + k.o2 + k.o3 + k.o4 + k.o5 + k.o6:
            key += terms.opens
        else:
            key -= terms.closes
        if was_absent and absent_first:
            key = -1e30 * uniform(s)
        slot = count
        while slot and s.pool[slot - 1].key > key:
            s.pool[slot] = s.pool[slot - 1]
            slot -= 1
        entry = s.pool[slot]
        entry.key, entry.stop, entry.was_absent = key, stop, was_absent


@part
def _drop_group(s: State, stop: int) -> None:
    """Leave out the whole group of a stop that found no place."""
    member = s.terms[stop].sibling
    while member != stop:
        if not s.terms[member].pooled:
            add_to_pool(s, member, False)
        if s.nodes[member].route != ABSENT:
            remove(s, member)
        member = s.terms[member].sibling


@part
def recreate(s: State, allowance: float, patient: bool) -> bool:
    """Insert the pool. Unless `patient`, give up and return False once that has cost over `allowance`."""
    run, k = s.run[0], s.knob[0]
    _sort_pool(s)
    for entry in range(run.pool):
        stop = s.pool[entry].stop
        if s.pool[entry].was_absent:
            allowance += s.terms[stop].price
    for entry in range(run.pool):
        stop = s.pool[entry].stop
        terms = s.terms[stop]
        if not terms.listed:
            list_neighbours(s, stop)
        grouped = terms.sibling != stop
        limit = 1e25 if grouped else terms.price
        if entry == 0 and run.idle and not run.restricted and uniform(s) < k.fresh:
            before, charge = s.lists[IDLE, below(s, run.idle)] + 0, 0.0
        elif patient or (s.pool[entry].was_absent and entry == 0):
            before, charge = anywhere(s, stop, 1e200 if patient and uniform(s) < run.focus else limit, 0.1 if patient else 0.0)
        else:
            before, charge = nearby(s, stop, min(limit, allowance - k.abort * (run.pool - 1 - entry)))
        if before == ABSENT:
            allowance -= terms.price
            if allowance < 0 and not patient:
                return False
        else:
            allowance -= charge
            insert(s, stop, before)
    for entry in range(run.pool):
        stop = s.pool[entry].stop
        if s.nodes[stop].route == ABSENT and s.terms[stop].sibling != stop:
            _drop_group(s, stop)
    return True
