"""Prepares today's instance from yesterday's mission: who is carried over, and whose customers are whose."""

from __future__ import annotations

from collections import Counter

from milkrun_core.files.consistency import Rules
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Plan
from milkrun_core.planning.day.history import View


def carried_over(instance: Instance, yesterday: View) -> tuple[Instance, list[str]]:
    """Put the orders that went unserved ahead of all others, and say in notes what was done with them."""
    book, rules = {customer.id: customer for customer in instance.customers}, Rules(instance)
    highest = max((customer.priority for customer in instance.customers), default=0)
    taken = {site.id for site in (instance.depot, *instance.depots, *instance.points)}
    raised, notes = [], []
    for who in (entry.id for entry in yesterday.plan.unserved if not entry.skipped):
        customer = book.get(who, yesterday.customers[who])
        causes = [] if who in book else [flaw.cause for flaw in rules.customer(customer, ())]
        if who not in book and instance.travel.typical is not None and not instance.travel.places:
            causes.append("the matrices have no row for it")
        if who in taken:
            causes.append("its id now names a place")
        if causes:
            notes.append(f"{who} went unserved, but cannot be carried over: {causes[0]}.")
        else:
            book[who] = customer.model_copy(update={"priority": customer.priority + highest})
            raised.append(who)
    if raised:
        notes.append(f"Carried over with a higher priority: {', '.join(raised)}.")
    return instance.model_copy(update={"customers": tuple(book.values())}), notes


def usual_routes(instance: Instance, usual: Plan) -> dict[str, tuple[str, ...]]:
    """Return the routes of a plan, less the vehicles, customers and reloads that the instance lacks."""
    fleet, depots = instance.fleet(), {depot.id for depot in (instance.depot, *instance.depots)}
    book, routes, seen = {customer.id: customer for customer in instance.customers}, {}, Counter[str]()
    for route in (route for route in usual.routes if route.vehicle in fleet):
        stops = []
        for stop in (stop for stop in route.stops if not stop.passing):
            if stop.reload:
                if stop.id in depots and fleet[route.vehicle].trips > 1:
                    stops.append(stop.id)
            elif (customer := book.get(stop.id)) is not None:
                seen[stop.id] += 1
                again = stop.drop if customer.to else customer.split and stop.id not in stops
                if seen[stop.id] == 1 or again:
                    stops.append(stop.id)
        halves = {who for who in stops if who in book and book[who].to and stops.count(who) == 1}
        routes[route.vehicle] = tuple(who for who in stops if who not in halves)
    return routes
