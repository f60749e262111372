"""VROOM's JSON: its input as an instance, and a plan as its answer."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from milkrun_core.plugin import Format, InputError, Source

if TYPE_CHECKING:
    from milkrun_plugins.formats.vroom.keys import Translation

_OWN_KEY = re.compile(r'"(?:depot|period|instance)"\s*:')
_VROOM_KEY = re.compile(r'"(?:jobs|shipments|start_index|matrices)"\s*:')


class Vroom(Format):
    """VROOM's JSON input, with matrices or coordinates."""

    name = "vroom"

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
        return _translate(source).keys()

    def read_solution(self, source: Source, solution: Source) -> dict[str, list[Any]]:
        from milkrun_plugins.formats.vroom.answer import routes_of

        return routes_of(_translate(source).data, solution)

    def write_solution(self, source: Source, plan: Mapping[str, Any]) -> str:
        from milkrun_plugins.formats.vroom.answer import answer

        return json.dumps(answer(_translate(source), plan))


def _translate(source: Source) -> Translation:
    from milkrun_plugins.formats.vroom.input import parse
    from milkrun_plugins.formats.vroom.keys import Translation

    if source.rounding is not None:
        raise InputError("rounding applies only to benchmark formats", remedy="Leave it out")
    return Translation(parse(source.text), source)
