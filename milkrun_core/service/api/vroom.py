"""The two routes of vroom-express, so that a VROOM client changes only its address."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Annotated, Any

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict, Field
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from milkrun_core.files.document import validate
from milkrun_core.files.foreign import Foreign
from milkrun_core.files.osrm.client import road_shapes
from milkrun_core.files.osrm.router import CARS, Router
from milkrun_core.files.osrm.server import Server
from milkrun_core.missions import plan
from milkrun_core.missions.fitting import fitted
from milkrun_core.planning.options import Options
from milkrun_core.plugin.format import Reply
from milkrun_core.service import config
from milkrun_core.service.api.openapi import takes
from milkrun_core.service.config import Config
from milkrun_core.service.progress import Watcher
from milkrun_core.service.web import LargeBody, TheService, VroomRefusal, document_of, json_response, text_of

router = APIRouter()
Entries = list[dict[str, Any]]


class _Flags(BaseModel):
    """Of vroom-express's options, milkrun reads these three."""

    geometry: bool | None = Field(None, alias="g")
    plan_mode: bool | None = Field(None, alias="c")
    seconds: Annotated[float, Field(ge=0)] | None = Field(None, alias="l")


class VroomRequest(BaseModel):
    """VROOM's input. Its own documentation describes the entries."""

    model_config = ConfigDict(extra="allow")

    vehicles: Entries
    jobs: Entries = []
    shipments: Entries = []
    options: _Flags | None = None


class VroomAnswer(BaseModel):
    """VROOM's output. `notes` are milkrun's own, and say what it estimated or ignored."""

    code: int
    summary: dict[str, Any]
    routes: Entries
    unassigned: Entries
    notes: list[str] = []


@router.post(
    "/",
    response_model=VroomAnswer,
    responses={status: {"model": VroomRefusal, "description": "Refused"} for status in ("4XX", "500")},
    openapi_extra=takes("VroomRequest"),
)
def solve_vroom(body: LargeBody, service: TheService) -> Response:
    """Plan a VROOM request, and answer as VROOM does. Nothing is kept."""
    request = validate(VroomRequest, document_of(body))
    config.check_counts(len(request.jobs) + 2 * len(request.shipments), len(request.vehicles))
    flags, roads = request.options or _Flags(), _router(service.config)
    exchange = Foreign.of_request(text_of(body), "vroom", roads)
    with service.solving() as watcher:
        reply = exchange.reply() or _planned(exchange, service.config.search, flags.seconds, watcher)
    answer, notes = json.loads(reply.text), [*reply.notes, *roads.notes]
    if flags.geometry:
        profiles = {str(each["id"]): each.get("profile") or CARS[0] for each in request.vehicles}
        for route in answer["routes"]:
            notes += _draw(route, roads.server(profiles.get(str(route["vehicle"]), CARS[0])))
    if notes:
        answer["notes"] = list(dict.fromkeys(notes))
    return json_response(json.dumps(answer))


def _router(setup: Config) -> Router:
    urls = ({CARS[0]: setup.osrm} if setup.osrm else {}) | dict(setup.osrm_for)
    servers = {profile: Server(url=url, max_snap=setup.max_snap) for profile, url in urls.items()}
    return Router(servers, estimates=not setup.roads_only)


def _planned(exchange: Foreign, search: Options, seconds: float | None, watcher: Watcher) -> Reply:
    """Plan a request. The notes are those that the command line would print."""
    instance, options = exchange.instance(), search | Options(monitor=watcher)
    notes = list(instance.notes)
    if seconds:
        options["time_limit"] = min(seconds, config.SECONDS)
        if seconds > config.SECONDS:
            notes.append(f"The option l is cut to the limit of {config.SECONDS} s.")
    mission = fitted(exchange, plan, instance, **options)
    return Reply(exchange.answer(mission), notes + watcher.notices)


def _draw(route: dict[str, Any], server: Server | None) -> list[str]:
    """Give a route its `geometry`, and return a note if that does not follow the roads."""
    places = [step.get("location") for step in route["steps"] if step["type"] != "break"]
    points = [(place[1], place[0]) for place in places if place]
    if server is None or len(points) < len(places):
        route["geometry"] = polyline(points)
        return ["Without a routing server, or a `location` for each step, `geometry` is straight lines."]
    route["geometry"] = polyline(point for leg in road_shapes(server, points) for point in leg)
    return []


@router.get("/health", response_class=Response)
async def health() -> Response:
    """Answer with status 200 and no body, as long as the service runs."""
    return Response()


class OtherPaths:
    """ASGI middleware that leads the other paths where VROOM's clients look to the two routes above."""

    def __init__(self, app: ASGIApp, setup: Config) -> None:
        self._app, self._paths = app, {*config.VROOM_PATHS, *setup.vroom_paths}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path, method = scope.get("path", "").rstrip("/"), scope.get("method")
        if method in ("POST", "OPTIONS") and path in self._paths:
            scope = {**scope, "path": "/"}
        elif method in ("GET", "HEAD") and path in {f"{each}/health" for each in ("", *self._paths)}:
            scope = {**scope, "path": "/health", "method": "GET"}
        await self._app(scope, receive, send)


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
