"""Looks for server errors on every route with Schemathesis, which must be installed beside milkrun.

Usage: python benchmarks/service_fuzz.py [REQUESTS] [SEED]

It starts a service of its own. Each route gets so many requests that are small changes of working examples,
and as many that spoil them. The public routes get as many again from their published schemas.
"""

from __future__ import annotations

import json
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import httpx
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from service import create, service

Json = dict[str, Any]
EVENTS_A_DAY = 15

SHOP = {"id": "a", "name": "Mill", "x": 10, "y": 5, "demand": 2, "service": [4, 5, 8], "window": [0, 300]}
VAN = {"id": "van", "count": 2, "capacity": 10, "shift": [0, 500], "trips": 2, "time_cost": 1}
DAY: Json = {
    "period": 600,
    "time_unit": "min",
    "cycle_start": "06:00",
    "depot": {"id": "depot", "x": 0, "y": 0},
    "vehicles": [VAN | {"breaks": [{"window": [30, 200], "duration": 15}]}],
    "customers": [
        SHOP,
        SHOP | {"id": "b", "x": -20, "demand": 12, "split": 4},
        {"id": "c", "x": 3, "y": 30, "pickup": 1, "to": {"x": 9, "y": 9}},
    ],
    "travel": {"speed": 1, "spread": [0.9, 1.3], "by_time": [{"from": 20, "factor": 1.5}]},
}
DAYS = [DAY, DAY | {"tracking": "reported", "goods": "dedicated"}, DAY | {"on_late": "serve", "slow_legs": 1}]
EVENTS: list[Json] = [
    {"kind": "window", "customer": "a", "window": [10, 90]},
    {"kind": "relocate", "customer": "a", "x": 4, "y": 4, "once": True},
    {"kind": "order", "customer": SHOP | {"id": "new"}},
    {"kind": "demand", "customer": "b", "demand": 7},
    {"kind": "cancel", "customer": "c", "at": 5},
    {"kind": "pin", "customer": "a"},
    {"kind": "move", "customer": "a", "vehicle": "van-2", "position": 1},
    {"kind": "delay", "vehicle": "van-1", "by": 10, "at": 20},
    {"kind": "breakdown", "vehicle": "van-1", "at": 25},
    {"kind": "traffic", "factor": 1.4, "places": ["a"]},
    {"kind": "progress", "vehicle": "van-1", "customer": "a", "at": 30, "id": "left"},
    {"kind": "failed", "vehicle": "van-1", "customer": "b", "at": 40, "reason": "Closed"},
    {"kind": "retract", "event": "first"},
    {"kind": "promise"},
    {"kind": "vehicle", "vehicle": {"id": "spare", "count": 1, "capacity": 5}},
    {"kind": "closed", "places": ["a", "b"], "until": 100},
]
VROOM = {
    "vehicles": [{"id": 1, "start_index": 0, "capacity": [4], "time_window": [0, 900]}],
    "jobs": [{"id": 1, "location_index": 1, "delivery": [1], "service": 5, "time_windows": [[0, 500]]}],
    "matrices": {"car": {"durations": [[0, 5], [5, 0]]}},
}
TOLD = {"revision": 0, "cycle": 1, "routes": []}
TAPS = [
    {"id": "1", "kind": "late", "minutes": 5, "ago": 3, "heard": 0, "cycle": 1},
    {"id": "2", "kind": "done", "stop": "a", "drop": False, "visit": 1},
    {"id": "3", "kind": "failed", "stop": "b", "reason": "Closed"},
    {"id": "4", "kind": "undo", "of": "1"},
]
FORMS = [
    {"fields": [{"name": "field", "type": kind, "texts": texts}]}
    for kind, texts in (("time", ["7:30"]), ("window", ["7", "9"]), ("duration", ["5"]), ("load", ["3"]))
]
MISSION, BOARD, PHONE = "/missions/{id}", "/board/missions/{id}", "/board/driver/{secret}"
ROUTES: dict[str, tuple[list[Any], Json]] = {
    "post /": ([VROOM], {}),
    "post /missions": (DAYS, {"date": ["1971-01-01", "2026-03-29", "2999-01-01"]}),
    f"get {MISSION}": ([], {}),
    f"post {MISSION}/events": (EVENTS, {"dry_run": [False, True]}),
    f"post {MISSION}/undo": ([], {}),
    f"get {MISSION}/progress": ([], {}),
    f"post {MISSION}/stop": ([], {}),
    "get /board/missions": ([], {}),
    f"get {BOARD}": ([], {"round": [1, 2, 10**6, "used"]}),
    f"delete {BOARD}": ([], {}),
    f"post {BOARD}/fields": (FORMS, {}),
    f"post {BOARD}/ask": (EVENTS, {}),
    f"post {BOARD}/redo": ([{"number": 2}], {}),
    f"post {BOARD}/rung": ([{"customer": "a", "rung": True, "told": 30}], {}),
    f"post {BOARD}/slots": ([{"customer": "a", "width": 30}, {"customer": SHOP | {"id": "new"}}], {}),
    f"post {BOARD}/clock": ([{"at": 40}, {"time": "07:00"}], {}),
    f"get {BOARD}/exports/{{name}}": ([], {"round": [1, 2, 10**6]}),
    f"get {BOARD}/sheets": ([], {"brief": [False, True]}),
    f"post {BOARD}/sheets": ([TOLD], {}),
    "get /board/qr": ([], {"text": ["", "link", "\U0001f69a" * 400]}),
    "post /board/drafts": (DAYS, {"name": ["day.json", "day.yaml"]}),
    "post /board/roads": ([{"points": [[1, 1], [2, 2]]}], {}),
    f"get {PHONE}": ([], {}),
    f"get {PHONE}/route": ([], {"revision": [-1, 3], "cycle": [0, 1]}),
    f"post {PHONE}/route": ([TOLD], {}),
    f"post {PHONE}/taps": (TAPS, {}),
}
"""Each route's working bodies and query."""
EXPORTS = ["drivers.xlsx", "drivers.csv", "promises.csv", "routes.geojson", "routes.sol"]
NAMES = [
    ["a", "b", "c", "depot"],
    ["van-1", "van-2"],
    ["min", "s", "h"],
    ["00:00", "06:00", "07:00", "23:59", "24:00"],
    ["time", "past", "window", "duration", "load", "number", "count", "position"],
    *([word] for word in ("reported", "dedicated", "serve", "first")),
]
"""A text that is in one of these lists changes only to another of them."""


def variations(value: Any) -> list[Json]:
    """Schemas that each allow a value with one part of it changed, to anything of that part's type."""
    if isinstance(value, dict):
        fixed = {key: {"const": part} for key, part in value.items()}
        whole = {"type": "object", "required": list(value), "additionalProperties": False}
        loose = (
            (key, one)
            for key, part in value.items()
            if key not in ("kind", "cycle")
            for one in variations(part)
        )
        return [whole | {"properties": fixed | {key: one}} for key, one in loose] or [{"const": value}]
    if isinstance(value, list):
        fixed_items = [{"const": part} for part in value]
        whole = {"type": "array", "minItems": len(value), "maxItems": len(value)}
        loose_items = ((at, one) for at, part in enumerate(value) for one in variations(part))
        changed = [[*fixed_items[:at], one, *fixed_items[at + 1 :]] for at, one in loose_items]
        return [whole | {"prefixItems": items} for items in changed] or [{"const": value}]
    if isinstance(value, bool):
        return [{"type": "boolean"}]
    if isinstance(value, str):
        alike = next((names for names in NAMES if value in names), None)
        return [{"enum": alike} if alike else {"type": "string", "minLength": 1}]
    near = {"type": "integer", "minimum": 0, "maximum": 2 * int(abs(value)) + 1}
    far = {"type": "number", "minimum": 0, "maximum": 1e12}
    return [{"anyOf": [near, near | {"type": "number"}, far]}]


def description(route: str) -> Json:
    """One route in OpenAPI, with its examples loosened into schemas."""
    (method, path), (bodies, query) = route.split(), ROUTES[route]
    parameters = [
        {"name": name, "in": "query", "required": True, "schema": {"enum": values}}
        for name, values in query.items()
    ]
    parameters += [
        {"name": name, "in": "path", "required": True, "schema": {"enum": EXPORTS}}
        for name in ("id", "secret", "name")
        if f"{{{name}}}" in path
    ]
    operation: Json = {"parameters": parameters, "responses": {"200": {"description": "Accepted"}}}
    if bodies:
        schema = {"anyOf": [one for body in bodies for one in variations(body)]}
        operation["requestBody"] = {"required": True, "content": {"application/json": {"schema": schema}}}
    return {"openapi": "3.1.0", "info": {"title": "", "version": ""}, "paths": {path: {method: operation}}}


class Fuzzer:
    """Sends cases to a service, on days that it renews often, and looks at each day as the pages would."""

    def __init__(self, web: httpx.Client, requests: int, number: int) -> None:
        self._web, self._requests, self._seed = web, requests, number
        self._days, self._uses = 0, EVENTS_A_DAY
        self._names: dict[str, str] = {}
        self.errors = 0

    def _renew(self) -> None:
        path = create(self._web, DAYS[self._days % len(DAYS)])
        self._web.post(f"/board{path}/clock", json={"at": 0})
        self._web.post(f"{path}/events", json={"id": "first", "kind": "traffic", "factor": 1.1})
        self._web.post(f"{path}/events", json={"kind": "traffic", "factor": 1.2})
        self._web.post(f"{path}/undo")
        link = self._web.get(f"/board{path}/sheets").json()["links"]["van-1"]
        self._names = {"id": path.rpartition("/")[2], "secret": link.rpartition("/")[2]}
        self._days, self._uses = self._days + 1, 0

    def _send(self, case: Any) -> int:
        if self._uses >= EVENTS_A_DAY or case.method == "DELETE" or case.path.endswith(("undo", "redo")):
            self._renew()
        self._uses += 1
        case.path_parameters.update({key: name for key, name in self._names.items() if key in case.path})
        answer = case.call(base_url=str(self._web.base_url), timeout=120, allow_redirects=False)
        statuses = [answer.status_code]
        if answer.status_code < 300 and case.method == "POST":
            made = answer.json()["id"] if case.path == "/missions" else self._names["id"]
            pages = [f"/board/missions/{made}{page}" for page in ("", "/sheets", "/exports/drivers.xlsx")]
            pages.append(f"/board/driver/{self._names['secret']}/route")
            statuses += [self._web.get(page).status_code for page in pages]
        if max(statuses) >= 500:
            self.errors += 1
            self._uses = EVENTS_A_DAY
            print(statuses, case.method, case.path, case.query, json.dumps(case.body, default=repr)[:2000])
        return int(answer.status_code)

    def run(self, label: str, cases: st.SearchStrategy[Any]) -> Counter[int]:
        """Send cases, and count the answers by their class of status."""
        counts = Counter[int]()

        @seed(self._seed)
        @settings(
            max_examples=self._requests,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(cases)
        def send(case: Any) -> None:
            counts[self._send(case) // 100] += 1

        send()
        print(f"{label:60} {counts[2]:5} accepted {counts[4]:5} refused {counts[5]:3} failed", flush=True)
        return counts


def main() -> None:
    requests, number = (int(word) for word in [*sys.argv[1:], *("100", "1")[len(sys.argv) - 1 :]])
    options = "--threads", "1", "--time-limit", "0.05"
    with tempfile.TemporaryDirectory() as folder, service(Path(folder), *options) as (_, web):
        fuzzer = Fuzzer(web, requests, number)
        varied, spoilt, published = Counter[int](), Counter[int](), Counter[int]()
        for route in ROUTES:
            [operation] = schemathesis.openapi.from_dict(description(route)).get_all_operations()
            varied += fuzzer.run(route, operation.ok().as_strategy())
            if any(ROUTES[route]):
                wrong = operation.ok().as_strategy(generation_mode=schemathesis.GenerationMode.NEGATIVE)
                spoilt += fuzzer.run(f"{route}, spoilt", wrong)
        for operation in schemathesis.openapi.from_dict(web.get("/openapi.json").json()).get_all_operations():
            modes = [operation.ok().as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]
            published += fuzzer.run(f"{operation.ok().label}, as published", st.one_of(modes))
    for name, counts in (
        ("From examples", varied),
        ("Spoilt", spoilt),
        ("From the published schemas", published),
    ):
        print(f"{name}: {counts.total():,} requests, {counts[2]:,} accepted.")
    sys.exit(f"{fuzzer.errors} server errors." if fuzzer.errors else 0)


if __name__ == "__main__":
    main()
