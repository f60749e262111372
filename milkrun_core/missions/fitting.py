"""Plans a file whose format has rules that its instance only comes close to."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from milkrun_core.files.foreign import Foreign
from milkrun_core.missions.opening import as_given, count_stops
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.cycle import seconds_to_compile
from milkrun_core.planning.options import PLAN_SECONDS, Options, settings

FORMATS_SHARE = 0.4
"""The part of the time limit in which the format fits the solver's routes to its own rules."""
NO_PLACE = "no place was found for it under the rules of its file"


def fitted(foreign: Foreign, verb: Callable[..., Mission], instance: Instance, **options: Any) -> Mission:
    """Return the mission that `verb` makes, with routes that keep the rules of the instance's own file."""
    if not foreign.approximates():
        return verb(instance, **options)
    shared: Any = {key: value for key, value in options.items() if key in Options.__annotations__}
    chosen = settings(shared)
    limit = chosen.limit(PLAN_SECONDS)
    if limit < float("inf"):
        # A limit that has room for working out the legs is not refused for the solver's share of it.
        for_legs = min(limit, seconds_to_compile(instance, count_stops(instance)))
        options["time_limit"] = max((1 - FORMATS_SHARE) * limit, for_legs)
    first = verb(instance, **options).plan
    began = time.monotonic()

    def expired() -> bool:
        return chosen.monitor.stop.is_set() or time.monotonic() > began + FORMATS_SHARE * limit

    routes = {route.vehicle: [stop.id for stop in route.stops] for route in first.routes}
    mission = as_given(foreign.instance(foreign.improved(routes, expired)), **shared)
    if len(mission.plan.unserved) > len(first.unserved) and expired():
        chosen.monitor.notice("Time ran out while the routes were fitted. A longer limit may serve more.")
    unserved = tuple(each.model_copy(update={"reason": NO_PLACE}) for each in mission.plan.unserved)
    origin = {"solver": first.solver, "seconds": first.seconds + time.monotonic() - began}
    return mission.model_copy(
        update={"plan": mission.plan.model_copy(update=origin | {"unserved": unserved})}
    )
