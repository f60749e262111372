"""Turns the keys of a mission file into a checked `Mission`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from milkrun_core.files.consistency import Rules, sites_of
from milkrun_core.files.document import Document, validate
from milkrun_core.files.events import parse_events
from milkrun_core.files.events.checks import event_flaws
from milkrun_core.files.instance import require_format
from milkrun_core.files.instance.matrices import noted
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.errors import PluginError
from milkrun_core.model.mission import Mission, Plan


def is_mission(document: Document) -> bool:
    """Whether a document is meant as a mission."""
    data = document.data
    return isinstance(data, Mapping) and "depot" not in data and ("plan" in data or "instance" in data)


def build_mission(document: Document, notes: list[str]) -> Mission:
    """Return the mission in a document. Whether its plans are right is for `check` to say."""
    require_format(document)
    if not is_mission(document):
        remedy = "Make one with `milkrun plan FILE --out mission.json`"
        raise document.error([Flaw((), "this is not a mission: it holds no plan", remedy)])
    mission = validate(Mission, document)
    rules = Rules(mission.instance)
    flaws = [flaw._replace(keys=("instance", *flaw.keys)) for flaw in rules.flaws()]
    if flaws := flaws or [*_strangers(mission, rules), *_decided(mission, rules)]:
        raise document.error(flaws)
    return mission.model_copy(update={"instance": noted(mission.instance, *notes)})


def _decided(mission: Mission, rules: Rules) -> Iterator[Flaw]:
    """Yield what the decided events name and the instance lacks. A mission opens without their plugins."""
    try:
        events, unread = parse_events([each.event for each in mission.decisions], rules.instance.clock, ())
    except PluginError:
        return
    if not unread:
        decided = {("decisions", *keys, "event"): one for keys, one in events.items()}
        yield from event_flaws(rules, decided, as_listed=True)


def _plans(mission: Mission) -> Iterator[tuple[Keys, Plan]]:
    yield ("plan",), mission.plan
    for index, decision in enumerate(mission.decisions):
        yield ("decisions", index, "current"), decision.current
        yield ("decisions", index, "steady"), decision.steady


def _strangers(mission: Mission, rules: Rules) -> Iterator[Flaw]:
    """Yield the vehicles and stops in the plans that neither the instance nor any event speaks of."""
    fleet = mission.instance.fleet()
    spoken = dict.fromkeys(text for each in mission.decisions for text in _texts(dict(each.event)))
    known = dict.fromkeys(site.id for _, site in sites_of(mission.instance)) | spoken
    for keys, plan in _plans(mission):
        for index, route in enumerate(plan.routes):
            spare = route.vehicle in spoken or route.vehicle.rpartition("-")[0] in spoken
            if route.vehicle not in fleet and not spare:
                yield rules.unknown((*keys, "routes", index, "vehicle"), "vehicle", route.vehicle, fleet)
            for number, stop in enumerate(route.stops):
                if stop.id not in known:
                    yield rules.unknown((*keys, "routes", index, "stops", number), "customer", stop.id, known)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        for item in value.values():
            yield from _texts(item)
    elif isinstance(value, str | int):
        yield str(value)
