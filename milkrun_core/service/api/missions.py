"""The routes for missions, which a firm's own software calls."""

from __future__ import annotations

import datetime
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Query
from pydantic import BaseModel
from starlette.responses import Response

from milkrun_core.files.instance import build_instance
from milkrun_core.model.mission import Decision, Mission
from milkrun_core.planning.options import Options
from milkrun_core.service import config
from milkrun_core.service.api.openapi import takes
from milkrun_core.service.progress import Progress
from milkrun_core.service.web import (
    Keys,
    LargeBody,
    Refusal,
    TheMission,
    TheService,
    document_of,
    json_response,
)

router = APIRouter(prefix="/missions", responses={"4XX": {"model": Refusal, "description": "Refused"}})


class Created(BaseModel):
    """A new mission."""

    id: str


async def _search(
    time_limit: Annotated[float | None, Query(gt=0, le=config.SECONDS, description="In seconds.")] = None,
    solver: Annotated[str | None, Query(description="A name from `milkrun plugins`.")] = None,
) -> Options:
    return (Options(time_limit=time_limit) if time_limit else Options()) | (
        Options(solver=solver) if solver else Options()
    )


async def _revision(
    if_match: Annotated[
        str | None, Header(pattern=r'^(\*|(W/)?"?[0-9]{1,15}"?)$', description="The ETag that was seen.")
    ] = None,
) -> int | None:
    return None if if_match in (None, "*") else int(str(if_match).strip('W/"'))


Search = Annotated[Options, Depends(_search)]
Revision = Annotated[int | None, Depends(_revision)]
Day = Annotated[datetime.date | None, Query(ge=datetime.date(1971, 1, 1), le=datetime.date(2999, 1, 1))]


@router.post(
    "",
    status_code=201,
    openapi_extra=takes("Instance"),
    responses={202: {"model": Created, "description": "Planning has begun"}},
)
def create_mission(
    search: Search,
    body: LargeBody,
    service: TheService,
    response: Response,
    date: Day = None,
    wait: bool = True,
) -> Created:
    """Plan an instance as `milkrun run` does, and keep the mission. `date` is the day of its first cycle."""
    key = service.create(build_instance(document_of(body), None), search, date, wait=wait)
    response.status_code, response.headers["Location"] = 201 if wait else 202, f"/missions/{key}"
    return Created(id=key)


@router.get("/{id}", response_model=Mission)
def read_mission(opened: TheMission) -> Response:
    """Give the mission file. The ETag is its revision."""
    latest = opened.latest
    return json_response(latest.live.mission.to_json(), revision=latest.revision)


@router.post("/{id}/events", response_model=Decision, openapi_extra=takes("Event"))
def decide_event(
    opened: TheMission, event: Keys, search: Search, seen: Revision, dry_run: bool = False
) -> Response:
    """Decide one event, or with `dry_run` only ask. An event `id` seen before gets its first answer again.

    To accept the very answer of a dry run, send the same event with that run's ETag as If-Match.
    """
    if not dry_run:
        answer, revision = opened.decide(event, search, seen)
        return json_response(answer, revision=revision)
    if first := opened.first_answer(event):
        return json_response(first, revision=opened.latest.revision)
    trial = opened.ask(event, search)
    return json_response(trial.decision.model_dump_json(), revision=trial.before.revision)


@router.post("/{id}/undo", response_model=Decision)
def undo_decision(opened: TheMission, seen: Revision) -> Response:
    """Take back the last decision, and give it."""
    decision, revision = opened.undo(seen)
    return json_response(decision.model_dump_json(), revision=revision)


@router.get("/{id}/progress")
def read_progress(id: str, service: TheService) -> Progress:
    """Say how the plan or the decision that is being worked out is going."""
    return service.progress(id)


@router.post("/{id}/stop")
def stop_solving(id: str, service: TheService) -> Progress:
    """End the plan or the decision that is being worked out, with its best routes so far."""
    return service.progress(id, stop=True)
