"""Defines how an instance refers to a matrix in a file."""

from __future__ import annotations

from typing import Literal

from milkrun_core.files.osrm.table import MAX_SNAP
from milkrun_core.model.values import FileModel, Id, Positive


class MatrixFile(FileModel):
    """A CSV file, a workbook, a JSON or YAML list of rows, or a saved answer of OSRM's table service."""

    file: Id
    sheet: Id | None = None
    decimal: Literal[".", ","] | None = None
    unit: Literal["s", "min", "h", "m", "km", "mi"] | None = None
    max_snap: Positive = MAX_SNAP
