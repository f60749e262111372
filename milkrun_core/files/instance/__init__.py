"""Turns the keys of an instance file into a checked `Instance`, reporting all its faults at once."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from milkrun_core.files import limits
from milkrun_core.files.consistency import Rules
from milkrun_core.files.document import Document, require_mapping
from milkrun_core.files.events import introduced, parse_events, stored
from milkrun_core.files.events.checks import event_flaws
from milkrun_core.files.instance.lengths import convert_speeds, implied_unit, length_flaws, length_warnings
from milkrun_core.files.instance.linked_matrices import link_travel
from milkrun_core.files.instance.linked_sheets import link_customers, link_events
from milkrun_core.files.instance.matrices import noted, settled
from milkrun_core.files.instance.salvage import LISTS, PLACEHOLDERS, independent, salvage
from milkrun_core.files.linked import Linked
from milkrun_core.files.rule_keys import with_rule_keys
from milkrun_core.files.syntax import Flaw, too_long
from milkrun_core.files.wording import flaws_of
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError, shown
from milkrun_core.model.instance import Instance
from milkrun_core.model.values import LARGEST

FORMAT = 1


def require_format(document: Document) -> Mapping[str, Any]:
    """Return the document's keys. A document that was written for a later version is refused."""
    data = require_mapping(document)
    if type(version := data.get("format")) in (int, float) and version > FORMAT:  # type: ignore[operator]
        cause = f"format {shown(version)} is newer than this milkrun, which reads format {FORMAT}"
        raise document.error([Flaw(("format",), cause, "Upgrade milkrun")])
    return data


def build_instance(document: Document, base: Path | None) -> Instance:
    """Return the instance in a document. The files that it names are looked for from the folder `base`.

    Without a `base`, every reference to a file or a server is refused.
    """
    data = dict(require_format(document))
    for key in (*LISTS, "events"):
        if isinstance(data.get(key), list | tuple) and len(data[key]) > limits.ENTRIES:
            raise document.error([Flaw((key,), too_long(key), "Split the work")])
    if document.file:
        data.setdefault("name", Path(document.file).stem.encode(errors="replace").decode() or "instance")
    clock = _clock(data)
    linked = Linked(document, data, base, clock)
    for link in (link_customers, link_events, link_travel):
        link(linked)
    stated = clock.length_unit is not None
    if not stated:
        clock = linked.clock = replace(clock, length_unit=implied_unit(linked))
    flaws = [*document.repeats, *convert_speeds(linked)]
    data = dict(data)
    if linked.length_units and data.get("length_unit") is None:
        data["length_unit"] = clock.length_unit
    events = data.pop("events", None)
    events = [] if events is None else events
    if not isinstance(events, list | tuple):
        flaws.append(Flaw(("events",), f"{shown(events)} is not a list", "Start each event with `- `"))
        events = []
    for holder in ("customer", "vehicle"):
        key = f"{holder}s"
        entries = data.get(key)
        if isinstance(entries, list | tuple):
            data[key] = [with_rule_keys(e, holder, clock, (key, at), flaws) for at, e in enumerate(entries)]
    readable, unreadable = parse_events(events, clock, ("events",))
    faulty = linked.unread
    try:
        instance: Instance | None = Instance.model_validate(data, context=clock)
    except ValidationError as error:
        invalid = flaws_of(error, Instance, data)
        flaws, faulty = flaws + invalid, faulty + [flaw.keys for flaw in invalid]
        instance = salvage(data, faulty, clock)
    flaws += unreadable
    if instance is not None:
        rules = Rules(instance)
        found = [*rules.flaws(), *length_flaws(instance, linked, stated=stated)]
        if instance.fleet_size() <= limits.VEHICLES:
            found += event_flaws(rules, readable, also_known=introduced(events))
        flaws += independent(found, faulty)
    if flaws or linked.faults or instance is None:
        raise InputError([*linked.faults, *linked.document().error(flaws).faults], document.file)
    instance = instance.model_copy(update={"events": tuple(map(stored, readable.values()))})
    instance = noted(instance, *linked.notes)
    for step in linked.last_steps:
        instance = step(instance)
    if not stated:
        instance = noted(instance, *length_warnings(instance, linked))
    return settled(instance)


def _clock(data: Mapping[str, Any]) -> Clock:
    """Return the instance's clock, from those of its four keys that are sound."""
    head: dict[str, Any] = dict(PLACEHOLDERS)
    clock = Clock()
    for key in ("time_unit", "length_unit", "cycle_start", "period"):
        with suppress(ValidationError, KeyError):
            clock = Instance.model_validate(head | {key: data[key]}, context=clock).clock
            head[key] = data[key]
    # A start in place of a faulty one spares the user an error for every clock time.
    start = 0 if clock.start is None and data.get("cycle_start") is not None else clock.start
    sound = clock.period < LARGEST and data.get("time_unit", clock.unit) == clock.unit
    return Clock(clock.unit, start, clock.period if sound else math.inf, clock.length_unit)
