"""The two routes of vroom-express, so that a VROOM client changes only its address."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Annotated, Any

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict, Field
from starlette.responses import Response

from milkrun_core.files.document import validate
from milkrun_core.files.foreign import Foreign
from milkrun_core.files.osrm.client import road_shapes
from milkrun_core.files.osrm.server import Server
from milkrun_core.missions import plan
from milkrun_core.planning.options import Options
from milkrun_core.service import config
from milkrun_core.service.api.openapi import takes
from milkrun_core.service.web import LargeBody, TheOffice, VroomRefusal, document_of, json_response, text_of

router = APIRouter()
Entries = list[dict[str, Any]]


class _Flags(BaseModel):
    """Of vroom-express's options, milkrun reads these two."""

    geometry: bool = Field(False, alias="g")
    seconds: Annotated[float, Field(gt=0, le=config.SECONDS)] | None = Field(None, alias="l")


class VroomRequest(BaseModel):
    """VROOM's input. Its own documentation describes the entries."""

    model_config = ConfigDict(extra="allow")

    vehicles: Entries
    jobs: Entries = []
    shipments: Entries = []
    options: _Flags = _Flags()


class VroomAnswer(BaseModel):
    """VROOM's output."""

    code: int
    summary: dict[str, Any]
    routes: Entries
    unassigned: Entries


@router.post(
    "/",
    response_model=VroomAnswer,
    responses={status: {"model": VroomRefusal, "description": "Refused"} for status in ("4XX", "500")},
    openapi_extra=takes("VroomRequest"),
)
def solve_vroom(body: LargeBody, office: TheOffice) -> Response:
    """Plan a VROOM request, and answer as VROOM does. Nothing is kept."""
    request = validate(VroomRequest, document_of(body))
    config.check_counts(len(request.jobs) + 2 * len(request.shipments), len(request.vehicles))
    server = Server(url=office.config.osrm) if office.config.osrm else None
    with office.solving() as watcher:
        options = office.config.search | Options(monitor=watcher)
        if request.options.seconds:
            options["time_limit"] = request.options.seconds
        exchange = Foreign.of_request(text_of(body), "vroom", osrm=server)
        answer = json.loads(exchange.answer(plan(exchange.instance(), **options)))
    for route in answer["routes"] if request.options.geometry else ():
        points = [(step["location"][1], step["location"][0]) for step in route["steps"] if "location" in step]
        legs = road_shapes(server, points) if server else [points]
        route["geometry"] = polyline(point for leg in legs for point in leg)
    return json_response(json.dumps(answer))


@router.get("/health", response_class=Response)
async def health() -> Response:
    """Answer with status 200 and no body, as long as the service runs."""
    return Response()


def polyline(points: Iterable[tuple[float, float]]) -> str:
    """Latitudes and longitudes in Google's encoded polyline format, with five decimals."""
    letters, last = [], [0, 0]
    for point in points:
        for axis, degrees in enumerate(point):
            step = round(degrees * 1e5) - last[axis]
            last[axis] += step
            bits = ~(step << 1) if step < 0 else step << 1
            while bits >= 32:
                bits, low = divmod(bits, 32)
                letters.append(chr(low + 32 + 63))
            letters.append(chr(bits + 63))
    return "".join(letters)
