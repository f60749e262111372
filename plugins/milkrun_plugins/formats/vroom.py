"""VROOM's JSON input."""

from __future__ import annotations

import re
from typing import Any

from milkrun_core.plugin import Format, InputError, Source

_OWN_KEY = re.compile(r'"(?:depot|period|instance)"\s*:')
_VROOM_KEY = re.compile(r'"(?:jobs|shipments|start_index|matrices)"\s*:')


class Vroom(Format):
    """VROOM's JSON input: jobs and one depot, with matrices or coordinates."""

    name = "vroom"

    def recognises(self, source: Source) -> bool:
        text = source.text
        return bool(re.match(r"\s*\{", text) and not _OWN_KEY.search(text) and _VROOM_KEY.search(text))

    def read(self, source: Source) -> dict[str, Any]:
        from milkrun_plugins.formats.vroom_input import parse
        from milkrun_plugins.formats.vroom_keys import instance_keys

        if source.rounding is not None:
            raise InputError("rounding applies only to benchmark formats", remedy="Leave it out")
        return instance_keys(parse(source.text))
