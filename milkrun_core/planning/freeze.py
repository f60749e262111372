"""The frozen past (4)-(7), (11): what each vehicle is committed to at a moment."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from milkrun_core.model.values import Place
from milkrun_core.planning.tour import EARLIEST, PLANNED, Call, Tour, Visit, exceeds
from milkrun_core.planning.world import Day, Load, World, cargo_of


@dataclass(frozen=True)
class Past:
    """One vehicle at `now`. It is free from `ready`, at `place`, in the corner planned for."""

    vehicle: str
    now: float
    place: Place
    ready: float
    depart: float | None = None
    """Set once it has left."""
    frozen: tuple[Visit, ...] = ()
    released: Visit | None = None
    """The stop that it is heading to or waiting at, if its service is open again."""
    finished: bool = False
    """Its return is committed, or it has broken down."""
    rest: tuple[Call, ...] = ()
    """What it means to do after `frozen`."""
    cargo: Mapping[str, Load] | None = None
    """With dedicated goods, all that it loaded, once loading has begun."""


@dataclass(frozen=True)
class Scene:
    """A day at a moment."""

    world: World
    day: Day
    now: float
    pasts: Mapping[str, Past]

    def delivered(self, customer: str) -> Visit | None:
        """A committed visit that serves the customer, if there is one."""
        frozen = (visit for past in self.pasts.values() for visit in past.frozen)
        return next((visit for visit in frozen if visit.id == customer and visit.window), None)


def freeze(world: World, day: Day, now: float, *open_again: str) -> Scene:
    """The whole fleet at the local time `now`. A vehicle heading to one of `open_again` need not serve it."""
    return Scene(world, day, now, {name: past_of(world, day, name, now, open_again) for name in world.fleet})


def past_of(world: World, day: Day, vehicle: str, now: float, open_again: Collection[str] = ()) -> Past:
    """One vehicle at the local time `now`."""
    tour = day.tours.get(vehicle)
    ready = max(now, world.shift(vehicle)[0]) + world.loading
    if tour is not None:
        ready = min(ready, tour.depart)
    past = Past(
        vehicle,
        now,
        world.depot,
        max(ready, day.held.get(vehicle, 0.0)),
        finished=vehicle in day.broken,
        rest=tour.calls if tour else (),
        cargo=_cargo(world, day, vehicle, now),
    )
    if tour is None or (tour.depart >= now and tour.visits[0].done_by is None):
        return past
    return _on_the_road(past, tour, open_again, day.divert)


def _cargo(world: World, day: Day, vehicle: str, now: float) -> Mapping[str, Load] | None:
    if world.instance.goods != "dedicated":
        return None
    tour = day.tours.get(vehicle)
    if vehicle in day.cargo:
        return day.cargo[vehicle]
    if tour and (
        vehicle in day.loads or now > tour.depart - world.loading or tour.visits[0].done_by is not None
    ):
        return cargo_of(tour)
    return None


def _on_the_road(past: Past, tour: Tour, open_again: Collection[str], divert: bool) -> Past:
    left = sum(times.leave[EARLIEST] < past.now for times in tour.times)
    reported = sum(visit.done_by is not None for visit in tour.visits)
    finished = past.finished or left == len(tour.visits)
    count = len(tour.visits) if finished else max(left + 1, reported)
    last, times = tour.visits[count - 1], tour.times[count - 1]
    past = replace(past, place=last.place, depart=tour.depart, finished=finished)
    ready = max(times.arrive[PLANNED], past.now)
    free = last.id in open_again or (divert and not finished and exceeds(times.start[PLANNED], ready))
    if free and last.window and last.done_by is None and times.start[EARLIEST] >= past.now:
        return replace(
            past, ready=ready, frozen=tour.visits[: count - 1], released=last, rest=past.rest[count - 1 :]
        )
    return replace(past, ready=times.leave[PLANNED], frozen=tour.visits[:count], rest=past.rest[count:])
