"""What drivers get: their links, their phones' routes and taps, and their printed sheets."""

from __future__ import annotations

import json
from typing import Annotated, Literal

import segno
from fastapi import APIRouter, Query
from pydantic import BaseModel, Field
from starlette.responses import FileResponse, Response

from milkrun_core.files.document import Document, validate
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.values import Amount, Positive
from milkrun_core.service import clock
from milkrun_core.service.board.picture import Json, Picture, heading
from milkrun_core.service.board.routes import STATIC, send
from milkrun_core.service.web import Keys, LargeBody, TheDesk, TheOffice, document_of

router = APIRouter()


class _Tap(BaseModel):
    """A button that a driver pressed `ago` seconds before the phone could send it."""

    id: Annotated[str, Field(min_length=1, max_length=64)]
    kind: Literal["done", "late"]
    ago: Amount = 0
    stop: str | None = None
    drop: bool = False
    minutes: Annotated[Positive, Field(le=1440)] = 10


@router.get("/missions/{id}/sheets")
def read_sheets(desk: TheDesk, office: TheOffice) -> Response:
    """Give each driver's link, and the routes as they were last printed or else first planned."""
    live, printed = desk.standing.live, office.store.printed(desk.key)
    links = {name: f"/board/driver/{office.store.driver_key(desk.key, name)}" for name in live.fleet}
    first = {"revision": 0, "routes": Picture(live, 0, first=True).plan()["routes"]}
    return send({"links": links, "printed": json.loads(printed) if printed else first})


@router.post("/missions/{id}/sheets", status_code=204, response_model=None)
def note_printing(desk: TheDesk, body: LargeBody, office: TheOffice) -> None:
    """Remember what was printed, so that the next sheets can mark what has changed."""
    office.store.set_printed(desk.key, json.dumps(document_of(body).data))


@router.get("/qr")
def qr_code(text: Annotated[str, Query(max_length=400)]) -> Response:
    """Draw a link as a QR code."""
    picture = segno.make_qr(text).svg_inline(omitsize=True, light="#fff")
    namespaced = picture.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
    return Response(namespaced, media_type="image/svg+xml")


@router.get("/driver/{secret}")
def open_phone_page(secret: str, office: TheOffice) -> Response:
    """Open a driver's page."""
    office.store.driver(secret)
    return FileResponse(STATIC / "driver.html")


@router.get("/driver/{secret}/route")
def read_route(secret: str, office: TheOffice, revision: int = -1, cycle: int = 0) -> Response:
    """Give the time and, unless the phone has them already, this driver's route now and as first planned."""
    key, vehicle = office.store.driver(secret)
    desk = office.desk(key)
    standing = desk.standing
    head = heading(desk, standing.live.mission.instance)
    if (revision, cycle) == (standing.revision, head["cycle"]):
        return send(head)

    def own(picture: Picture) -> list[Json]:
        return [picture.route(route) for route in picture.view.plan.routes if route.vehicle == vehicle]

    routes, first = own(Picture(standing.live, desk.now())), own(Picture(standing.live, 0, first=True))
    return send(head | {"revision": standing.revision, "vehicle": vehicle, "routes": routes, "first": first})


@router.post("/driver/{secret}/taps", status_code=204, response_model=None)
def take_tap(secret: str, keys: Keys, office: TheOffice) -> None:
    """Decide a tap as an event of this driver's vehicle, dated when it was made."""
    (key, vehicle), tap = office.store.driver(secret), validate(_Tap, Document(keys))
    desk = office.desk(key)
    instance, now = desk.standing.live.mission.instance, desk.now()
    at = now if desk.clock.held is not None else desk.clock.moment(clock.real_time() - tap.ago)
    event: Json = {
        "id": f"{vehicle} {tap.id}",
        "at": max(at, now - now % instance.period),
        "vehicle": vehicle,
    }
    if tap.kind == "late":
        event |= {"kind": "delay", "by": tap.minutes * 60 / SECONDS[instance.time_unit]}
    else:
        event |= {"kind": "progress", "customer": tap.stop} | ({"drop": True} if tap.drop else {})
    desk.decide(event, {})
