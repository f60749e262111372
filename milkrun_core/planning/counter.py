"""The counter-offer: the nearest window, to one that was refused, that could be promised."""

from __future__ import annotations

import math

from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Customer
from milkrun_core.model.mission import Offer
from milkrun_core.planning.amend import without
from milkrun_core.planning.attempt import attempt, granted
from milkrun_core.planning.compile import compile_scene
from milkrun_core.planning.freeze import Scene, freeze
from milkrun_core.planning.schedule import service_within
from milkrun_core.planning.search import Search
from milkrun_core.planning.solve import Solved, base_calls
from milkrun_core.planning.world import Day, World
from milkrun_core.plugin.insertion import Slots
from milkrun_core.plugin.problem import Feature

FEW_STOPS = 15
"""With no more stops open than this, new routes are searched for a nearer window than insertion finds."""
ROUNDS = 6

Window = tuple[float, float]


def with_windows(customer: Customer, *windows: Window) -> Customer:
    """The customer, asking for other windows."""
    return customer.model_copy(update={"window": None, "windows": windows})


def offer_of(day: Day, solved: Solved, who: str, window: Window) -> Offer:
    """The offer that `solved` would keep, in place of `day`."""
    tours = solved.day.tours
    vehicle = min(name for name, tour in tours.items() if any(v.id == who and v.window for v in tour.visits))
    return Offer(window=window, vehicle=vehicle, extra_cost=solved.day.cost - day.cost)


def grain(world: World) -> float:
    """What offered times are rounded to: a minute on the clock, else a unit, or less in a short period."""
    if world.clock.start is not None:
        return 60 / SECONDS[world.clock.unit]
    return 1.0 if world.instance.period >= 100 else 0.01


def few_stops(scene: Scene, search: Search) -> bool:
    """Whether the solver can be asked questions beyond the request itself."""
    still_open = sum(len(past.rest) for past in scene.pasts.values()) + len(scene.day.unserved)
    return still_open <= FEW_STOPS and search.settings.solver.supports >= set(Feature)


def counter_offer(
    world: World, day: Day, now: float, terms: Customer, search: Search, penalty: float
) -> Offer | None:
    """The nearest window as wide as one that `terms` asks for, verified by planning it."""
    scene = freeze(world, day, now, terms.id)
    if scene.delivered(terms.id):
        return None
    few = few_stops(scene, search)
    quick, routes, best, distance = search.part(insertion_only=True), day, None, math.inf
    for _ in range(ROUNDS):
        for shift, window in _fitting(world, routes, now, terms)[:3]:
            if shift < distance:
                solved = attempt(world, routes, now, terms.id, with_windows(terms, window), quick, penalty)
                if isinstance(solved, Solved):
                    best, distance = offer_of(day, solved, terms.id, window), shift
        reach = min(distance - grain(world), world.instance.period)
        if not few or reach <= 0 or search.over():
            break
        wider = [
            (max(0.0, opens - reach), closes + reach) for opens, closes in world.instance.windows_of(terms)
        ]
        solved = attempt(world, day, now, terms.id, with_windows(terms, *wider), search, penalty)
        if not isinstance(solved, Solved) or solved.day.tours == routes.tours:
            break
        routes = solved.day
    return best


def _fitting(world: World, day: Day, now: float, terms: Customer) -> list[tuple[float, Window]]:
    """Windows in which the customer fits into a gap of the day's routes, each with how far it is moved."""
    scene = freeze(world, granted(world, day, terms.id, terms), now, terms.id)
    compiled = compile_scene(scene, base_calls(scene, without(scene, day.tours, {terms.id})))
    if not compiled.pasts:
        return []
    stop = int(compiled.stops_of({terms.id}).argmax())
    _, _, arrive, latest, _ = Slots(compiled.problem, compiled.problem.initial or []).spans(stop)
    within, step, time = service_within(world, terms), grain(world), compiled.network.time
    found = set()
    for first, last in zip(arrive[arrive <= latest].tolist(), latest[arrive <= latest].tolist(), strict=True):
        due = math.ceil((time(first) + within) / step - 1e-6) * step
        begun = math.floor(time(last) / step + 1e-6) * step
        for opens, closes in world.instance.windows_of(terms):
            width = max(closes - opens, math.ceil(within / step) * step)
            start = max(0.0, min(max(opens, due - width), begun))
            window = round(start, 9), round(max(start + width, due), 9)
            found.add((max(abs(window[0] - opens), abs(window[1] - closes)), window))
    return sorted(pair for pair in found if pair[0] > 0)
