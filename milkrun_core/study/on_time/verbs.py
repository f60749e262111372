"""The public `plan` and `run`, which search for an on-time rate where one is asked for."""

from __future__ import annotations

from typing import Unpack

from milkrun_core import missions
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.options import Options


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
    instance = _with_rate(instance, on_time, options)
    if instance.on_time is None:
        return missions.plan(instance, like=like, **options)
    from milkrun_core.study.on_time.search import Search

    return Search(instance, options, like).cheapest()


def run(instance: Instance, *, on_time: float | None = None, **options: Unpack[Options]) -> Mission:
    """Take the instance's `routes` as they are, or plan; then decide each of its events (Fig. 3).

    With `on_time`, here or in the instance, the events are decided at the setting found for that rate.
    """
    instance = _with_rate(instance, on_time, options)
    if instance.on_time is None:
        return missions.run(instance, **options)
    from milkrun_core.study.on_time.search import Search

    search = Search(instance.model_copy(update={"events": ()}), options)
    mission = search.cheapest() if instance.routes is None else search.as_given()
    return missions.replan(mission, instance.events, **options)


def mission_of(source: Instance | Mission, options: Options) -> Mission:
    """What a study is about: a mission as it is, or that of an instance without its events."""
    if isinstance(source, Mission):
        missions.check_unchanged(source, options)
        return source
    return run(source.model_copy(update={"events": ()}), **options)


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
