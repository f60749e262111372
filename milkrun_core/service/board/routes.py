"""The routes that the dispatcher's board calls."""

from __future__ import annotations

import json
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter
from pydantic import BaseModel, Field
from starlette.responses import FileResponse, HTMLResponse, Response

from milkrun_core.files.document import Document, validate
from milkrun_core.files.osrm.client import road_shapes
from milkrun_core.files.osrm.server import Server
from milkrun_core.missions.on_time.promises import promised
from milkrun_core.model.instance import Instance, Latitude, Longitude
from milkrun_core.model.values import Amount, Positive
from milkrun_core.report.export import EXPORTS
from milkrun_core.report.view.build import plan_view
from milkrun_core.service.board.history import history
from milkrun_core.service.board.picture import Json, Picture, heading
from milkrun_core.service.config import Refused
from milkrun_core.service.web import Keys, LargeBody, TheDesk, TheOffice, document_of, json_response

STATIC = Path(__file__).parents[1] / "static"
front, router = APIRouter(), APIRouter()


class _Call(BaseModel):
    customer: str | dict[str, Any]
    width: Positive | None = None


class _Hold(BaseModel):
    at: Amount | None


class _Way(BaseModel):
    points: Annotated[tuple[tuple[Latitude, Longitude], ...], Field(min_length=2, max_length=1000)]


def send(data: object) -> Response:
    """Plain values as JSON. FastAPI's own encoder takes a tenth of a second for a large plan."""
    return json_response(json.dumps(data, separators=(",", ":")))


@front.get("/", response_class=HTMLResponse)
def open_board() -> Response:
    """Open the dispatch board."""
    return FileResponse(STATIC / "board.html")


@router.get("/missions")
def list_missions(office: TheOffice) -> Response:
    """Give the stored missions, and how the service is set up."""
    config = office.config
    missions = [
        {"id": key, "name": name, "customers": customers, "date": day}
        for key, name, customers, day in office.store.listing()
    ]
    setup = {"tiles": config.tiles, "credit": config.tiles_credit, "roads": bool(config.osrm)}
    return send({"missions": missions, "currency": config.currency, **setup})


@router.delete("/missions/{id}", status_code=204, response_model=None)
def delete_mission(id: str, office: TheOffice) -> None:
    """Forget a mission."""
    office.delete(id)


@router.get("/missions/{id}")
def read_day(desk: TheDesk, revision: int = -1, cycle: int = 0) -> Response:
    """Give the time and, unless the page has this revision and cycle already, all that the board draws."""
    standing = desk.standing
    live, instance = standing.live, standing.live.mission.instance
    head = heading(desk, instance)
    if (revision, cycle) == (standing.revision, head["cycle"]):
        return send(head)
    fleet = [{"id": name, "capacity": vehicle.capacity} for name, vehicle in live.fleet.items()]
    day = {"revision": standing.revision, "fleet": fleet, "history": history(live), **_measures(instance)}
    return send(head | day | Picture(live, desk.now()).plan())


def _measures(instance: Instance) -> Json:
    """What costs and lengths are counted in, and the places that a new position must be one of."""
    travel, vehicles = instance.travel, instance.vehicles
    by_road = any("metres by road" in note for note in instance.notes)  # Only OSRM's note gives the unit.
    straight = travel.typical is None and travel.distance is None and instance.depot.lat is not None
    if any(vehicle.distance_cost is not None for vehicle in vehicles):
        cost_in = "money"
    elif travel.cost is not None or any(each.fixed_cost or each.time_cost for each in vehicles):
        cost_in = ""
    else:
        cost_in = "time" if travel.distance is None else "metres" if by_road else ""
    return {
        "costIn": cost_in,
        "kmInLength": 1 if straight else 0.001 if by_road and cost_in != "metres" else None,
        "places": instance.place_names(),
    }


@router.post("/missions/{id}/ask")
def ask(desk: TheDesk, event: Keys) -> Response:
    """Try an event, and give the plans before and after it."""
    before, after = desk.ask(event, {})
    decision = after.mission.decisions[-1]
    plans = [Picture(live, decision.event.at).plan() for live in (before.live, after)]
    answer = {"revision": before.revision, "offer": decision.offer and decision.offer.model_dump()}
    return send(history(after, 1)[0] | answer | dict(zip(("before", "after"), plans, strict=True)))


@router.post("/missions/{id}/slots")
def find_slots(desk: TheDesk, keys: Keys) -> Response:
    """Give the windows that a customer could be promised."""
    call = validate(_Call, Document(keys))
    return send([offer.model_dump() for offer in desk.offers(call.customer, call.width)])


@router.post("/missions/{id}/clock", status_code=204, response_model=None)
def set_clock(desk: TheDesk, keys: Keys) -> None:
    """Hold the mission's clock, or let it follow the real time."""
    desk.hold(validate(_Hold, Document(keys)).at)


@router.get("/missions/{id}/exports/{name}")
def export(desk: TheDesk, name: str) -> Response:
    """Give one of the files of `milkrun export`."""
    if name not in EXPORTS:
        raise Refused(404, "there is no such export")
    live = desk.standing.live
    outlook = live.outlook(desk.now())
    ranges = promised(live.mission, steady=outlook.cycle != live.snapshot.cycle)
    content = EXPORTS[name].make(plan_view(live.mission.instance, outlook, ranges=ranges))
    return Response(content, headers={"Content-Disposition": f'attachment; filename="{name}"'})


@router.post("/roads")
def find_roads(body: LargeBody, office: TheOffice) -> Response:
    """Give the shape of the road on each leg through some points."""
    if office.config.osrm is None:
        raise Refused(404, "this service was started without --osrm")
    return send(_shapes(office.config.osrm, validate(_Way, document_of(body)).points))


@lru_cache(maxsize=1000)
def _shapes(url: str, points: tuple[tuple[float, float], ...]) -> list[list[tuple[float, float]]]:
    return road_shapes(Server(url=url), points)
