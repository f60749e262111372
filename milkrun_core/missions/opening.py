"""Opens a mission with its first plan, which is solved or taken as given."""

from __future__ import annotations

import math
from typing import Unpack

from milkrun_core.missions.like import carried_over, usual_routes
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.cycle import (
    BY_INSERTION,
    Search,
    Solved,
    check_seconds,
    check_stops,
    check_timing,
    open_orders,
    opening_day,
    plan_record,
    serve_most,
    take_routes,
)
from milkrun_core.planning.day.history import snapshots
from milkrun_core.planning.day.promises import first_part, keep_promises
from milkrun_core.planning.day.replay import restore
from milkrun_core.planning.day.state import MissionState
from milkrun_core.planning.options import (
    PLAN_SECONDS,
    Options,
    Settings,
    at_alpha,
    settings,
)
from milkrun_core.planning.route.setup import Setup


def check_size(instance: Instance, options: Options) -> None:
    """Refuse at once an instance that cannot be planned in bounded memory, or near its time limit."""
    check_timing(instance, instance.vehicles)
    stops = count_stops(instance)
    check_stops(instance, stops)
    check_seconds(instance, stops, settings(options).time_limit or math.inf)


def count_stops(instance: Instance) -> int:
    """The stops of an instance as solvers get it, with each lot, each drop and each further depot."""
    if any(customer.split for customer in instance.customers):
        return len(open_orders(opening_day(Setup(instance))).lots) + len(instance.depots)
    return sum(1 + (customer.to is not None) for customer in instance.customers) + len(instance.depots)


def solve(
    instance: Instance, *, like: Mission | None = None, trial: bool = False, **options: Unpack[Options]
) -> Mission:
    """Plan one cycle at one alpha, whatever on-time rate the instance asks for.

    A `trial` is one brief solve of many, so nobody is told if its solver finds nothing better than insertion.
    """
    chosen = settings(options)
    if like is None:
        return open_mission(instance, options, chosen, as_given=False, trial=trial)[1]
    yesterday = snapshots(like)[-1]
    instance, notes = carried_over(instance, yesterday.current)
    for note in notes:
        chosen.monitor.notice(f"Note: {note}")
    penalty = restore(like).penalty if instance.move_penalty is None else instance.move_penalty
    usual = instance.model_copy(update={"routes": usual_routes(instance, yesterday.steady.plan)})
    mission = open_mission(usual, options, chosen, as_given=False, trial=trial, penalty=penalty)[1]
    instance = mission.instance.model_copy(update={"routes": instance.routes})
    unbounded = mission.plan.model_copy(update={"bound": None})  # The solver's bound includes penalties.
    return mission.model_copy(update={"instance": instance, "plan": unbounded})


def as_given(instance: Instance, **options: Unpack[Options]) -> Mission:
    """The mission of the instance's own `routes`, before any event."""
    return open_mission(instance, options, settings(options), as_given=True)[1]


def open_mission(
    instance: Instance,
    options: Options,
    chosen: Settings,
    *,
    as_given: bool,
    trial: bool = False,
    penalty: float = 0.0,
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
            solved = serve_most(frozen, {}, first_part(frozen.day, search), penalty, calls)
        solved = keep_promises(frozen.day, solved, 0.0, None if as_given else search, 0.0)
        record = plan_record(solved).model_copy(update={"seconds": search.seconds})
    if solved.solver == BY_INSERTION and not trial and not chosen.monitor.stop.is_set():
        chosen.monitor.notice(
            f"{chosen.solver.name} found no better routes in the time given; these are by insertion."
        )
    mission = Mission(arithmetic=setup.arithmetic.name, instance=setup.instance, plan=record)
    return MissionState.opening(solved.day), mission
