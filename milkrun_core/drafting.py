"""Drafts an instance for a sheet of orders, and tries it out with a quick plan before writing it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from milkrun_core.files.load import parse_instance
from milkrun_core.files.sheets.draft import Draft, Drafter
from milkrun_core.files.sheets.draft.keys import DraftKeys
from milkrun_core.files.sheets.questions import DraftReply
from milkrun_core.files.text import read_bytes
from milkrun_core.files.write import check_output, write_text
from milkrun_core.missions import plan
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance

TRIAL_CUSTOMERS = 2000
SPARE = 1.15


def propose(
    source: Path,
    path: Path,
    *,
    sheet: str | None = None,
    fleet: str | None = None,
    answers: Mapping[str, Any] | None = None,
    replies: Sequence[DraftReply] = (),
) -> Draft:
    """Draft the instance that would be saved at `path` for the sheet `source`, without writing anything.

    `fleet` names the sheet or the file of vehicles.
    `answers` overrules the draft's choices by dotted key, as in `{"customers.columns.demand": "Kg"}`, and
    `replies` settle its questions.
    A file with no table raises `InputError`. Faults in the table are returned with its columns, so that
    the user can correct how they are read.
    """
    if source.suffix.lower() in (".yaml", ".yml", ".json"):
        remedy = "Name a CSV file or a workbook; an instance goes to `plan`"
        raise InputError("this is no sheet", source, remedy=remedy)
    drafter = Drafter(source, sheet, path.parent, [DraftReply("", answers or {}), *replies])
    try:
        instance = _try_out(drafter.complete(fleet), path.parent)
        drafter.question(instance)
    except InputError as error:
        return replace(drafter.report(path), faults=list(error.faults))
    asked = {key: each.in_words() for key, each in drafter.keys.questions.items()}
    return replace(drafter.report(path), instance=instance.model_copy(update={"questions": asked or None}))


def draft_instance(
    source: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    sheet: str | None = None,
    fleet: str | None = None,
    replies: Sequence[DraftReply] = (),
) -> Draft:
    """Write a commented instance that refers to the sheet `source`. A different file is never replaced."""
    path = Path(f"{Path(source).stem}.yaml" if out is None else out)
    check_output(path, source)
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("the instance is written as YAML", path, remedy="End its name in .yaml")
    draft = propose(Path(source), path, sheet=sheet, fleet=fleet, replies=replies)
    if draft.faults:
        raise InputError(draft.faults, source)
    if path.exists() and read_bytes(path).decode(errors="replace") != draft.text:
        remedy = "Remove it, or name another with --out"
        raise InputError("this file exists, and differs", path, remedy=remedy)
    write_text(path, draft.text)
    return draft


def _try_out(keys: DraftKeys, folder: Path) -> Instance:
    """Prove that the instance loads, size an assumed fleet by a quick plan, and note who is left out."""
    instance, sized = parse_instance(keys.nested(), folder), "vehicles.count" in keys.assumed
    size = len(instance.customers)
    if size > TRIAL_CUSTOMERS:
        return instance

    def with_count(count: int) -> Instance:
        vehicles = (instance.vehicles[0].model_copy(update={"count": count}),)
        return instance.model_copy(update={"vehicles": vehicles}) if sized else instance

    trial = plan(with_count(size), solver="greedy", time_limit=60).plan
    if sized:
        used = sum(bool(route.stops) for route in trial.routes)
        keys.values["vehicles.count"] = max(1, min(math.ceil(used * SPARE), size))
        keys.assumed["vehicles.count"] = "enough for a quick plan, with some to spare"
    if trial.unserved:
        first, count = trial.unserved[0], len(trial.unserved)
        keys.notes.append(f"a quick plan leaves out {count:,} of them, such as {first.id}: {first.reason}")
    return with_count(keys.values.get("vehicles.count", 0))
