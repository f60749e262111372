"""The plan that a study is about: a mission's steady plan, an instance's routes, or a new plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission, Unserved
from milkrun_core.planning.missions import check_unchanged, run
from milkrun_core.planning.options import Options
from milkrun_core.planning.replay import restore
from milkrun_core.planning.rules import buffers, return_buffer
from milkrun_core.planning.tour import Tour
from milkrun_core.planning.world import Day, World
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.registry import registry

BUILT_IN_ORDER = ("ofn", "triangular", "triangular-max", "crisp")


@dataclass(frozen=True)
class Subject:
    """A day that repeats every cycle."""

    world: World
    day: Day

    @property
    def tours(self) -> list[Tour]:
        """In the order of the fleet. Idle vehicles have none."""
        return [self.day.tours[name] for name in self.world.fleet if name in self.day.tours]

    @property
    def late(self) -> bool:
        """Whether a stop or a return is late in the corner planned for."""
        return any(is_late(self.world, tour) for tour in self.tours)

    def heading(self) -> dict[str, Any]:
        """The fields of a `Study`."""
        fields = self.world.instance.model_dump(
            include={"name", "period", "time_unit", "cycle_start", "alpha"}
        )
        unserved = [Unserved(id=who, reason=why) for who, why in self.day.unserved.items()]
        return {**fields, "unserved": unserved, "plan_is_late": self.late}

    def instance(self) -> Instance:
        """An instance of the customers now on the books, with these routes and no events."""
        first = self.world.instance
        # A row of the matrices, or the routes' end, may be named after a customer who has since changed.
        travel = first.travel.model_copy(update={"places": first.place_names() or None})
        ends = [customer for customer in first.customers if customer.id == first.depot.end_place]
        changes = {"customers": tuple(self.day.book.values()), "routes": routes_of(self.tours), "events": ()}
        return first.model_copy(update={**changes, "travel": travel, "points": (*first.points, *ends)})


def subject_of(source: Instance | Mission, options: Options) -> Subject:
    """A mission's plan for later cycles; an instance's `routes` as they are, or else a plan for it."""
    state = restore(mission_of(source, options))
    return Subject(state.world, state.steady)


def mission_of(source: Instance | Mission, options: Options) -> Mission:
    """A mission as it is, or that of an instance without its events."""
    if isinstance(source, Mission):
        check_unchanged(source, options)
        return source
    return run(source.model_copy(update={"events": ()}), **options)


def is_late(world: World, tour: Tour) -> bool:
    """Whether the tour misses a window or the end of its shift."""
    return any((spare or 0) < 0 for spare in (*buffers(world, tour), return_buffer(world, tour)))


def routes_of(tours: Sequence[Tour]) -> dict[str, tuple[str, ...]]:
    """Tours as the `routes` of an instance."""
    return {tour.vehicle: tuple(visit.id for visit in tour.visits if visit.window) for tour in tours}


def arithmetics_named(names: Sequence[str] | None) -> list[Arithmetic[Any]]:
    """Those arithmetics, or all that are registered."""
    if names is None:
        known = [entry.name for entry in registry().entries("arithmetic")]
        names = [*(name for name in BUILT_IN_ORDER if name in known), *known]
    if not names:
        raise InputError("no arithmetic is named", place="arithmetics", remedy="Leave it out to get them all")
    found = []
    for name in dict.fromkeys([names] if isinstance(names, str) else names):
        with blaming("arithmetic", name):
            found.append(registry().arithmetic(name))
    return found
