"""Reads instances, missions and events from files in any known format."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from milkrun_core.files import limits
from milkrun_core.files.consistency import Rules
from milkrun_core.files.document import Document, parse_document, require_mapping
from milkrun_core.files.events import read_events
from milkrun_core.files.foreign import Foreign
from milkrun_core.files.instance import build_instance
from milkrun_core.files.instance.linked_sheets import events_document
from milkrun_core.files.instance.matrices import noted
from milkrun_core.files.instance.overrides import with_spread, with_vehicles
from milkrun_core.files.mission import build_mission, is_mission
from milkrun_core.files.text import decode, read_bytes
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.instance import Event, Instance
from milkrun_core.model.mission import Mission
from milkrun_core.plugin.format import Source
from milkrun_core.plugin.registry import registry

_OPENS_AS_MISSION = re.compile(rb'\s*\{\s*"format":\s*\d+,\s*"arithmetic"')


def load(
    path: str | PathLike[str],
    *,
    rounding: str | None = None,
    vehicles: int | None = None,
    spread: tuple[float, float] | None = None,
    strict: bool = False,
) -> Instance:
    """Return the instance in a file, checked and with every file that it names resolved.

    `rounding` overrides how a benchmark format rounds distances, `vehicles` the size of the fleet, and
    `spread` the low and high factors of travel times. The instance's `notes` say what was assumed, and
    its `questions` what is in doubt about its sheets. With `strict`, an open question is an error.
    """
    found = load_either(path, rounding=rounding, vehicles=vehicles, spread=spread, strict=strict)
    if isinstance(found, Mission):
        remedy = "Name the instance that it was made from, or use `milkrun replan`"
        raise InputError("this is a mission, not an instance", path, remedy=remedy)
    return found


def load_either(
    path: str | PathLike[str],
    *,
    rounding: str | None = None,
    vehicles: int | None = None,
    spread: tuple[float, float] | None = None,
    strict: bool = False,
) -> Instance | Mission:
    """Return the instance or the mission in a file. The options are those of `load`."""
    document, notes = _read(Path(path), rounding)
    if is_mission(document):
        if vehicles is not None or spread is not None:
            cause = "this is a mission, whose fleet and spread are settled"
            raise InputError(cause, path, remedy="Name the instance that it was made from")
        mission = build_mission(document, notes)
        _refuse_doubts(mission.instance, path, strict=strict)
        return mission
    instance = noted(build_instance(document, Path(path).parent), *notes)
    _refuse_doubts(instance, path, strict=strict)
    if vehicles is not None:
        instance = with_vehicles(instance, vehicles, str(path))
    return instance if spread is None else with_spread(instance, spread)


def _refuse_doubts(instance: Instance, path: str | PathLike[str], *, strict: bool) -> None:
    if strict and instance.questions:
        raise InputError([Fault(words, place="open question") for words in instance.questions.values()], path)


def parse_instance(mapping: Mapping[str, Any], base: str | PathLike[str] = ".") -> Instance:
    """Return the instance with these keys, checked as a file is. Files are looked for from `base`."""
    return build_instance(Document(mapping), Path(base))


def load_mission(path: str | PathLike[str]) -> Mission:
    """Return the mission in a file."""
    text, notes = decode(read_bytes(path, limits.MISSION_BYTES), path)
    return build_mission(parse_document(text, str(path), mission=True), notes)


def load_events(
    path: str | PathLike[str],
    instance: Instance,
    *,
    earlier: Sequence[Event] | None = None,
    notes: list[str] | None = None,
    questions: list[str] | None = None,
) -> list[Event]:
    """Return the events in a file or a sheet, checked against the instance and the `earlier` events.

    By default those are the instance's own. What a reader had to assume is added to `notes`. What it
    left unread is added to `questions`, or without them to `notes`.
    """
    document, assumed, unread = events_document(Path(path), instance.clock)
    past = instance.events if earlier is None else earlier
    events, flaws = read_events(Rules(instance), document.data["events"], ("events",), past)
    if flaws:
        raise document.error(flaws)
    if notes is not None:
        notes += assumed
    doubts = notes if questions is None else questions
    if doubts is not None:
        doubts += [each.in_words() for each in unread]
    return events


def _read(path: Path, rounding: str | None) -> tuple[Document, list[str]]:
    """Return the file's keys, by way of the format plugin that recognises it, if one does."""
    mission = _opens_as_mission(path)
    data = read_bytes(path, limits.MISSION_BYTES if mission else limits.FILE_BYTES)
    remedy = f"Make one with `milkrun init --from {path}`"
    sheet = InputError("this is a sheet, not an instance", path, remedy=remedy)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) and re.match(r"\.(xl|ods)", path.suffix.lower()):
        raise sheet
    text, notes = decode(data, path)
    del data
    source = Source(path=path, text=text, rounding=rounding)
    if not mission and (foreign := Foreign.recognised(source, notes)):
        return Document(foreign.keys(), str(path)), notes
    if path.suffix.lower() in (".csv", ".tsv"):
        raise sheet
    if rounding is not None:
        raise InputError("rounding applies only to benchmark formats", path, remedy="Leave it out")
    try:
        document = parse_document(text, str(path), mission=mission)
        require_mapping(document)
    except InputError as error:
        failed = (failure for failure in registry().failures if failure.kind in (None, "format"))
        hints = [Fault(f"this may be why its format is unknown: {each}") for each in failed]
        raise InputError([*error.faults, *hints], path) from None
    return document, notes


def _opens_as_mission(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return bool(_OPENS_AS_MISSION.match(file.read(100)))
    except (OSError, ValueError):
        return False
