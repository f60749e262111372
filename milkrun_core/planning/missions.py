"""The API's verbs: plan a cycle, run through an instance's events, and decide further ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from milkrun_core.files.events import check_events
from milkrun_core.model.clock import figure
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Event, Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.check import take_routes
from milkrun_core.planning.given import opening_scene
from milkrun_core.planning.options import (
    DECISION_SECONDS,
    PLAN_SECONDS,
    Options,
    Settings,
    at_alpha,
    settings,
)
from milkrun_core.planning.records import plan_record
from milkrun_core.planning.replan import decide
from milkrun_core.planning.replay import restore
from milkrun_core.planning.search import Search
from milkrun_core.planning.solve import STAND_IN, Solved, serve_most
from milkrun_core.planning.state import State
from milkrun_core.planning.world import World


def plan(instance: Instance, **options: Unpack[Options]) -> Mission:
    """Plan one cycle. The instance's `events` are ignored, and its `routes` are a place to start from."""
    return _open(instance, options, settings(options), as_given=False)[1]


def run(instance: Instance, **options: Unpack[Options]) -> Mission:
    """Take the instance's `routes` as they are, or plan; then decide each of its events (Fig. 3)."""
    chosen = settings(options)
    state, mission = _open(instance, options, chosen, as_given=instance.routes is not None)
    return _decide_all(state, mission, instance.events, chosen)


def replan(
    mission: Mission,
    events: Iterable[Event | Mapping[str, Any]] | Event | Mapping[str, Any],
    **options: Unpack[Options],
) -> Mission:
    """The mission with further events decided. None may be earlier than the last one decided."""
    chosen, decided = settings(options), [decision.event for decision in mission.decisions]
    check_unchanged(mission, options)
    listed: list[Any] = [events] if isinstance(events, Event | Mapping) else list(events)
    checked = check_events(mission.instance, listed, decided)
    for number, event in enumerate(checked):
        check_order(mission, event.at, f"events[{number}].at")
    instance = mission.instance.model_copy(update={"events": (*decided, *checked)})
    return _decide_all(restore(mission), mission.model_copy(update={"instance": instance}), checked, chosen)


def check_unchanged(mission: Mission, options: Options) -> None:
    """Refuse options that would rewrite a mission's past."""
    for key, value in (("arithmetic", mission.arithmetic), ("alpha", mission.instance.alpha)):
        if options.get(key) not in (None, value):
            raise InputError(
                f"the mission was planned with {key} {value}", remedy=f"To change the {key}, plan anew"
            )


def check_order(mission: Mission, at: float, place: str) -> None:
    """Refuse a moment before the mission's last decision."""
    if mission.decisions and at < (last := mission.decisions[-1].event.at):
        clock, period = mission.instance.clock, mission.instance.period

        def when(moment: float) -> str:
            return f"{figure(moment)} ({clock.show(moment % period)} in cycle {int(moment // period) + 1})"

        cause = f"{when(at)} is earlier than the last event decided, at {when(last)}"
        raise InputError(cause, place=place, remedy="The past is frozen: give that time or a later one")


def _open(instance: Instance, options: Options, chosen: Settings, *, as_given: bool) -> tuple[State, Mission]:
    search = Search(chosen, "Planning", chosen.limit(PLAN_SECONDS))
    world = World(at_alpha(instance, options.get("alpha")), options.get("arithmetic") or "ofn")
    scene = opening_scene(world)
    with search.punctual():
        if as_given:
            solved = Solved(take_routes(scene), "given")
        else:
            solved = serve_most(
                scene, {}, search, 0.0, {name: past.rest for name, past in scene.pasts.items()}
            )
        record = plan_record(world, solved).model_copy(update={"seconds": search.seconds})
    if solved.solver == STAND_IN and not chosen.monitor.stop.is_set():
        chosen.monitor.notice(
            f"{chosen.solver.name} found no better routes in the time given; these are by insertion."
        )
    return State.opening(world, solved.day), Mission(
        arithmetic=world.arithmetic.name, instance=world.instance, plan=record
    )


def _decide_all(state: State, mission: Mission, events: Sequence[Event], chosen: Settings) -> Mission:
    decisions = list(mission.decisions)
    if events:
        state.current.table.warm()
    for done, (number, event) in enumerate(sorted(enumerate(events), key=lambda pair: pair[1].at)):
        search = Search(chosen, f"Event {done + 1} of {len(events)}", chosen.limit(DECISION_SECONDS))
        try:
            with search.punctual():
                state, decision = decide(state, event, search)
        except InputError as error:
            raise InputError(replace(fault, place=f"events[{number}]") for fault in error.faults) from None
        decisions.append(decision)
    return mission.model_copy(update={"decisions": tuple(decisions)})
