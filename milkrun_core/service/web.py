"""What all routes share: reading a body within its limit, and wording a refusal."""

from __future__ import annotations

import logging
import re
import zlib
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Annotated, Any

from fastapi import Depends, Request
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import Response

from milkrun_core.files.document import Document, parse_document
from milkrun_core.files.osrm.table import RoutingError
from milkrun_core.model.errors import Fault, InputError, PluginError
from milkrun_core.model.mission import Decision
from milkrun_core.service import config
from milkrun_core.service.config import Refused
from milkrun_core.service.log import log
from milkrun_core.service.open_mission import OpenMission, Stale
from milkrun_core.service.state import Service

BODY = "mission.json"
"""The readers' name for a request's body. Messages leave it out, and an unnamed instance takes it."""
_HALF_A_CHARACTER = re.compile(r"\\ud[89ab]..(?!\\ud[c-f])|(?<!\\ud[89ab]..)\\ud[c-f]", re.IGNORECASE)


class Refusal(BaseModel):
    """Why a request was not served. With status 412, `decision` is the event's answer as things are now."""

    error: str
    faults: list[Fault]
    decision: Decision | None = None


class VroomRefusal(BaseModel):
    """VROOM's codes are 1 for an internal error, 2 for input, 3 for routing and 4 for a size limit."""

    code: int
    error: str


def json_response(text: str, status: int = 200, revision: int | None = None) -> Response:
    """JSON that is already written. A mission's revision travels as the ETag."""
    headers = {} if revision is None else {"ETag": f'"{revision}"'}
    return Response(text, status, headers, "application/json")


def is_vroom(request: Request) -> bool:
    """Whether a request is for the stand-in for VROOM, which reads and keeps no mission."""
    return request.method in ("POST", "OPTIONS") and request.scope["path"] == "/"


def refusal(request: Request, error: Exception) -> Response:
    """The response for an error, which is also logged."""
    status, faults, headers = 422, [Fault(str(error))], {}
    if isinstance(error, RequestValidationError):
        faults = [Fault(each["msg"], place=".".join(map(str, each["loc"][1:]))) for each in error.errors()]
    elif isinstance(error, HTTPException):
        status, faults, headers = error.status_code, [Fault(error.detail)], dict(error.headers or {})
    elif isinstance(error, RoutingError):
        status = 502
    elif isinstance(error, InputError):
        status = error.status if isinstance(error, Refused) else status
        faults = [_in_the_body(fault) for fault in error.faults]
    elif not isinstance(error, PluginError):
        status, faults = (
            500,
            [Fault(f"milkrun failed with {type(error).__name__}", remedy="Its log says more")],
        )
        headers = {"Connection": "close"}  # uvicorn closes it after a traceback.
    elif error.status not in ("missing", "unsupported"):
        status = 500
    words = str(InputError(faults))
    _log_refusal(request, status, words)
    if is_vroom(request):
        status, code = {413: (413, 4), 422: (400, 2), 500: (500, 1), 502: (500, 3)}.get(status, (status, 2))
        response = json_response(VroomRefusal(code=code, error=words).model_dump_json(), status)
    else:
        decision, revision = (error.decision, error.revision) if isinstance(error, Stale) else (None, None)
        answer = Refusal(error=words, faults=faults[:1000], decision=decision)
        response = json_response(answer.model_dump_json(), status, revision)
    response.headers.update(headers | ({"WWW-Authenticate": "Bearer"} if status == 401 else {}))
    return response


def _log_refusal(request: Request, status: int, words: str) -> None:
    """The token and the secret of a driver's link stay out of the log."""
    path = re.sub(r"(/driver/+)[^/]+", r"\1...", request.scope["path"])
    if path == "/favicon.ico":
        return
    client = request.client.host if request.client else "an unknown address"
    level = logging.ERROR if status >= 500 else logging.WARNING
    log.log(level, "%s to %s %s from %s: %s", status, request.method, path[:200], client, words)


def _in_the_body(fault: Fault) -> Fault:
    place = re.sub(r"^event(\.|$)", "", fault.place.removeprefix("line 1, "))
    return Fault(fault.cause, "" if fault.file == BODY else fault.file, place, fault.remedy)


def _body(limit: int) -> Callable[[Request], Awaitable[bytes]]:
    async def read(request: Request) -> bytes:
        body, announced = bytearray(), int(request.headers.get("content-length", 0))
        try:
            chunks = request.stream()
            while max(announced, len(body)) <= limit:
                body += await anext(chunks)
        except StopAsyncIteration:
            return _unpacked(bytes(body), request.headers.get("content-encoding", "identity"), limit)
        except ClientDisconnect:
            raise Refused(400, "the request was cut off") from None
        raise Refused(413, f"the request is larger than the limit of {limit:,} bytes")

    return read


def _unpacked(body: bytes, encoding: str, limit: int) -> bytes:
    """A body without its compression. The limit holds for what is unpacked, too."""
    if encoding.lower() not in ("gzip", "deflate"):
        return body
    unpacker = zlib.decompressobj(zlib.MAX_WBITS | 32)  # This takes the header of either kind.
    with suppress(zlib.error):
        unpacked = unpacker.decompress(body, limit + 1)
        if len(unpacked) > limit:
            raise Refused(413, f"the request unpacks to more than the limit of {limit:,} bytes")
        if unpacker.eof:
            return unpacked
    raise Refused(400, "the request is not packed as its Content-Encoding says, or is cut off")


def text_of(body: bytes) -> str:
    """A body as text."""
    try:
        text = body.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("the request is not UTF-8 text", remedy="Send JSON") from None
    if _HALF_A_CHARACTER.search(text.replace("\\\\", "")):
        raise InputError("the request holds half of a surrogate pair, which is no character")
    return text


def document_of(body: bytes) -> Document:
    """A body that is a JSON object, read with the same checks as a file."""
    text = text_of(body)
    if not text.lstrip().startswith("{"):
        raise InputError("the request is not a JSON object", remedy="Send one, such as {...}")
    document = parse_document(text, BODY)
    if document.repeats:
        raise document.error(document.repeats)
    return document


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]
LargeBody = Annotated[bytes, Depends(_body(config.INSTANCE_BYTES))]


def _keys(body: Annotated[bytes, Depends(_body(config.EVENT_BYTES))]) -> dict[str, Any]:
    return dict(document_of(body).data)


def _mission(id: str, service: TheService) -> OpenMission:
    return service.open(id)


Keys = Annotated[dict[str, Any], Depends(_keys)]
TheMission = Annotated[OpenMission, Depends(_mission)]
