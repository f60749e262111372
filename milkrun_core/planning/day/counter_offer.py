"""Finds the counter-offer to a refusal, which is the nearest window that could be promised."""

from __future__ import annotations

import math
from functools import partial

from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Customer
from milkrun_core.model.mission import Offer
from milkrun_core.planning.cycle import Search, Solved, gaps
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.day.overrule import serving
from milkrun_core.planning.day.requests import attempt, few_stops, granted
from milkrun_core.planning.day.state import Answer, MissionState, if_supported
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import without
from milkrun_core.planning.route.setup import Setup
from milkrun_core.plugin.disturbance import Request
from milkrun_core.plugin.vetting import placement_of

ROUNDS = 6

Window = tuple[float, float]


def with_windows(customer: Customer, *windows: Window) -> Customer:
    """The customer, asking for other windows."""
    return customer.model_copy(update={"window": None, "windows": windows})


def offer_of(day: Day, solved: Solved, who: str, window: Window) -> Offer:
    """The offer that `solved` would keep, in place of `day`."""
    return Offer(window=window, vehicle=serving(solved.day, who)[0], extra_cost=solved.day.cost - day.cost)


def grain(setup: Setup) -> float:
    """What offered times are rounded to: a minute on the clock, else a unit, or less in a short period."""
    if setup.clock.start is not None:
        return 60 / SECONDS[setup.clock.unit]
    return 1.0 if setup.instance.period >= 100 else 0.01


def offer_instead(state: MissionState, request: Request, answer: Answer, search: Search) -> Offer | None:
    """Find a window to offer where new windows or a new customer were refused, today or else later."""
    if not answer.refused or placement_of(request):
        return None
    setup, (who, today, later) = state.setup, state.terms(request)
    days = (
        (state.current, answer.current.day, state.now, today),
        (state.steady, answer.steady.day, 0.0, later),
    )
    for next_cycle, (old, day, now, terms) in enumerate(days[: 2 if answer.refused_later else 1]):
        windows = setup.instance.windows_of
        if terms is None or (who in old.served and windows(old.book[who]) == windows(terms)):
            continue
        if offer := _nearest(day, now, terms, search, state.penalty):
            return offer.model_copy(update={"from_next_cycle": bool(next_cycle)})
    return None


def _nearest(day: Day, now: float, terms: Customer, search: Search, penalty: float) -> Offer | None:
    """The nearest window as wide as one that `terms` asks for, verified by planning it."""
    frozen = freeze(day, now, terms.id)
    if frozen.delivered(terms.id):
        return None
    few = few_stops(frozen)
    quick, routes, best, distance = search.part(insertion_only=True), day, None, math.inf
    for _ in range(ROUNDS):
        for shift, window in _fitting(routes, now, terms)[:3]:
            if shift < distance:
                solved = attempt(routes, now, terms.id, with_windows(terms, window), quick, penalty)
                if isinstance(solved, Solved):
                    best, distance = offer_of(day, solved, terms.id, window), shift
        reach = min(distance - grain(day.setup), day.setup.instance.period)
        if not few or reach <= 0 or search.over():
            break
        asked = day.setup.instance.windows_of(terms)
        wider = with_windows(terms, *((max(0.0, opens - reach), closes + reach) for opens, closes in asked))
        found = if_supported(partial(attempt, day, now, terms.id, wider, penalty=penalty), search)
        if not isinstance(found, Solved) or found.day.schedules == routes.schedules:
            break
        routes = found.day
    return best


def _fitting(day: Day, now: float, terms: Customer) -> list[tuple[float, Window]]:
    """Windows in which the customer fits into a gap of the day's routes, each with how far it is moved."""
    frozen = freeze(granted(day, terms.id, terms), now, terms.id)
    within, step, found = day.setup.service_within(terms), grain(day.setup), set()
    for first, last in gaps(frozen, without(frozen, day.schedules, {terms.id}), terms.id):
        due = math.ceil((first + within) / step - 1e-6) * step
        begun = math.floor(last / step + 1e-6) * step
        for opens, closes in day.setup.instance.windows_of(terms):
            width = max(closes - opens, math.ceil(within / step) * step)
            start = max(0.0, min(max(opens, due - width), begun))
            window = round(start, 9), round(max(start + width, due), 9)
            found.add((max(abs(window[0] - opens), abs(window[1] - closes)), window))
    return sorted(pair for pair in found if pair[0] > 0)
