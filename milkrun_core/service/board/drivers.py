"""What drivers get: their links, their phones' routes and taps, and their printed sheets."""

from __future__ import annotations

import json
import math
from contextlib import suppress
from typing import Annotated, Any
from weakref import WeakKeyDictionary

import segno
from fastapi import APIRouter, Query
from pydantic import BaseModel, ValidationError
from starlette.responses import FileResponse, Response

from milkrun_core.files.document import Document, validate
from milkrun_core.missions.live import Live
from milkrun_core.model.mission import Mission
from milkrun_core.planning.day.history import Outlook, View
from milkrun_core.report.view.build import plan_view
from milkrun_core.report.view.changes import RouteChange, ToldRoute, changes
from milkrun_core.report.view.model import PlanView, RouteView
from milkrun_core.report.view.sheet import SheetLine, sheet
from milkrun_core.report.view.words import WallClock
from milkrun_core.service import clock
from milkrun_core.service.board import taps
from milkrun_core.service.board.heading import Heading, heading
from milkrun_core.service.board.routes import STATIC
from milkrun_core.service.config import Refused
from milkrun_core.service.open_mission import MissionRevision, OpenMission
from milkrun_core.service.web import Keys, LargeBody, TheMission, TheService, document_of, json_response

router = APIRouter()
_outlooks: WeakKeyDictionary[Live, tuple[str, Outlook]] = WeakKeyDictionary()
"""Each mission's latest outlook under its stamp, as all of a fleet's phones ask for it at once."""


class Pulse(Heading):
    """What a driver's page asks for all the time. It needs more only if the `stamp` has changed."""

    revision: int
    stamp: str
    """It changes with each decision, and each minute, since a stop can fall overdue."""
    instant: float
    """The Unix time on the service's clock."""


class DriverSheet(BaseModel):
    """One driver's sheet, and what has changed since the driver was last told."""

    vehicle: str
    lines: list[SheetLine]
    changes: list[RouteChange]


class Duty(Pulse, DriverSheet):
    """All that a phone shows. `routes` is the driver's route, if any, and `first` that of the first plan."""

    ahead: int
    """The index of the first line that is still to do."""
    routes: list[RouteView]
    first: list[RouteView]


class Told(BaseModel):
    """The routes that drivers know, as a page hands them back: those printed, or those seen on a phone."""

    revision: int = 0
    cycle: int | None = None
    routes: list[ToldRoute]


class Sheets(Pulse):
    """The sheets to print, marked where they differ from those `printed`."""

    links: dict[str, str]
    sheets: list[DriverSheet]
    routes: list[RouteView]
    printed: dict[str, Any]
    since: int
    """The revision that the marks refer to."""


def _pulse(opened: OpenMission, latest: MissionRevision) -> Pulse:
    head = heading(opened)
    minute = head.now if head.pace == "held" else math.floor(head.now * head.clock.unit / 60)
    stamp = f"{latest.revision} {head.cycle} {minute}"
    return Pulse(**vars(head), revision=latest.revision, stamp=stamp, instant=clock.real_time())


def _view(
    opened: OpenMission, latest: MissionRevision, pulse: Pulse, only: list[str] | None = None
) -> PlanView:
    live = latest.live
    known = _outlooks.get(live)
    if known is None or known[0] != pulse.stamp:
        known = pulse.stamp, live.outlook(opened.clock.at(clock.LocalTime(pulse.cycle, pulse.now)))
        _outlooks[live] = known
    return plan_view(live.mission.instance, known[1], only=only)


def _first_routes(mission: Mission, only: list[str] | None = None) -> list[RouteView]:
    customers = {customer.id: customer for customer in mission.instance.customers}
    opening = Outlook(1, 0.0, View(mission.plan, customers), ())
    return list(plan_view(mission.instance, opening, only=only).routes)


def _sheet(vehicle: str, view: PlanView, told: Told, *, times: bool) -> DriverSheet:
    route = view.route(vehicle)
    before = next((it for it in told.routes if it.vehicle == vehicle), None)
    wall = WallClock.of(view.clock)
    changed = changes(before, route, wall, times=times)
    return DriverSheet(vehicle=vehicle, lines=sheet(route, wall, changed) if route else [], changes=changed)


@router.get("/missions/{id}/sheets")
def read_sheets(opened: TheMission, service: TheService, brief: bool = False) -> Response:
    """Give each driver's link and sheet, marked against the routes as last printed or else first planned."""
    latest = opened.latest
    live, pulse = latest.live, _pulse(opened, latest)
    if brief:
        return json_response(pulse.model_dump_json())
    view = _view(opened, latest, pulse)
    printed = json.loads(service.store.printed(opened.key) or "null")
    told = None
    with suppress(
        ValidationError
    ):  # Nothing has been printed, or an earlier release stored what it was sent.
        told = Told.model_validate(printed)
    if told is None or told.cycle not in (None, pulse.cycle):
        printed = {"revision": 0, "routes": _first_routes(live.mission)}
        told = Told.model_validate(printed)
    vehicles = dict.fromkeys(route.vehicle for routes in (view.routes, told.routes) for route in routes)
    sheets = Sheets(
        **vars(pulse),
        links={name: f"/board/driver/{service.store.driver_key(opened.key, name)}" for name in live.fleet},
        sheets=[_sheet(vehicle, view, told, times=True) for vehicle in vehicles],
        routes=list(view.routes),
        printed=printed,
        since=told.revision,
    )
    return json_response(sheets.model_dump_json(by_alias=True))


@router.post("/missions/{id}/sheets", status_code=204, response_model=None)
def note_printing(opened: TheMission, body: LargeBody, service: TheService) -> None:
    """Remember what was printed, so that the next sheets can mark what has changed."""
    service.store.set_printed(opened.key, json.dumps(document_of(body).data))


@router.get("/qr")
def qr_code(text: Annotated[str, Query(max_length=400)]) -> Response:
    """Draw a link as a QR code."""
    picture = segno.make_qr(text).svg_inline(omitsize=True, light="#fff")
    namespaced = picture.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
    return Response(namespaced, media_type="image/svg+xml")


@router.get("/driver/{secret}")
def open_phone_page(secret: str, service: TheService) -> Response:
    """Open a driver's page. If the link opens no route, the page says so and drops what it has kept."""
    try:
        service.store.driver(secret)
    except Refused as refusal:
        return FileResponse(STATIC / "driver.html", refusal.status)
    return FileResponse(STATIC / "driver.html")


@router.get("/driver/{secret}/route")
def read_route(
    secret: str, service: TheService, revision: int = -1, cycle: int = 0, brief: bool = False
) -> Response:
    """Give the time and, unless the phone has them already, this driver's route now and as first planned."""
    key, vehicle = service.store.driver(secret)
    opened = service.open(key)
    pulse = _pulse(opened, opened.latest)
    if brief or (revision, cycle) == (pulse.revision, pulse.cycle):
        return json_response(pulse.model_dump_json())
    return _duty(opened, vehicle, None)


@router.post("/driver/{secret}/route")
def compare_route(secret: str, body: LargeBody, service: TheService) -> Response:
    """Give this driver's route, with what has changed since the one in the body. This changes nothing."""
    key, vehicle = service.store.driver(secret)
    return _duty(service.open(key), vehicle, validate(Told, document_of(body)))


def _duty(opened: OpenMission, vehicle: str, seen: Told | None) -> Response:
    latest = opened.latest
    pulse = _pulse(opened, latest)
    view = _view(opened, latest, pulse, [vehicle])
    first = _first_routes(latest.live.mission, [vehicle])
    if seen is None or seen.cycle != pulse.cycle:
        seen = Told.model_validate({"routes": first if pulse.cycle == 1 else view.routes})
    own, route = _sheet(vehicle, view, seen, times=False), view.route(vehicle)
    # What is still to do begins after the last stop that is behind the driver.
    behind = taps.next_stop(route) if route else 0
    ahead = next((n + 1 for n, line in enumerate(own.lines) if line.number == behind), 0)
    duty = Duty(**vars(pulse), **vars(own), ahead=ahead, routes=list(view.routes), first=first)
    return json_response(duty.model_dump_json(by_alias=True))


@router.post("/driver/{secret}/taps", status_code=204, response_model=None)
def take_tap(secret: str, keys: Keys, service: TheService) -> None:
    """Decide a tap as an event of this driver's vehicle, dated when it was made."""
    key, vehicle = service.store.driver(secret)
    taps.take(validate(taps.Tap, Document(keys)), vehicle, service.open(key), service.store)
