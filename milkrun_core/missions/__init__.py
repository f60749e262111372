"""The API's verbs: plan a cycle, run through an instance's events, and decide further ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from milkrun_core.files.events import check_events, identity, parse_event
from milkrun_core.missions.like import carried_over, usual_routes
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Event, Instance
from milkrun_core.model.mission import Decision, Mission
from milkrun_core.planning.cycle import (
    STAND_IN,
    Search,
    Solved,
    opening_day,
    plan_record,
    serve_most,
    take_routes,
)
from milkrun_core.planning.day.decide import decide
from milkrun_core.planning.day.history import snapshots
from milkrun_core.planning.day.replay import restore
from milkrun_core.planning.day.state import MissionState
from milkrun_core.planning.options import (
    DECISION_SECONDS,
    PLAN_SECONDS,
    Options,
    Settings,
    at_alpha,
    settings,
)
from milkrun_core.planning.route.setup import Setup


def plan(instance: Instance, *, like: Mission | None = None, **options: Unpack[Options]) -> Mission:
    """Plan one cycle. The instance's `events` are ignored, and its `routes` are a place to start from.

    With `like`, which is yesterday's mission, customers keep their usual vehicle unless a change saves more
    than `move_penalty`, and the orders that went unserved are carried over with a higher priority.
    """
    chosen = settings(options)
    if like is None:
        return _open(instance, options, chosen, as_given=False)[1]
    yesterday = snapshots(like)[-1]
    instance, notes = carried_over(instance, yesterday.current)
    for note in notes:
        chosen.monitor.notice(f"Note: {note}")
    penalty = restore(like).penalty if instance.move_penalty is None else instance.move_penalty
    usual = instance.model_copy(update={"routes": usual_routes(instance, yesterday.steady.plan)})
    mission = _open(usual, options, chosen, as_given=False, penalty=penalty)[1]
    instance = mission.instance.model_copy(update={"routes": instance.routes})
    unbounded = mission.plan.model_copy(update={"bound": None})  # The solver's bound includes penalties.
    return mission.model_copy(update={"instance": instance, "plan": unbounded})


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
    """The mission with further events decided.

    An event equal to one that is decided already is skipped, so a growing list can be given again and again.
    A fact dated before the last decision is decided now; a request so dated is refused.
    """
    chosen, decided = settings(options), [decision.event for decision in mission.decisions]
    check_unchanged(mission, options)
    listed: list[Any] = [events] if isinstance(events, Event | Mapping) else list(events)
    checked = check_events(mission.instance, listed, decided)
    return _decide_all(restore(mission), mission, checked, chosen, decided)


def undo(mission: Mission) -> Mission:
    """The mission as it was before its last decision."""
    if not mission.decisions:
        raise InputError("the mission has no decision to take back")
    *kept, last = mission.decisions
    events = list(mission.instance.events)
    if last.event in events:
        del events[len(events) - 1 - events[::-1].index(last.event)]
    instance = mission.instance.model_copy(update={"events": tuple(events)})
    return mission.model_copy(update={"instance": instance, "decisions": tuple(kept)})


def check_unchanged(mission: Mission, options: Options) -> None:
    """Refuse options that would rewrite a mission's past."""
    for key, value in (("arithmetic", mission.arithmetic), ("alpha", mission.instance.alpha)):
        if options.get(key) not in (None, value):
            raise InputError(
                f"the mission was planned with {key} {value}", remedy=f"To change the {key}, plan anew"
            )


def _open(
    instance: Instance, options: Options, chosen: Settings, *, as_given: bool, penalty: float = 0.0
) -> tuple[MissionState, Mission]:
    if instance.days:
        remedy = "Plan it with `milkrun week`, which gives a mission a day"
        raise InputError(
            "the instance has `days`, and so is more than one cycle", place="days", remedy=remedy
        )
    search = Search(chosen, "Planning", chosen.limit(PLAN_SECONDS))
    setup = Setup(at_alpha(instance, options.get("alpha")), options.get("arithmetic") or "ofn")
    frozen = opening_day(setup)
    with search.punctual():
        if as_given:
            solved = Solved(take_routes(frozen), "given")
        else:
            calls = {name: commitment.ahead for name, commitment in frozen.commitments.items()}
            solved = serve_most(frozen, {}, search, penalty, calls)
        record = plan_record(solved).model_copy(update={"seconds": search.seconds})
    if solved.solver == STAND_IN and not chosen.monitor.stop.is_set():
        chosen.monitor.notice(
            f"{chosen.solver.name} found no better routes in the time given; these are by insertion."
        )
    mission = Mission(arithmetic=setup.arithmetic.name, instance=setup.instance, plan=record)
    return MissionState.opening(solved.day), mission


def decide_one(
    state: MissionState, event: Event, chosen: Settings, task: str, place: str
) -> tuple[MissionState, Decision]:
    """Decide an event within the time for one decision. `place` names the event in errors."""
    search = Search(chosen, task, chosen.limit(DECISION_SECONDS))
    try:
        with search.punctual():
            state, decision = decide(state, event, search)
    except InputError as error:
        raise InputError(
            replace(fault, place=f"{place}.at" if fault.place == "at" else place) for fault in error.faults
        ) from None
    if decision.warning:
        chosen.monitor.notice(f"Warning: {decision.warning}.")
    return state, decision


def _decide_all(
    state: MissionState,
    mission: Mission,
    events: Sequence[Event],
    chosen: Settings,
    decided: Sequence[Event] = (),
) -> Mission:
    instance, decisions = mission.instance, list(mission.decisions)
    earlier = {identity(parse_event(instance, event)) for event in decided}
    fresh: dict[int, Event] = {}
    seen: set[str] = set()
    for number, event in enumerate(events):
        key, what = (
            identity(parse_event(instance, event)),
            f"{event.kind} event at {instance.clock.show(event.at)}",
        )
        if key in earlier:
            advice = "If it has happened again, give it an `id` of its own"
            chosen.monitor.notice(f"Warning: The {what} was decided already, and is skipped. {advice}.")
            continue
        if key in seen:
            chosen.monitor.notice(f"Warning: The {what} is listed twice, and both count.")
        seen.add(key)
        fresh[number] = event
    if fresh:
        state.current.table.warm()
    for done, number in enumerate(sorted(fresh, key=lambda number: events[number].at), start=1):
        task, place = f"Event {done} of {len(fresh)}", f"events[{number}]"
        state, decision = decide_one(state, events[number], chosen, task, place)
        decisions.append(decision)
    instance = instance.model_copy(update={"events": (*decided, *fresh.values())})
    return mission.model_copy(update={"instance": instance, "decisions": tuple(decisions)})
