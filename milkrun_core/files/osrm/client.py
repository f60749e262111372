"""Asks an OSRM server for tables and for the shapes of roads, with a time-out and a few retries."""

from __future__ import annotations

import json
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import httpx
import numpy as np

from milkrun_core.files.osrm.server import Server
from milkrun_core.files.osrm.table import Cells, RoutingError, Table, is_answer, mend, read_table, require_ok

Point = tuple[float, float]
"""A latitude and a longitude."""
BLOCK = 100
"""The most sources, and destinations, in one request. It is osrm-routed's default --max-table-size."""
PAUSES = (0.5, 1.5)
"""The seconds to wait before each retry."""
ANSWER_BYTES = 10_000_000
_PASSING = (408, 429, 500, 502, 503, 504)


class _TooBigError(RoutingError):
    """The server wants fewer points in a request."""


def fetch_table(server: Server, points: Cells, keys: Sequence[str]) -> Table:
    """Return the matrices `keys` between all `points`. Points that coincide are sent only once."""
    rows: dict[tuple[float, ...], int] = {}
    order = [rows.setdefault(tuple(point), len(rows)) for point in points.tolist()]
    distinct, block = np.array(list(rows)), BLOCK
    with _connect(server) as web:
        while True:
            try:
                table = _in_blocks(web, server, distinct, keys, block)
                break
            except _TooBigError:
                if (block := min(block, len(distinct)) // 2) < 2:
                    raise
    mend(table, keys, server.name)
    table.cells = {key: matrix[np.ix_(order, order)] for key, matrix in table.cells.items()}
    table.sources = table.destinations = table.sources[order]
    return table


def road_shapes(server: Server, points: Sequence[Point]) -> list[list[Point]]:
    """Return the line that each leg of a route through `points` follows along the roads."""
    options = ["steps=true", "overview=false", "geometries=geojson", "continue_straight=false"]
    shapes: list[list[Point]] = []
    with _connect(server) as web:
        for first in range(0, len(points) - 1, BLOCK):
            answer = _ask(web, server, "route", np.array(points[first : first + BLOCK + 1]), options)
            require_ok(answer, server.name)
            try:
                for leg in answer["routes"][0]["legs"]:
                    bends = (bend for step in leg["steps"] for bend in step["geometry"]["coordinates"])
                    shapes.append([(float(lat), float(lon)) for lon, lat in bends])
            except (LookupError, TypeError, ValueError):
                cause = "the answer holds no route"
                raise RoutingError(cause, server.name, remedy="Check the address") from None
    return shapes


def _in_blocks(web: httpx.Client, server: Server, points: Cells, keys: Sequence[str], block: int) -> Table:
    size = len(points)
    snaps = np.column_stack([points, np.full(size, -1.0)])
    whole = Table({key: np.zeros((size, size)) for key in keys}, snaps, snaps)
    parts = [np.arange(start, min(start + block, size)) for start in range(0, size, block)]
    for rows, columns in product(parts, parts) if size > 1 else ():
        sent, options = rows, ["annotations=duration,distance"] * ("distances" in keys)
        # OSRM wants at least two coordinates, so a lone point is sent as both source and destination.
        if rows is not columns or len(rows) == 1:
            sent = np.concatenate([rows, columns])
            options.append("sources=" + ";".join(map(str, range(len(rows)))))
            options.append("destinations=" + ";".join(map(str, range(len(rows), len(sent)))))
        part = read_table(_ask(web, server, "table", points[sent], options), keys, server.name)
        for key, cells in part.cells.items():
            if cells.shape != (wanted := (len(rows), len(columns))):
                cause = f"OSRM gave {key} of the size {cells.shape} where {wanted} was asked for"
                raise RoutingError(cause, server.name, remedy="Check that this is OSRM's table service")
            whole.cells[key][np.ix_(rows, columns)] = cells
        # A point on a cut-off road snaps differently from request to request. Its farthest snap is kept.
        for at, found in ((rows, part.sources), (columns, part.destinations)):
            farther = found[:, 2] > snaps[at, 2]
            snaps[at[farther]] = found[farther]
        whole.estimated += part.estimated
    return whole


def _connect(server: Server) -> httpx.Client:
    """Customers' positions go straight to the server, through no proxy and no redirect."""
    trusted = server.url.startswith("https") and httpx.create_ssl_context()
    headers = {"User-Agent": "milkrun", "Accept-Encoding": "identity"}
    return httpx.Client(timeout=server.timeout, trust_env=False, verify=trusted, headers=headers)


def _ask(
    web: httpx.Client, server: Server, service: str, points: Cells, options: list[str]
) -> Mapping[str, Any]:
    """Return OSRM's answer, good or bad. Only trouble that may pass by itself is tried again."""
    base, _, profile = server.name.rstrip("/").partition("/table/v1/")
    base = base.removesuffix("/table/v1").removesuffix("/table")
    coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
    query = "&".join(filter(None, [server.url.partition("?")[2], *options, "generate_hints=false"]))
    url = f"{base}/{service}/v1/{profile or 'driving'}/{coordinates}?{query}"
    for pause in (0, *PAUSES):
        time.sleep(pause)
        try:
            status, body = _get(web, url, server)
        except (httpx.TimeoutException, TimeoutError):
            trouble = f"it timed out after {server.timeout:g} s"
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            trouble = str(error).rstrip(".") or repr(error)
        else:
            if status not in _PASSING:
                return _understand(server, status, body)
            trouble = f"HTTP status {status}"
    cause = f"the OSRM server gave no answer in {len(PAUSES) + 1} tries: {trouble}"
    raise RoutingError(cause, server.name, remedy="Check the address, and that the server is running")


def _get(web: httpx.Client, url: str, server: Server) -> tuple[int, bytes]:
    """httpx limits the wait for each chunk. This also limits the time and the size of the whole answer."""
    deadline, body = time.monotonic() + server.timeout, bytearray()
    with web.stream("GET", url) as response:
        for chunk in response.iter_bytes():
            body += chunk
            if time.monotonic() > deadline:
                raise TimeoutError
            if len(body) > ANSWER_BYTES:
                break
    return response.status_code, bytes(body)


def _understand(server: Server, status: int, body: bytes) -> Mapping[str, Any]:
    answer: Any = None
    with suppress(ValueError, RecursionError):
        answer = json.loads(body)
    if status in (413, 414, 431) or (is_answer(answer) and answer.get("code") == "TooBig"):
        remedy = "Start osrm-routed with a larger --max-table-size"
        raise _TooBigError("OSRM answered TooBig even for a few points", server.name, remedy=remedy)
    if not is_answer(answer) or (status != 200 and answer.get("code", "Ok") == "Ok"):
        remedy = "Give the address that it redirects to" if status // 100 == 3 else "Check the address"
        cause = f"the answer (HTTP status {status}) is not one of OSRM"
        raise RoutingError(cause, server.name, remedy=remedy)
    return dict(answer)
