"""Reports on a comparison's folder: the `Comparison`, and `results.csv`."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from milkrun_core.files.load import load_mission
from milkrun_core.files.sheets.output import csv_cell
from milkrun_core.model.errors import InputError
from milkrun_core.study.compare.claims import cross_examined
from milkrun_core.study.compare.grid import Run, RunGrid
from milkrun_core.study.compare.results import Comparison, Row
from milkrun_core.study.compare.scoring import summarise, with_gaps
from milkrun_core.study.compare.significance import GAP, OUTCOMES, differences, rankings
from milkrun_core.study.compare.store import FILE, RunStore, name_of, opened

CSV = "results.csv"
COLUMNS = [column for column in Row.model_fields if column not in ("widths", "trace", "claims", "settings")]


def outline(grid: RunGrid, runs: Sequence[Run]) -> dict[str, Any]:
    """List the rows that the config asks for, in its order, each with the key that it must be made with."""
    config = grid.config
    order = [
        [f"{case.name} {case.variant}" if case.variant else case.name for case in grid.cases],
        [entrant.title for entrant, _ in grid.solvers],
        list(grid.arithmetics),
        config.seeds,
    ]
    places: list[dict[object, int]] = [{value: n for n, value in enumerate(values)} for values in order]
    wanted = [(name_of(row), run.key) for run in runs for row in run.blanks]
    wanted.sort(key=lambda item: [place[part] for place, part in zip(places, item[0], strict=True)])
    heading = {
        "name": grid.name,
        **config.model_dump(include={"time_limit", "iterations", "cycles", "simulate"}),
    }
    shown = [(case.name, case.variant) for case in grid.cases if case.show]
    return {"heading": heading, "references": grid.references, "rows": wanted, "shown": shown}


def gathered(store: RunStore, wanted: dict[str, Any]) -> Comparison:
    """Collect the finished rows of an outline, and score them."""
    rows = store.rows()
    found = [row for name, key in wanted["rows"] if (row := rows.get(tuple(name))) and row.key == key]
    scored = with_gaps(cross_examined([stored.row for stored in found]), wanted["references"])
    versions = sorted({pair for stored in found for pair in stored.versions.items()})
    # A first plan that is the file's own routes says nothing about the arithmetic.
    judged = [row for row in scored if wanted["heading"].get("simulate") and not row.given]
    firsts = {(row.instance, row.variant): row.mission for row in reversed(scored) if row.mission}
    files = [store.folder / firsts[case] for case in map(tuple, wanted.get("shown", ())) if case in firsts]
    return Comparison(
        examples=tuple(load_mission(file) for file in files if file.is_file()),
        **wanted["heading"],
        rows=tuple(scored),
        pending=len(wanted["rows"]) - len(found),
        summary=tuple(summarise(scored)),
        differences=tuple(differences(scored)),
        arithmetic_differences=tuple(each for asked in OUTCOMES for each in differences(judged, asked)),
        rankings=(*rankings(scored, GAP), *(each for asked in OUTCOMES for each in rankings(judged, asked))),
        versions={name: ", ".join(v for n, v in versions if n == name) for name, _ in versions},
        machines=tuple(sorted({stored.machine for stored in found} - {""})),
    )


def load_comparison(folder: str | PathLike[str]) -> Comparison:
    """Read the comparison in a folder that `compare` wrote, or is still writing. It needs no other file."""
    with opened(Path(folder)) as store:
        try:
            return gathered(store, store.outline())
        except (ValueError, TypeError, KeyError):
            remedy = "Run `milkrun compare` into another folder"
            raise InputError(
                "its comparison is incomplete or damaged", Path(folder) / FILE, remedy=remedy
            ) from None


def as_table(comparison: Comparison) -> tuple[list[str], list[list[Any]]]:
    """Return the headers and the lines of the results. Each swept key has a column, after `seed`."""
    swept = list(dict.fromkeys(key for row in comparison.rows for key in row.settings))
    headers = [*COLUMNS[:4], *(f"sweep.{key}" if key in COLUMNS else key for key in swept), *COLUMNS[4:]]
    lines = [[getattr(row, column) for column in COLUMNS] for row in comparison.rows]
    for line, row in zip(lines, comparison.rows, strict=True):
        values = (row.settings.get(key) for key in swept)
        line[4:4] = [
            json.dumps(value) if isinstance(value, list | tuple | dict) else value for value in values
        ]
    return headers, lines


def as_csv(comparison: Comparison) -> str:
    """Return the text of `results.csv`. A text that would be taken for a formula gets an apostrophe."""
    sheet = io.StringIO()
    headers, lines = as_table(comparison)
    csv.writer(sheet).writerows(map(csv_cell, line) for line in (headers, *lines))
    return sheet.getvalue()
