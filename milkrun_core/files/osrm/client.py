"""Asks an OSRM server for a table, in blocks, with a time-out and a few retries."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from itertools import product
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from milkrun_core.files.osrm.table import Cells, Table, is_answer, read_table
from milkrun_core.files.references import Server
from milkrun_core.files.syntax.json import parse_json
from milkrun_core.model.errors import InputError

BLOCK = 100
"""Sources, and destinations, in one request: osrm-routed's default --max-table-size."""
PAUSES = (0.5, 1.5)
"""Seconds before each retry."""
ANSWER_BYTES = 10_000_000
_PASSING = (408, 429, 500, 502, 503, 504)


class _TooBigError(Exception):
    """The server wants smaller blocks."""


def fetch_table(server: Server, points: Cells, keys: Sequence[str]) -> Table:
    """The matrices `keys` between all `points`, each a (lat, lon). Points that coincide are asked once."""
    rows: dict[tuple[float, ...], int] = {}
    order = [rows.setdefault(tuple(point), len(rows)) for point in points.tolist()]
    distinct, block = np.array(list(rows)), BLOCK
    while True:
        try:
            table = _in_blocks(server, distinct, keys, block)
            break
        except _TooBigError:
            if (block := min(block, len(distinct)) // 2) < 2:
                remedy = "Start osrm-routed with a larger --max-table-size"
                raise InputError(
                    "OSRM answered TooBig even for a few points", server.name, remedy=remedy
                ) from None
    cells = {key: matrix[np.ix_(order, order)] for key, matrix in table.cells.items()}
    return Table(cells, table.snapped[order], table.offsets[order], table.estimated)


def _in_blocks(server: Server, points: Cells, keys: Sequence[str], block: int) -> Table:
    size = len(points)
    whole = Table({key: np.zeros((size, size)) for key in keys}, points.copy(), np.zeros(size), 0)
    parts = [slice(start, start + block) for start in range(0, size, block)]
    for rows, columns in product(parts, parts) if size > 1 else ():
        answer = _ask(server, _request(server, points[rows], points[columns], keys))
        part = read_table(answer, keys, server.name)
        for key, cells in part.cells.items():
            if cells.shape != (wanted := whole.cells[key][rows, columns].shape):
                cause = f"OSRM gave {key} of the size {cells.shape} where {wanted} was asked for"
                raise InputError(cause, server.name, remedy="Check that this is OSRM's table service")
            whole.cells[key][rows, columns] = cells
        whole.snapped[rows], whole.offsets[rows] = part.snapped, part.offsets
        whole.estimated += part.estimated
    return whole


def _request(server: Server, sources: Cells, destinations: Cells, keys: Sequence[str]) -> str:
    address = urlsplit(server.url)
    path = address.path.rstrip("/")
    if "/table/v1/" not in path:
        path = path.removesuffix("/table/v1").removesuffix("/table") + "/table/v1/driving"
    options = [address.query] if address.query else []
    if "distances" in keys:
        options.append("annotations=duration,distance")
    points = sources
    # OSRM wants two coordinates at least, so a lone point is sent as both source and destination.
    if len(sources) == 1 or not np.array_equal(sources, destinations):
        points = np.concatenate([sources, destinations])
        options.append("sources=" + ";".join(map(str, range(len(sources)))))
        options.append("destinations=" + ";".join(map(str, range(len(sources), len(points)))))
    coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
    return f"{path}/{coordinates}?{'&'.join([*options, 'generate_hints=false'])}"


def _ask(server: Server, request: str) -> Mapping[str, Any]:
    """OSRM's answer, good or bad. Only what may pass by itself is tried again."""
    trouble = ""
    for pause in (0, *PAUSES):
        time.sleep(pause)
        try:
            status, body = _get(server, request)
        except TimeoutError:
            trouble = f"it timed out after {server.timeout:g} s"
        except (OSError, HTTPException, ValueError) as error:
            trouble = getattr(error, "strerror", None) or repr(error)
        else:
            if status not in _PASSING:
                return _understand(server, status, body)
            trouble = f"HTTP status {status}"
    cause = f"the OSRM server gave no answer in {len(PAUSES) + 1} tries: {trouble}"
    raise InputError(cause, server.name, remedy="Check the address, and that the server is running")


def _understand(server: Server, status: int, body: bytes) -> Mapping[str, Any]:
    try:
        answer = parse_json(body.decode("utf-8-sig", "replace"), server.name).data
    except InputError:
        answer = None
    if status in (413, 414, 431) or (is_answer(answer) and answer.get("code") == "TooBig"):
        raise _TooBigError
    if not is_answer(answer) or (status != 200 and answer.get("code", "Ok") == "Ok"):
        cause = f"the answer (HTTP status {status}) is not one of OSRM's table service"
        remedy = "Give the address that it redirects to" if status // 100 == 3 else "Check the address"
        raise InputError(cause, server.name, remedy=remedy)
    return dict(answer)


def _get(server: Server, request: str) -> tuple[int, bytes]:
    """One request, straight to the server: customers' positions follow no redirect."""
    address, deadline = urlsplit(server.url), time.monotonic() + server.timeout
    connect = HTTPSConnection if address.scheme == "https" else HTTPConnection
    connection = connect(address.netloc, timeout=server.timeout)
    try:
        connection.request("GET", request, headers={"User-Agent": "milkrun"})
        with connection.getresponse() as response:
            body = bytearray()
            while len(body) <= ANSWER_BYTES and (chunk := response.read1(1 << 16)):
                body += chunk
                if time.monotonic() > deadline:
                    raise TimeoutError
            if response.length and len(body) <= ANSWER_BYTES:
                raise ConnectionError(0, "the answer was cut off")
            return response.status, bytes(body)
    finally:
        connection.close()
