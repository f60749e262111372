"""Turns the keys of an instance file into a checked `Instance`, reporting all its faults at once."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from milkrun_core.files import limits
from milkrun_core.files.consistency import Rules
from milkrun_core.files.document import Document, require_mapping
from milkrun_core.files.events import read_events
from milkrun_core.files.linked import Linked
from milkrun_core.files.matrices import settled
from milkrun_core.files.syntax import Flaw, too_long
from milkrun_core.files.wording import flaws_of
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError, shown
from milkrun_core.model.instance import Instance
from milkrun_core.model.values import LARGEST

FORMAT = 1
_LISTS = ("customers", "vehicles", "points")
_STAND_INS = {"period": LARGEST, "depot": {"id": "?"}, "vehicles": [{"id": "?"}]}


def require_format(document: Document) -> Mapping[str, Any]:
    """The document's keys, unless it was written for a later version, whose keys are not to be judged."""
    data = require_mapping(document)
    if type(version := data.get("format")) in (int, float) and version > FORMAT:  # type: ignore[operator]
        cause = f"format {shown(version)} is newer than this milkrun, which reads format {FORMAT}"
        raise document.error([Flaw(("format",), cause, "Upgrade milkrun")])
    return data


def build_instance(document: Document, base: Path) -> Instance:
    """The instance in a document. The files that it names are looked for from the folder `base`."""
    data = dict(require_format(document))
    for key in (*_LISTS, "events"):
        if isinstance(data.get(key), list | tuple) and len(data[key]) > limits.ENTRIES:
            raise document.error([Flaw((key,), too_long(key), "Split the work")])
    if document.file:
        data.setdefault("name", Path(document.file).stem.encode(errors="replace").decode() or "instance")
    clock = _clock(data)
    linked = Linked(document, data, base, clock)
    events = data.pop("events", None) or []
    flaws = [*document.repeats, *linked.flaws]
    if not isinstance(events, list | tuple):
        flaws.append(Flaw(("events",), f"{shown(events)} is not a list", "Start each event with `- `"))
        events = []
    try:
        instance: Instance | None = Instance.model_validate(data, context=clock)
        faulty = linked.unread
    except ValidationError as error:
        faulty = [*linked.unread, *flaws_of(error, Instance, data)]
        flaws += faulty[len(linked.unread) :]
        instance = _salvage(data, faulty, clock)
    if instance is not None:
        rules = Rules(instance)
        found = list(rules.flaws())
        if instance.fleet_size() <= limits.VEHICLES:
            checked, more = read_events(rules, events, ("events",))
            instance, found = instance.model_copy(update={"events": tuple(checked)}), found + more
        flaws += _independent(found, faulty)
    if flaws or linked.faults or instance is None:
        raise InputError([*linked.faults, *linked.document().error(flaws).faults], document.file)
    return settled(linked.finish(instance))


def _clock(data: Mapping[str, Any]) -> Clock:
    """The instance's clock, from those of its three keys that are sound."""
    head: dict[str, Any] = dict(_STAND_INS)
    clock = Clock()
    for key in ("time_unit", "cycle_start", "period"):
        with suppress(ValidationError, KeyError):
            clock = Instance.model_validate(head | {key: data[key]}, context=clock).clock
            head[key] = data[key]
    if data.get("cycle_start") is not None and clock.start is None:
        return Clock(clock.unit, 0, clock.period)  # spares the user an error for every clock time
    return clock


def _salvage(data: dict[str, Any], flaws: list[Flaw], clock: Clock) -> Instance | None:
    """The instance without its faulty values, so that the rest of it can be checked in the same run."""
    data = dict(data)
    for key in _LISTS:
        if isinstance(data.get(key), list | tuple):
            data[key] = [dict(item) if isinstance(item, Mapping) else item for item in data[key]]
    data |= {key: dict(data[key]) for key in ("depot", "travel") if isinstance(data.get(key), Mapping)}
    for keys in (flaw.keys for flaw in flaws if flaw.keys):
        depth = min(len(keys), 3 if keys[0] in _LISTS else 2 if keys[0] in ("depot", "travel") else 1)
        with suppress(LookupError, TypeError):
            holder: Any = data
            for step in keys[: depth - 1]:
                holder = holder[step]
            if isinstance(holder, list):
                holder[int(keys[1])] = {"id": f"?{keys[1]}"}
            elif depth > 1 and keys[depth - 1] == "id":
                holder["id"] = f"?{keys[:2]}"
            else:
                del holder[keys[depth - 1]]
    try:
        return Instance.model_validate(_STAND_INS | data, context=clock)
    except ValidationError:
        return None


def _independent(found: list[Flaw], faulty: list[Flaw]) -> list[Flaw]:
    """Those flaws of a salvaged instance that the removal of its faulty values cannot have caused."""
    if not faulty:
        return found
    entries = {flaw.keys[: 1 if flaw.keys[:1] == ("depot",) else 2] for flaw in faulty}
    shaken = any(
        (len(keys) < 3 and keys[:1] in [(key,) for key in (*_LISTS, "travel")])
        or keys[:1] == ("travel",)
        or keys == ("depot",)
        or keys[-1:] in (("id",), ("count",), ("capacity",))
        or (len(keys) == 1 and keys[0] not in Instance.model_fields)
        for keys, _, _ in faulty
    )
    return [
        flaw
        for flaw in found
        if "is repeated" in flaw.cause
        or not (shaken or flaw.keys[:2] in entries or flaw.keys[:1] in entries or flaw.keys == ("travel",))
    ]
