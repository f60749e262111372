"""Drafts an instance for a sheet of orders: it reads what it can, and marks what it had to assume."""

from __future__ import annotations

import math
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from milkrun_core.files.dump import flow
from milkrun_core.files.load import parse_instance
from milkrun_core.files.sheets.columns import customer_tables
from milkrun_core.files.sheets.customers import CustomerSheet
from milkrun_core.files.sheets.grid import text
from milkrun_core.files.sheets.sizes import ROWS
from milkrun_core.files.sheets.source import read_grids
from milkrun_core.files.sheets.table import shape_faults
from milkrun_core.files.text import read_bytes
from milkrun_core.files.write import check_output, write_text
from milkrun_core.model.errors import InputError
from milkrun_core.planning.missions import plan
from milkrun_core.samples.draft.outline import MARK, Outline
from milkrun_core.samples.draft.steps import Drafter

TRIAL_CUSTOMERS = 2000
SPARE = 1.15


@dataclass(frozen=True)
class Draft:
    """`columns` gives each header, its first cell and the key that it is read as, if any.

    `assumed` gives each key that the user should check, with its value and the reason.
    """

    path: Path
    customers: int
    columns: list[tuple[str, str, str]]
    assumed: list[tuple[str, str, str]]
    notes: list[str]


def draft_instance(
    source: str | PathLike[str], out: str | PathLike[str] | None = None, *, sheet: str | None = None
) -> Draft:
    """Writes a commented instance that refers to `source` and runs. It never replaces a different file."""
    path = Path(f"{Path(source).stem}.yaml" if out is None else out)
    if Path(source).suffix.lower() in (".yaml", ".yml", ".json"):
        raise InputError(
            "this is no sheet", source, remedy="Name a CSV or XLSX file; an instance goes to `plan`"
        )
    grids = read_grids(Path(source), None, ROWS)
    check_output(path, source)
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("the instance is written as YAML", path, remedy="End its name in .yaml")
    table, *others = customer_tables(grids if sheet is None else read_grids(Path(source), sheet, ROWS))
    empty = [table.fault(table.top, None, "there are no rows below the header", "Add one for each customer")]
    if faults := shape_faults(table) if table.rows else empty:
        raise InputError(faults)
    outline = Outline()
    if others:
        why = f"the first of {len(others) + 1} like it; `init --sheet` picks another"
        outline.assume("customers.sheet", table.grid.sheet, why)
    elif table.grid.sheet:
        outline.give("customers.sheet", table.grid.sheet)
    read = Drafter(Path(source), grids, table, path.parent, outline).complete()
    notes = [note.removeprefix(f"{read.table.grid.name}: ") for note in read.notes] + _try_out(
        outline, path.parent
    )
    content = outline.yaml(f"An instance for {Path(source).name}. Check each value marked {MARK}.")
    if path.exists() and read_bytes(path).decode(errors="replace") != content:
        raise InputError(
            "this file exists, and differs", path, remedy="Remove it, or name another with --out"
        )
    write_text(path, content)
    order = list(outline.keys())
    assumed = [
        (key, flow(outline.values[key]), outline.assumed[key])
        for key in sorted(outline.assumed, key=lambda key: order.index(key.split(".")[0]))
    ]
    return Draft(path, len(read.customers), _columns(read, outline), assumed, list(dict.fromkeys(notes)))


def _try_out(outline: Outline, folder: Path) -> list[str]:
    """Proves that the instance loads, sizes an assumed fleet by a quick plan, and notes who is left out."""
    instance, sized = parse_instance(outline.keys(), folder), "vehicles.count" in outline.values
    size = len(instance.customers)
    if size > TRIAL_CUSTOMERS:
        return []
    if sized:
        vehicles = (instance.vehicles[0].model_copy(update={"count": size}),)
        instance = instance.model_copy(update={"vehicles": vehicles})
    trial = plan(instance, solver="greedy", time_limit=60).plan
    if sized:
        used = sum(bool(route.stops) for route in trial.routes)
        outline.values["vehicles.count"] = max(1, min(math.ceil(used * SPARE), size))
        outline.assumed["vehicles.count"] = "enough for a quick plan, with some to spare"
    if not trial.unserved:
        return []
    first = trial.unserved[0]
    return [f"a quick plan leaves out {len(trial.unserved):,} of them, such as {first.id}: {first.reason}"]


def _columns(read: CustomerSheet, outline: Outline) -> list[tuple[str, str, str]]:
    table = read.table
    uses = {**read.columns, "where": [table.find(name) for name in outline.values.get("customers.where", ())]}
    return [
        (
            title,
            next((text(cell) for row in read.rows if (cell := row.at(column)) is not None), ""),
            ", ".join(key for key, columns in uses.items() if column in columns),
        )
        for column, title in table.titles.items()
    ]
