"""The API's verbs: plan a cycle, run through an instance's events, and decide further ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from milkrun_core.files.events import check_events, identity, parse_event
from milkrun_core.missions.on_time.promises import likely_starts
from milkrun_core.missions.on_time.search import RateSearch
from milkrun_core.missions.opening import check_size, open_mission, solve
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Event, Instance
from milkrun_core.model.mission import Decision, Mission, Outcome
from milkrun_core.planning.cycle import (
    Search,
)
from milkrun_core.planning.day.decide import decide, reopened
from milkrun_core.planning.day.replay import Step, restore
from milkrun_core.planning.day.state import MissionState
from milkrun_core.planning.options import (
    DECISION_SECONDS,
    Options,
    Settings,
    settings,
)


def plan(
    instance: Instance,
    *,
    on_time: float | None = None,
    like: Mission | None = None,
    **options: Unpack[Options],
) -> Mission:
    """Plan one cycle. The instance's `events` are ignored, and its `routes` are a place to start from.

    With `on_time`, here or in the instance, this is the cheapest plan found in which each stop and each
    return is on time on that share of simulated days. The mission's `on_time` says how it fared.

    With `like`, which is yesterday's mission, customers keep their usual vehicle unless a change saves more
    than `move_penalty`, and the orders that went unserved are carried over with a higher priority.
    """
    check_size(instance, options)
    return plan_cycle(instance, options, on_time, like)


def plan_cycle(
    instance: Instance, options: Options, on_time: float | None = None, like: Mission | None = None
) -> Mission:
    """As `plan`, for a part of a task whose size has been checked as a whole."""
    instance = _with_rate(instance, on_time, options)
    if instance.on_time is None:
        return solve(instance, like=like, **options)
    return RateSearch(instance, options, like).cheapest()


def run(instance: Instance, *, on_time: float | None = None, **options: Unpack[Options]) -> Mission:
    """Take the instance's `routes` as they are, or plan; then decide each of its events (Fig. 3).

    With `on_time`, here or in the instance, the events are decided at the setting found for that rate.
    """
    instance = _with_rate(instance, on_time, options)
    check_size(instance, options)
    if instance.on_time is None:
        chosen = settings(options)
        state, mission = open_mission(instance, options, chosen, as_given=instance.routes is not None)
        return _decide_all(state, mission, instance.events, chosen)
    search = RateSearch(instance.model_copy(update={"events": ()}), options)
    mission = search.cheapest() if instance.routes is None else search.as_given()
    return replan(mission, instance.events, **options)


def replan(
    mission: Mission,
    events: Iterable[Event | Mapping[str, Any]] | Event | Mapping[str, Any],
    **options: Unpack[Options],
) -> Mission:
    """The mission with further events decided.

    An event equal to one that is decided already is skipped, so a growing list can be given again and again.
    A fact dated before the last decision is decided now, in its own cycle; a request so dated is refused.
    """
    chosen, decided = settings(options), [one.event for one in mission.decisions if not one.again]
    check_unchanged(mission, options)
    listed: list[Any] = [events] if isinstance(events, Event | Mapping) else list(events)
    checked = check_events(mission.instance, listed, decided)
    return _decide_all(restore(mission), mission, checked, chosen, decided)


def undo(mission: Mission) -> Mission:
    """The mission as it was before its last decision."""
    if not mission.decisions:
        raise InputError("the mission has no decision to take back")
    *kept, last = mission.decisions
    while last.again and kept:  # It was only decided again because of the one before it.
        *kept, last = kept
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


def _with_rate(instance: Instance, on_time: float | None, options: Options) -> Instance:
    """An `alpha` among the options overrides the instance's rate, as `on_time` overrides its alpha."""
    settled = options.get("alpha") is not None or options.get("arithmetic") == "crisp"
    if on_time is None:
        return instance.model_copy(update={"on_time": None}) if settled and instance.on_time else instance
    if not 0 < on_time < 1:
        remedy = "Give 0.95 for 95% of days; alpha 0 plans for the slowest times"
        raise InputError(f"{on_time:g} is not above 0 and below 1", place="on_time", remedy=remedy)
    if settled:
        cause = "an on-time rate chooses the times to plan for, and so do alpha and the arithmetic crisp"
        raise InputError(cause, place="on_time", remedy="Give only one of them")
    return instance.model_copy(update={"on_time": float(on_time)})


def decide_one(state: MissionState, event: Event, chosen: Settings, task: str, place: str) -> list[Step]:
    """Decide an event, and then any request that it has opened again. `place` names the event in errors."""
    steps = [_decided(state, event, chosen, task, place)]
    while steps[0].subject is None and (request := reopened(steps[-1].after)):
        steps.append(_decided(steps[-1].after, request, chosen, task, place, again=True))
    return steps


def _decided(
    state: MissionState, event: Event, chosen: Settings, task: str, place: str, *, again: bool = False
) -> Step:
    """Decide an event within the time for one decision."""
    search = Search(chosen, task, chosen.limit(DECISION_SECONDS))
    try:
        with search.punctual():
            step = decide(state, event, search, likely_starts, again=again)
    except InputError as error:
        raise InputError(
            replace(fault, place=f"{place}.at" if fault.place == "at" else place) for fault in error.faults
        ) from None
    if step.decision and step.decision.warning:
        chosen.monitor.notice(f"Warning: {step.decision.warning}.")
    return step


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
    done: set[int] = set()
    for number in sorted(fresh, key=lambda number: events[number].at):
        if chosen.monitor.stop.is_set():
            break
        task, place = f"Event {len(done) + 1} of {len(fresh)}", f"events[{number}]"
        steps = decide_one(state, events[number], chosen, task, place)
        made = [step.decision for step in steps if step.decision]
        if chosen.monitor.stop.is_set() and not all(map(_stands_though_cut_short, made)):
            break
        state = steps[-1].after
        decisions += made
        done.add(number)
    if len(done) < len(fresh):
        count = f"{len(fresh) - len(done)} of {len(fresh)} events"
        chosen.monitor.notice(f"Stopped, so {count} stay undecided. Give them to `replan` to go on.")
    instance = instance.model_copy(
        update={"events": (*decided, *(fresh[one] for one in fresh if one in done))}
    )
    return mission.model_copy(update={"instance": instance, "decisions": tuple(decisions)})


def _stands_though_cut_short(decision: Decision) -> bool:
    """Whether more time could not have saved anyone whom a decision refuses or loses."""
    met = decision.outcome in (Outcome.ABSORBED, Outcome.REROUTED) and decision.lasting is None
    return met and not any(risk.new for risk in decision.risks)
