"""The rules that a tour must keep, judged on the original values: windows, shift, capacity, goods."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.freeze import Past, Scene
from milkrun_core.planning.roads import NoConnection
from milkrun_core.planning.tour import PLANNED, Tour, exceeds
from milkrun_core.planning.world import Load, Tours, World, cargo_of, total


def _spare(due: float, limit: float) -> float:
    return limit - due if exceeds(due, limit) else max(0.0, limit - due)


def buffers(world: World, tour: Tour) -> list[float | None]:
    """Each stop's time to spare in the planned corner (20): below zero if late, None for a pass."""
    finish = world.instance.window_rule == "finish"
    return [
        _spare((times.done if finish else times.start)[PLANNED], visit.window[1]) if visit.window else None
        for visit, times in zip(tour.visits, tour.times, strict=True)
    ]


def return_buffer(world: World, tour: Tour) -> float | None:
    """The return's time to spare against the end of the shift (18); None after a breakdown."""
    return None if tour.home is None else _spare(tour.back[PLANNED], world.shift(tour.vehicle)[1])


def overload(world: World, tour: Tour) -> Load | None:
    """The tour's load, if it is over capacity (12). Goods already delivered count."""
    capacity = world.fleet[tour.vehicle].capacity or ()
    load = total([visit.quantity for visit in tour.visits], len(capacity))
    return load if any(map(exceeds, load, capacity)) else None


def overruns(scene: Scene, tour: Tour) -> list[float]:
    """How late each stop is, or 0 if it is on time or no later than in the plan in force."""
    overdue = scene.day.overdue
    return [
        -spare
        if spare and visit.window and exceeds(-spare, overdue.get((visit.id, visit.window), 0.0))
        else 0.0
        for visit, spare in zip(tour.visits, buffers(scene.world, tour), strict=True)
    ]


def deadline(scene: Scene, vehicle: str) -> float:
    """When a vehicle must be back: at the end of its shift, or as late as the plan in force has it."""
    return scene.world.shift(vehicle)[1] + scene.day.overtime.get(vehicle, 0.0)


def lateness(scene: Scene, past: Past, tour: Tour | None) -> float:
    """The lateness that new routes must avoid.

    It leaves out that of a committed stop, of a direct return, and what the plan in force already had.
    """
    if tour is None or past.finished:
        return 0.0
    world = scene.world
    late = sum(overruns(scene, tour)[len(past.frozen) :])
    if (return_buffer(world, tour) or 0.0) < 0 and any(
        visit.window for visit in tour.visits[len(past.frozen) :]
    ):
        late -= min(
            0.0, _spare(tour.back[PLANNED], max(deadline(scene, past.vehicle), _direct_return(scene, past)))
        )
    return late


def _direct_return(scene: Scene, past: Past) -> float:
    try:
        [leg] = scene.day.roads.legs([past.place, scene.world.end])
    except NoConnection:
        return 0.0
    return 0.0 if past.depart is None else past.ready + scene.world.planned(leg.travel)


def works(scene: Scene, past: Past, tour: Tour | None) -> bool:
    """Whether what is still open of a tour is on time and within capacity."""
    return tour is None or not (lateness(scene, past, tour) or overload(scene.world, tour))


def misplaced_goods(scene: Scene, tours: Tours) -> Iterator[str]:
    """With dedicated goods, each way in which `tours` trade or add to what is already loaded."""
    loaded = {name: past.cargo for name, past in scene.pasts.items() if past.cargo is not None}
    if not loaded:
        return
    wanted = {visit.id for tour in tours.values() for visit in tour.visits if visit.window}
    for name, aboard in loaded.items():
        brings, brought = cargo_of(tours.get(name)), cargo_of(scene.day.tours.get(name))
        for who, quantity in brings.items():
            if who not in aboard:
                yield f"the goods for {who} are not on {name}"
            elif any(map(exceeds, quantity, aboard[who])):
                yield f"{name} did not load that much for {who}"
        for who in brought:
            if who not in brings and who in wanted and who not in scene.day.unserved:
                yield f"the goods for {who} are on {name}"
