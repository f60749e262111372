"""The routes that the dispatcher's board calls."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter
from pydantic import BaseModel, Field, TypeAdapter
from starlette.responses import FileResponse, HTMLResponse, Response

from milkrun_core.files.document import Document, validate
from milkrun_core.files.osrm.client import road_shapes
from milkrun_core.files.osrm.server import Server
from milkrun_core.files.osrm.table import RoutingError
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.instance import Latitude, Longitude
from milkrun_core.model.mission import Offer
from milkrun_core.model.values import Amount, Positive
from milkrun_core.report.export import EXPORTS
from milkrun_core.report.view.build import plan_view
from milkrun_core.report.view.words import moment
from milkrun_core.service.board.day import BoardDay, TrialAnswer, answer_of, day_of, end_of_cycle, stamp_of
from milkrun_core.service.board.fields import Typed, Understood, read_fields, read_time
from milkrun_core.service.board.wording import plain
from milkrun_core.service.clock import LocalTime, today
from milkrun_core.service.config import Refused
from milkrun_core.service.open_mission import OpenMission
from milkrun_core.service.store import Rung
from milkrun_core.service.web import Keys, LargeBody, TheMission, TheService, document_of, json_response

STATIC = Path(__file__).parents[1] / "static"
front, router = APIRouter(), APIRouter()
_ANYTHING = TypeAdapter[Any](Any)
Round = Annotated[int, Field(ge=1, le=10**6)]


class _Call(BaseModel):
    customer: str | dict[str, Any]
    width: Positive | None = None


class _Hold(BaseModel):
    """A moment of the mission, or a typed time of the running cycle. Neither lets the clock run."""

    at: Amount | None = None
    time: Annotated[str, Field(max_length=200)] | None = None


class _Form(BaseModel):
    fields: list[Typed]


class _Acceptance(BaseModel):
    """An event that was tried at `revision`. `redone` is the number of the undone decision that it redoes."""

    event: dict[str, Any]
    revision: int
    redone: int | None = None


class _Redo(BaseModel):
    number: int


class _Tick(BaseModel):
    customer: str
    rung: bool
    told: Amount | None = None


class _Way(BaseModel):
    points: Annotated[tuple[tuple[Latitude, Longitude], ...], Field(min_length=2, max_length=1000)]


class StoredDay(BaseModel):
    """A mission in the list. `date` is that of its first cycle."""

    id: str
    name: str
    customers: int
    date: str


class BoardSetup(BaseModel):
    """The stored missions, and how the service is set up."""

    missions: list[StoredDay]
    today: datetime.date
    currency: str
    tiles: str | None
    credit: str
    roads: bool


def send(data: object) -> Response:
    """Models and plain values as JSON. FastAPI's own encoder takes a tenth of a second for a large plan."""
    return json_response(_ANYTHING.dump_json(data, by_alias=True).decode())


@front.get("/", response_class=HTMLResponse)
def open_board() -> Response:
    """Open the dispatch board."""
    return FileResponse(STATIC / "board.html")


@router.get("/missions")
def list_missions(service: TheService) -> Response:
    """Give the stored missions, and how the service is set up."""
    config = service.config
    missions = [
        StoredDay(id=key, name=name, customers=customers, date=day)
        for key, name, customers, day in service.store.listing()
    ]
    return send(
        BoardSetup(
            missions=missions,
            today=today(config.timezone),
            currency=config.currency,
            tiles=config.tiles,
            credit=config.tiles_credit,
            roads=bool(config.osrm),
        )
    )


@router.delete("/missions/{id}", status_code=204, response_model=None)
def delete_mission(id: str, service: TheService) -> None:
    """Forget a mission."""
    service.delete(id)


@router.get("/missions/{id}", response_model=BoardDay | None)
def read_day(opened: TheMission, round: Round | Literal["used"] | None = None, stamp: str = "") -> Response:
    """Give the running cycle, an earlier one, or the last that was `used`. It is null if `stamp` holds."""
    cycle = opened.cycle_in_use() if round == "used" else round
    if opened.clock.held is not None and round == "used":
        cycle = None
    if stamp == stamp_of(opened, opened.latest, cycle):
        return send(None)
    return send(day_of(opened, cycle))


@router.post("/missions/{id}/fields")
def read_form(opened: TheMission, keys: Keys) -> Understood:
    """Read what was typed into a form."""
    form, instance = validate(_Form, Document(keys)), opened.latest.live.mission.instance
    return read_fields(form.fields, instance, opened.clock, opened.now())


@router.post("/missions/{id}/ask", response_model=TrialAnswer)
def ask(opened: TheMission, event: Keys) -> Response:
    """Try an event, and give the plans before and after it."""
    with _without_keys():
        return send(answer_of(opened.ask(event, {})))


@router.post("/missions/{id}/accept", status_code=204, response_model=None)
def accept(opened: TheMission, keys: Keys) -> None:
    """Keep the answer that `ask` gave. If that no longer holds, nothing changes."""
    asked = validate(_Acceptance, Document(keys))
    opened.accept(asked.event, asked.revision, asked.redone)


@router.post("/missions/{id}/redo", status_code=204, response_model=None)
def redo(opened: TheMission, keys: Keys) -> None:
    """Bring back the decision that was undone last."""
    opened.redo(validate(_Redo, Document(keys)).number)


@router.post("/missions/{id}/rung", status_code=204, response_model=None)
def tick_off(opened: TheMission, keys: Keys, service: TheService) -> None:
    """Note that a customer has been rung and told a time, or that they have not."""
    tick, (cycle, now) = validate(_Tick, Document(keys)), opened.shown_time()
    if tick.customer not in opened.latest.live.outlook(opened.clock.at(LocalTime(cycle, now))).view.customers:
        raise Refused(422, "this customer is no longer on the books")
    service.store.set_rung(opened.key, cycle, tick.customer, Rung(now, tick.told) if tick.rung else None)


@router.post("/missions/{id}/slots", response_model=list[Offer])
def find_slots(opened: TheMission, keys: Keys) -> Response:
    """Give the windows that a customer could be promised."""
    call = validate(_Call, Document(keys))
    with _without_keys():
        return send(opened.offers(call.customer, call.width))


@contextmanager
def _without_keys() -> Iterator[None]:
    """Word a faulty event for someone who filled in a form, and has never seen its keys."""
    try:
        yield
    except (Refused, RoutingError):
        raise
    except InputError as error:
        raise InputError(Fault(plain(fault.cause)) for fault in error.faults) from None


@router.post("/missions/{id}/clock", status_code=204, response_model=None)
def set_clock(opened: TheMission, keys: Keys) -> None:
    """Hold the mission's clock, or let it follow the real time."""
    hold = validate(_Hold, Document(keys))
    opened.hold(hold.at if hold.time is None else _typed_moment(opened, hold.time))


def _typed_moment(opened: OpenMission, text: str) -> float:
    live, clock = opened.latest.live, opened.clock.clock
    time = read_time(text, live.mission.instance, opened.clock)
    if time >= clock.period:
        raise InputError(plain(f"This day runs from {moment(clock, 0)} to {moment(clock, clock.period)}."))
    at = opened.clock.at(LocalTime(opened.shown_time().cycle, time))
    if at < live.now:
        last = plain(moment(clock, live.now % clock.period, math.ceil))
        raise InputError(f"The clock cannot stand before the last decision, at {last}. Undo that first.")
    return at


@router.get("/missions/{id}/exports/{name}")
def export(opened: TheMission, name: str, round: Round | None = None) -> Response:
    """Give one of the files of `milkrun export`, for the running cycle or an earlier one."""
    if name not in EXPORTS:
        raise Refused(404, "there is no such export")
    live, at = opened.latest.live, opened.now()
    if round is not None and round < opened.shown_time().cycle:
        at = opened.clock.at(end_of_cycle(opened, round))
    outlook, ranges = live.outlook(at), None
    if outlook.cycle >= live.snapshot.cycle:
        ranges = live.likely_starts(steady=outlook.cycle > live.snapshot.cycle)
    content = EXPORTS[name].make(plan_view(live.mission.instance, outlook, ranges=ranges))
    return Response(content, headers={"Content-Disposition": f'attachment; filename="{name}"'})


@router.post("/roads")
def find_roads(body: LargeBody, service: TheService) -> Response:
    """Give the shape of the road on each leg through some points."""
    if service.config.osrm is None:
        raise Refused(404, "this service was started without --osrm")
    return send(_shapes(service.config.osrm, validate(_Way, document_of(body)).points))


@lru_cache(maxsize=1000)
def _shapes(url: str, points: tuple[tuple[float, float], ...]) -> list[list[tuple[float, float]]]:
    return road_shapes(Server(url=url), points)
