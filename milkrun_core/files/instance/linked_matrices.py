"""Brings in the matrices that an instance keeps in other files, and matches labelled ones by label."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from milkrun_core.files.document import read_document, validate
from milkrun_core.files.instance.linked_osrm import link_saved, link_server
from milkrun_core.files.linked import Linked
from milkrun_core.files.osrm.table import Cells, is_answer
from milkrun_core.files.references import MatrixFile
from milkrun_core.model.errors import InputError, shown
from milkrun_core.model.instance import MATRICES
from milkrun_core.model.values import FileModel, Matrix


class _Read(NamedTuple):
    file: Path
    labels: list[str] | None
    cells: Cells


class _Rows(FileModel):
    rows: Matrix


def link_travel(linked: Linked) -> None:
    """Replace each matrix's file name with its cells, all with their rows in one order."""
    if isinstance(linked.data.get("travel"), Mapping):
        linked.data["travel"] = dict(linked.data["travel"])
        _link(linked, linked.data["travel"], "travel")
    if isinstance(linked.data.get("profiles"), Mapping):
        profiles = linked.data["profiles"] = dict(linked.data["profiles"])
        for name, profile in profiles.items():
            if isinstance(profile, Mapping):
                profiles[name] = dict(profile)
                _link(linked, profiles[name], "profiles", name)


def _link(linked: Linked, travel: dict[str, Any], *under: str) -> None:
    if "osrm" in travel:
        with linked.reading(*under):
            if linked.base is not None:
                link_server(linked, travel, *under)
                return
            del travel["osrm"]
            cause = "this instance may not refer to a server"
            raise linked.refuse((*under, "osrm"), cause, "Give the travel times themselves")
        return
    labelled: dict[str, _Read] = {}
    for key in MATRICES:
        if isinstance(travel.get(key), str | Path | Mapping):
            value = travel.pop(key)
            with linked.reading(*under, key):
                read = _read(linked, linked.reference(MatrixFile, value, *under, key), *under, key)
                travel[key] = read.cells
                labelled |= {key: read} if read.labels else {}
    if not labelled or linked.unread:
        return
    places = _places(linked, travel, labelled)
    for key, read in labelled.items():
        rows = {label: row for row, label in enumerate(read.labels or ())}
        with linked.reading(*under, key):
            if missing := [place for place in places if place not in rows]:
                cause = f"the matrix has no row for {shown(missing)}; its labels are {shown(read.labels)}"
                remedy = "Label the rows of every matrix with the same places"
                raise InputError(cause, read.file, remedy=remedy)
            order = [rows[place] for place in places]
            travel[key] = read.cells[np.ix_(order, order)]


def _places(linked: Linked, travel: dict[str, Any], labelled: dict[str, _Read]) -> list[str]:
    """Return the order of rows: that of any matrix without labels, else that of the first with them."""
    if travel.get("places") is None and all(key in labelled or travel.get(key) is None for key in MATRICES):
        travel["places"] = next(iter(labelled.values())).labels
    try:
        sites = (linked.data["depot"], *linked.data.get("customers", ()))
        given = travel.get("places") or dict(linked.data.get("travel", {})).get("places")
        return [str(name) for name in given or [site["id"] for site in sites]]
    except (KeyError, TypeError, ValueError):
        linked.unread.append(("travel",))  # validation words the fault
        return next(iter(labelled.values())).labels or []


def _read(linked: Linked, reference: MatrixFile, *keys: str) -> _Read:
    file, key = linked.path(reference.file, *keys), keys[-1]
    if file.suffix.lower() not in (".json", ".yaml", ".yml"):
        from milkrun_core.files.sheets import read_matrix

        clock = None if key in ("distance", "cost") else linked.clock
        decimal, unit = reference.decimal, reference.unit
        into = linked.clock.length_unit if key == "distance" else None
        labels, cells = read_matrix(
            file, reference.sheet, clock=clock, decimal=decimal, unit=unit, length_unit=into, key=key
        )
        if key == "distance" and unit:
            linked.length_units[keys[:-1]] = into or "km"
        if gaps := int(np.isnan(cells).sum()):
            linked.notes.append(f"{file.name}: {gaps} empty cell{'s' * (gaps > 1)} read as no connection.")
        return _Read(file, labels, cells)
    if reference.sheet or reference.decimal or reference.unit:
        raise linked.refuse(keys, "`sheet`, `decimal` and `unit` apply only to sheets", "Remove them")
    document = read_document(file)
    if isinstance(document.data, list):
        rows = replace(document, data={"rows": document.data}, line=lambda keys: document.line(keys[1:]))
        return _Read(file, None, validate(_Rows, rows).rows)
    if not is_answer(document.data):
        raise InputError("the file holds no matrix", file, remedy="Give a list of rows, or an answer of OSRM")
    if key == "distance":
        linked.length_units[keys[:-1]] = linked.clock.length_unit or "m"
    return _Read(file, None, link_saved(linked, key, document.data, str(file), reference.max_snap))
