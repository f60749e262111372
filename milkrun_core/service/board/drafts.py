"""Reads a sheet that was dropped on the board, and says how it was read."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from milkrun_core.drafting import propose
from milkrun_core.files.document import parse_document
from milkrun_core.files.instance import build_instance
from milkrun_core.files.sheets.spec import Columns
from milkrun_core.files.text import decode
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.service.board.routes import send
from milkrun_core.service.web import LargeBody, document_of

router = APIRouter()

# Only these keys may be corrected, because others could name a file or a server.
_CORRECTABLE = re.compile(
    r"customers\.(?!file)\w[\w.]*|travel\.(speed|detour|spread)"
    r"|(depots?|vehicles)(\.(?!file)\w+)?|time_unit|cycle_start|period|window_rule|goods|on_\w+|divert"
)


@router.get("/sample")
def sample_sheet() -> Response:
    """Give the sample's orders, for someone who has no sheet at hand."""
    return Response(files("milkrun_core.samples").joinpath("orders.csv").read_bytes(), media_type="text/csv")


@router.post("/drafts")
def draft(body: LargeBody, name: str, sheet: str | None = None, answers: str = "{}") -> Response:
    """Draft an instance for the sheet in the body. An instance's own file is taken as it is."""
    name = re.sub(r"[^\w .-]", "_", name)[-60:].lstrip(". ") or "orders.csv"
    if name.lower().endswith((".json", ".yaml", ".yml")):
        document = parse_document(decode(body, name)[0], name)
        if isinstance(document.data, Mapping) and not {"period", "depot"} & document.data.keys():
            remedy = "Open a mission, or a file in another format, with `milkrun serve FILE`"
            raise InputError("this is not an instance", name, remedy=remedy)
        instance = build_instance(document, None)
        return send({"instance": _keys(instance), "notes": instance.notes})
    given = document_of(answers.encode()).data
    for key, value in given.items():
        names_file = isinstance(value, str) or (isinstance(value, Mapping) and "file" in value)
        if not _CORRECTABLE.fullmatch(key) or (key in ("depot", "depots", "vehicles") and names_file):
            raise InputError("this cannot be set from the board", place=key)
    with TemporaryDirectory() as folder:
        source = Path(folder, name)
        source.write_bytes(body)
        try:
            read = propose(source, source.with_suffix(".yaml"), sheet=sheet, answers=given)
        except InputError as error:
            raise InputError(str(error).replace(str(source), name)) from None
    return send(
        {
            "instance": read.instance and _keys(read.instance),
            "keys": list(Columns.model_fields),
            "sheets": read.sheets,
            "sheet": read.sheet,
            "columns": [column._asdict() for column in read.columns],
            "assumed": [each._asdict() for each in read.assumed],
            "questions": [each._asdict() for each in read.questions],
            "notes": read.notes,
            "faults": str(InputError(read.faults)).replace(str(source), name).splitlines(),
        }
    )


def _keys(instance: Instance) -> Any:
    return json.loads(instance.model_dump_json(exclude_none=True))
