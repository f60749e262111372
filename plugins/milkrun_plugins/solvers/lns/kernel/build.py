"""Builds the first routes: it loads the given ones, mends them, and inserts the stops that they lack."""

from __future__ import annotations

from milkrun_plugins.solvers.lns.compiling.jit import part
from milkrun_plugins.solvers.lns.kernel.accept import keep, list_idle
from milkrun_plugins.solvers.lns.kernel.legs import join
from milkrun_plugins.solvers.lns.kernel.lots import follows
from milkrun_plugins.solvers.lns.kernel.moves.place import place
from milkrun_plugins.solvers.lns.kernel.routes import add_to_pool, carry, remove, retime, touch, withdraw
from milkrun_plugins.solvers.lns.kernel.state import (
    ABSENT,
    FOREIGN,
    MEMBERS,
    NOW,
    RULES,
    State,
    unsigned,
)


@part
def link(s: State) -> None:
    """Work out the loads, times and costs of routes for which only the order of the nodes is set."""
    for vehicle in range(len(s.routes)):
        route = s.routes[vehicle]
        if s.nodes[route.head].route == FOREIGN:
            continue
        touch(s, unsigned(vehicle))
        index = route.head
        while index != route.tail:
            node = s.nodes[index]
            node.route, node.leg_cost = vehicle, 0
            if index != route.head:
                carry(s, unsigned(vehicle), index, 1)
            join(s, route, index, node.next)
            index = node.next
        retime(s, route, route.head, route.tail)


@part
def fill(s: State, first: int, last: int) -> None:
    """Insert the absent stops among the members from `first` to `last`, where they fit."""
    for entry in range(first, last):
        stop = s.lists[MEMBERS, entry]
        terms = s.terms[stop]
        if s.nodes[stop].route == ABSENT and not follows(s, stop):
            place(s, stop, terms.price if terms.alone else terms.bundle_price, 0.0)


@part
def mend(s: State, groups: bool) -> None:
    """Remove stops until no route is late or overloaded and, with `groups`, no group is served in part."""
    changed = True
    while changed:
        changed = False
        for route in s.routes:
            while route.size and (route.late or route.overload):
                stop = s.nodes[route.head].next
                while not s.nodes[stop].late_before and s.nodes[stop].next != route.tail:
                    stop = s.nodes[stop].next
                remove(s, stop)
                if RULES and s.terms[stop].shipment and s.nodes[s.terms[stop].partner].route != ABSENT:
                    remove(s, s.terms[stop].partner)
                if RULES:
                    withdraw(s, stop)
        for stop in range(s.run[0].stops if groups else 0):
            member = s.terms[stop].sibling
            while s.nodes[stop].route == ABSENT and s.nodes[member].route < FOREIGN:
                remove(s, member)
                member, changed = s.terms[member].sibling, True


@part
def settle(s: State) -> None:
    """Score the routes and make them the current ones, by keeping a trial that starts from zero."""
    run, now = s.run[0], s.score[NOW]
    now.missing = now.lost = now.cost = run.late_routes = run.heavy_routes = 0
    for vehicle in range(len(s.routes)):
        old = s.kept_routes[vehicle]
        old.cost = old.late = old.overload = 0
    for entry in range(run.members):
        add_to_pool(s, s.lists[MEMBERS, entry])
        s.pool[run.pool - 1].was_absent = False
    keep(s)
    list_idle(s)
