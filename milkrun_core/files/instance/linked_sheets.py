"""Brings in the customers and events that an instance keeps in other files."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from milkrun_core.files.document import Document, read_document
from milkrun_core.files.instance.matrices import noted
from milkrun_core.files.linked import Linked
from milkrun_core.files.sheets.questions import Question, is_found_afresh
from milkrun_core.files.syntax import Flaw
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError, shown, suggestion
from milkrun_core.model.instance import Instance

_COORDINATES = {"x", "y", "lat", "lon"}


def link_customers(linked: Linked) -> None:
    """Replace `customers: FILE` with the sheet's rows. The depot's row fills in what `depot` leaves out."""
    value = linked.data.get("customers")
    if not isinstance(value, str | Path | Mapping):
        return
    from milkrun_core.files.sheets import SheetSpec, read_customers

    linked.data["customers"] = []
    depot = linked.data.get("depot", {"id": "depot"})
    own = depot if isinstance(depot, Mapping) else {}
    point: Any = own.get("lat"), own.get("lon")
    with linked.reading("customers"):
        if isinstance(value, Mapping) and "id" in value:
            raise linked.refuse(("customers",), "this is one customer, not a list", "Start each with `- `")
        spec = linked.reference(SheetSpec, value, "customers")
        file = linked.path(spec.file, "customers")
        sheet = read_customers(
            spec.model_copy(update={"file": file.name}),
            file.parent,
            linked.clock,
            str(own["id"]) if "id" in own else None,
            depot_point=point if all(isinstance(v, int | float) and abs(v) <= 180 for v in point) else None,
        )
        linked.data["customers"] = sheet.customers
        linked.sheets["customers"] = sheet.file, sheet.locate
        linked.notes += sheet.notes
        _ask(linked, sheet.questions(), spec.ignore)
        if sheet.depot is not None and depot is own:
            unused = {"window", *own, *(_COORDINATES if _COORDINATES & own.keys() else ())}
            linked.data["depot"] = {key: v for key, v in sheet.depot.items() if key not in unused} | dict(own)
            for key, cell in sheet.depot_cells():
                if key not in unused:
                    linked.cells["depot", key] = sheet.file, cell
            if hours := sheet.depot.get("window"):
                linked.last_steps.append(partial(_within_hours, linked, hours))


def _ask(linked: Linked, found: Iterable[Question], ignored: Collection[str]) -> None:
    """Bring `questions` up to date. Those that the file has since answered go, and new ones come."""
    written = linked.data.get("questions") or {}
    if isinstance(written, Mapping):
        still = {k: v for k, v in written.items() if k not in ignored and not is_found_afresh(str(k))}
        linked.data["questions"] = still | {each.key: each.in_words() for each in found} or None


def _within_hours(linked: Linked, hours: tuple[float, float], instance: Instance) -> Instance:
    """Return the instance with every shift cut to the depot's opening hours."""
    words = " to ".join(map(instance.clock.show, hours))
    vehicles = []
    for index, vehicle in enumerate(instance.vehicles):
        start, end = vehicle.shift or (0.0, instance.period)
        shift = float(max(start, hours[0])), float(min(end, hours[1]))
        if shift[0] > shift[1]:
            cause = f"the shift lies outside the depot's hours in the sheet, {words}"
            raise linked.refuse(("vehicles", index), cause, "Change the one or the other")
        vehicles.append(vehicle if shift == (start, end) else vehicle.model_copy(update={"shift": shift}))
    if tuple(vehicles) == instance.vehicles:
        return instance
    limited = instance.model_copy(update={"vehicles": tuple(vehicles)})
    return noted(limited, f"Shifts are limited to the depot's hours in the sheet, {words}.")


def link_events(linked: Linked) -> None:
    """Replace `events: FILE` with the file's events."""
    value = linked.data.get("events")
    if not isinstance(value, str | Path):
        return
    linked.data["events"] = []
    with linked.reading("events"):
        document, notes, unread = events_document(linked.path(str(value), "events"), linked.clock)

        def locate(index: int, key: str | None) -> str:
            keys = ("events", index, key) if key else ("events", index)
            return document.error([Flaw(keys, "")]).faults[0].place

        linked.data["events"] = document.data["events"]
        linked.sheets["events"] = document.file, locate
        linked.notes += notes
        written = linked.data.get("questions") or {}
        if unread and isinstance(written, Mapping):
            linked.data["questions"] = {**written, **{each.key: each.in_words() for each in unread}}


def events_document(path: Path, clock: Clock) -> tuple[Document, list[str], list[Question]]:
    """Return a file of events as a document with the one key `events`, the reader's notes, and its doubts."""
    if path.suffix.lower() not in (".yaml", ".yml", ".json"):
        from milkrun_core.files.sheets import is_sheet, read_events

        if is_sheet(path):
            sheet = read_events(path, clock)
            linked = Linked(Document({}, sheet.file), {"events": sheet.events}, path.parent, clock)
            linked.sheets["events"] = sheet.file, sheet.locate
            return linked.document(), sheet.notes, sheet.unread
    document = read_document(path)
    data, notes = document.data, list(document.notes)
    if isinstance(data, list):
        listed = replace(document, data={"events": data}, line=lambda keys: document.line(keys[1:]))
        return listed, notes, []
    if isinstance(data, Mapping) and "events" not in data and ("at" in data or "kind" in data):
        single = replace(document, data={"events": [data]}, line=lambda keys: document.line(keys[2:]))
        return single, notes, []
    if not isinstance(data, Mapping) or not isinstance(data.get("events"), list):
        remedy = "Give one event, a list of events, or a mapping with such a list under `events`"
        raise InputError("the file holds no events", path, remedy=remedy)
    if data.get("format", 1) != 1:
        cause = f"format {shown(data['format'])} is not 1"
        raise document.error([Flaw(("format",), cause, "Upgrade milkrun")])
    # An instance may lend its events; any other stray key is probably a slip.
    if "depot" not in data and (stray := [key for key in data if key not in ("events", "format")]):
        remedies = {key: suggestion(key, ["events", "format"]) for key in stray}
        raise document.error(Flaw((key,), f"unknown key {shown(key)}", remedies[key]) for key in stray)
    return document, notes, []
