"""Changes to the routes in force that need no search: removing stops, and the passes that this needs."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence

from milkrun_core.planning.freeze import Past, Scene
from milkrun_core.planning.roads import NoConnection
from milkrun_core.planning.rules import lateness, overruns, return_buffer
from milkrun_core.planning.schedule import schedule
from milkrun_core.planning.tour import Call, Tour
from milkrun_core.planning.world import Tours


def with_tours(tours: Tours, changes: Mapping[str, Tour | None]) -> Tours:
    """`tours` with some replaced or, by None, idle. A tour that would look the same stays as it is."""
    merged = dict(tours)
    for name, tour in changes.items():
        if tour is None:
            merged.pop(name, None)
        elif not tour.looks_like(tours.get(name)):
            merged[name] = tour
    return merged


def open_calls(past: Past, tour: Tour | None) -> list[Call]:
    """What a tour does after the frozen past, without the pass that a released stop becomes."""
    calls = list(tour.calls[len(past.frozen) :]) if tour else []
    return calls[1:] if past.released and calls and calls[0].passing else calls


def fewest_passes(scene: Scene, past: Past, calls: Sequence[Call]) -> Tour | None:
    """The tour of `calls`, keeping a pass only where the direct way is missing or makes something later."""

    def trial(tried: Sequence[Call]) -> tuple[float, Tour | None]:
        try:
            tour = schedule(scene.world, scene.day, past, tried)
        except NoConnection:
            return math.inf, None
        home = return_buffer(scene.world, tour) if tour else None
        return lateness(scene, past, tour) - min(0.0, home or 0.0), tour

    late, tour = trial([call for call in calls if call.passing is None])
    if late == 0:
        return tour
    kept, least = list(calls), trial(calls)[0]
    if late <= least and late < math.inf:
        return tour
    for index in reversed(range(len(calls))):
        shorter = kept[:index] + kept[index + 1 :]
        if calls[index].passing is not None and (late := trial(shorter)[0]) <= least:
            kept, least = shorter, late
    return schedule(scene.world, scene.day, past, kept)


def without(scene: Scene, tours: Tours, removed: Collection[str]) -> Tours:
    """`tours` less the open stops of some customers. No other stop becomes late by it."""
    changes = {}
    for name, tour in tours.items():
        past = scene.pasts[name]
        visits = tour.visits[len(past.frozen) :]
        if any(visit.window and visit.id in removed for visit in visits):
            calls = [
                Call(visit.id, passing=visit.place) if visit.id in removed else visit.call for visit in visits
            ]
            changes[name] = fewest_passes(scene, past, calls)
    return with_tours(tours, changes)


def shed(scene: Scene, tours: Tours) -> Tours:
    """`tours` less the open stops that are late, or that keep a vehicle out past its shift."""
    for name, past in scene.pasts.items():
        while (tour := tours.get(name)) and lateness(scene, past, tour):
            ahead = list(zip(tour.visits, overruns(scene, tour), strict=True))[len(past.frozen) :]
            stops = [(visit.id, late) for visit, late in ahead if visit.window]
            tours = without(scene, tours, {next((who for who, late in stops if late), stops[-1][0])})
    return tours
