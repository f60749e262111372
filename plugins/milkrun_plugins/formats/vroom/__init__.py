"""VROOM's JSON: its input as an instance, and a plan as its answer."""

from __future__ import annotations

import json
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from milkrun_core.plugin import Format, InputError, Reply, Source

if TYPE_CHECKING:
    from milkrun_plugins.formats.vroom.tour import Work

_OWN_KEY = re.compile(r'"(?:depot|period|instance)"\s*:')
_VROOM_KEY = re.compile(r'"(?:jobs|shipments|start_index|matrices)"\s*:')


class Vroom(Format):
    """VROOM's JSON input, with matrices or coordinates."""

    name = "vroom"
    _last: tuple[Source, Work] | None = None

    def recognises(self, source: Source) -> bool:
        text = source.text
        if not re.match(r"\s*\{", text) or not _VROOM_KEY.search(text):
            return False
        if not _OWN_KEY.search(text):
            return True
        try:  # A caller's own key in a job may be called "depot", so only the top level decides.
            keys = json.loads(text).keys() if '"jobs"' in text or '"shipments"' in text else set()
        except (ValueError, RecursionError):
            return False
        return bool(keys & {"jobs", "shipments"}) and not keys & {"customers", "period", "instance"}

    def read(self, source: Source) -> dict[str, Any]:
        from milkrun_plugins.formats.vroom.keys import Translation

        return Translation(self._work(source), source.routes).keys()

    def read_solution(self, source: Source, solution: Source) -> dict[str, list[Any]]:
        from milkrun_plugins.formats.vroom.answer import routes_of

        return routes_of(self._work(source).data, solution)

    def write_solution(self, source: Source, plan: Mapping[str, Any]) -> str:
        from milkrun_plugins.formats.vroom.answer import answer, timetables_of
        from milkrun_plugins.formats.vroom.keys import Translation

        work = self._work(source)
        return json.dumps(answer(work, timetables_of(work, plan, Translation(work).origin), plan["seconds"]))

    def reply(self, source: Source) -> Reply | None:
        from milkrun_plugins.formats.vroom.answer import answer
        from milkrun_plugins.formats.vroom.keys import remarks
        from milkrun_plugins.formats.vroom.plan_mode import given_timetables

        work, began = self._work(source), time.monotonic()
        if not work.data.options.plan_mode:
            return None
        found = answer(work, list(given_timetables(work)), time.monotonic() - began)
        faults = [
            f"Vehicle {route['vehicle']} violates {', '.join(each['cause'] for each in route['violations'])}."
            for route in found["routes"]
            if route["violations"]
        ]
        if found["unassigned"]:
            faults.append(f"The steps leave out {len(found['unassigned'])} of the tasks.")
        return Reply(json.dumps(found), remarks(work), faults)

    def approximates(self, source: Source) -> bool:
        from milkrun_plugins.formats.vroom.keys import Translation

        return not Translation(self._work(source)).exact

    def improve(self, source: Source, expired: Callable[[], bool]) -> dict[str, list[str]]:
        from milkrun_plugins.formats.vroom.improve import improved

        work = self._work(source)
        tours = improved(work, work.tours(source.routes or {}), expired)
        routes = ([work.data.visits[task].customer for task in tour.tasks] for tour in tours)
        return {name: route for name, route in zip(work.data.fleet, routes, strict=True) if route}

    def _work(self, source: Source) -> Work:
        """Return the parsed input. The last one is kept, as a request is asked about several times."""
        from milkrun_plugins.formats.vroom.input import parse
        from milkrun_plugins.formats.vroom.roads import VroomRoads
        from milkrun_plugins.formats.vroom.tour import Work

        if source.rounding is not None:
            raise InputError("rounding applies only to benchmark formats", remedy="Leave it out")
        source = replace(source, routes=None)
        if self._last is None or self._last[0] != source:
            data = parse(source.text, request=source.request)
            self._last = source, Work(data, VroomRoads(data, source))
        return self._last[1]
