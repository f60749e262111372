"""Reads a sheet that was dropped on the board, and says how it was read."""

from __future__ import annotations

import datetime as dt
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel, TypeAdapter, ValidationError
from starlette.responses import Response

from milkrun_core.drafting import propose
from milkrun_core.files.document import parse_document
from milkrun_core.files.instance import build_instance
from milkrun_core.files.sheets.cells.dates import calendar_day
from milkrun_core.files.sheets.customers.rows import notes_on
from milkrun_core.files.sheets.draft.report import Assumption, Draft
from milkrun_core.files.sheets.questions import DraftReply
from milkrun_core.files.sheets.spec import Columns
from milkrun_core.files.text import decode
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.instance import Instance
from milkrun_core.service.board.corrections import checked
from milkrun_core.service.web import LargeBody

router = APIRouter()
_ANSWERS, _REPLIES = TypeAdapter(dict[str, Any]), TypeAdapter(list[DraftReply])


class ShownAnswer(BaseModel):
    """An answer to offer. Sent back as a reply, its `changes` settle the question."""

    label: str
    changes: dict[str, Any]


class ShownQuestion(BaseModel):
    """An open question, which is known by its `key`. Its first answer keeps the present reading."""

    key: str
    text: str
    answers: list[ShownAnswer]


class ShownColumn(BaseModel):
    """A column of the orders, and the key that it is read as."""

    title: str
    example: str
    key: str
    why: str
    label: str


class ShownAssumption(BaseModel):
    """A value that the sheet does not settle."""

    key: str
    value: Any
    why: str


class ShownDraft(BaseModel):
    """How a file was read. An instance's own file has no `columns`, and a faulty sheet no `instance`."""

    instance: dict[str, Any] | None
    notes: list[str]
    questions: list[ShownQuestion]
    keys: list[str] = list(Columns.model_fields)
    sheets: list[str] = []
    sheet: str = ""
    columns: list[ShownColumn] | None = None
    assumed: list[ShownAssumption] = []
    first_rows: list[str] = []
    left_out: list[str] = []
    date: dt.date | None = None
    faults: list[str] = []


@router.get("/sample")
def sample_sheet() -> Response:
    """Give the sample's orders, for someone who has no sheet at hand."""
    return Response(files("milkrun_core.samples").joinpath("orders.csv").read_bytes(), media_type="text/csv")


@router.post("/drafts")
def draft(
    body: LargeBody, name: str, sheet: str | None = None, answers: str = "{}", replies: str = "[]"
) -> ShownDraft:
    """Draft an instance for the sheet in the body. An instance's own file is taken as it is.

    `answers` corrects the draft by dotted key, and `replies` lists pairs of a question's key and changes.
    """
    name = re.sub(r"[^\w .-]", "_", name)[-60:].lstrip(". ") or "orders.csv"
    if name.lower().endswith((".json", ".yaml", ".yml")):
        return _as_it_is(body, name)
    try:
        given = [DraftReply("", _ANSWERS.validate_json(answers)), *_REPLIES.validate_json(replies)]
    except ValidationError:
        raise InputError("`answers` must be a mapping in JSON, and `replies` a list of pairs") from None
    given = [DraftReply(question, checked(changes, name)) for question, changes in given]
    with TemporaryDirectory() as folder:
        source = Path(folder, name)
        source.write_bytes(body)
        try:
            read = propose(source, source.with_suffix(".yaml"), sheet=sheet, replies=given)
        except InputError as error:
            raise InputError(_in_file(error.faults, name)) from None
    listed = set(notes_on(read.left_out))
    return ShownDraft(
        instance=read.instance and _keys(read.instance),
        notes=[note for note in read.notes if note not in listed],
        questions=[ShownQuestion.model_validate(each, from_attributes=True) for each in read.questions],
        sheets=read.sheets,
        sheet=read.sheet,
        columns=[ShownColumn(**column._asdict()) for column in read.columns],
        assumed=[_assumption(each, read) for each in read.assumed],
        first_rows=read.first_rows(),
        left_out=[f"{each.name or 'The order'} in row {each.row}, {each.why}" for each in read.left_out],
        date=calendar_day(read.day),
        faults=str(InputError(_in_file(read.faults, name))).splitlines(),
    )


def _as_it_is(body: bytes, name: str) -> ShownDraft:
    document = parse_document(decode(body, name)[0], name)
    if isinstance(document.data, Mapping) and not {"period", "depot"} & document.data.keys():
        remedy = "Open a mission, or a file in another format, with `milkrun serve FILE`"
        raise InputError("this is not an instance", name, remedy=remedy)
    instance = build_instance(document, None)
    asked = [
        ShownQuestion(key=key, text=text, answers=[]) for key, text in (instance.questions or {}).items()
    ]
    return ShownDraft(instance=_keys(instance), notes=list(instance.notes), questions=asked)


def _in_file(faults: Iterable[Fault], name: str) -> list[Fault]:
    """Name the file as the user knows it, and not by where the service put it."""
    return [replace(fault, file=fault.file and name) for fault in faults]


def _assumption(assumed: Assumption, read: Draft) -> ShownAssumption:
    """Give capacities by the headers of the loads, so that each stays with its column."""
    if assumed.key != "vehicles.capacity":
        return ShownAssumption(**assumed._asdict())
    room = assumed.value if isinstance(assumed.value, list) else [assumed.value]
    return ShownAssumption(
        key="fleet.holds", value=dict(zip(read.loads, room, strict=False)), why=assumed.why
    )


def _keys(instance: Instance) -> Any:
    return json.loads(instance.model_dump_json(exclude_none=True))
