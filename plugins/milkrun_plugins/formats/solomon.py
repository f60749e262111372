"""The text format of Solomon (1987), which Gehring and Homberger also use."""

from __future__ import annotations

import re
from typing import Any

from milkrun_core.plugin import Format, InputError, Source
from milkrun_plugins.formats.benchmark import (
    Node,
    distances,
    ending_notes,
    instance_keys,
    numbers,
    require_size,
    whole,
)

_HEAD = re.compile(r"^[ \t]*VEHICLES?\s+NUMBER\s+CAPACITY[ \t]*$", re.MULTILINE | re.IGNORECASE)
_CAPTION = re.compile(r"\s*(CUST|$)", re.IGNORECASE)


class Solomon(Format):
    """Solomon's text files; distances are truncated to one decimal."""

    name = "solomon"

    def recognises(self, source: Source) -> bool:
        return bool(_HEAD.search(source.text[:2000]))

    def read(self, source: Source) -> dict[str, Any]:
        head = _HEAD.search(source.text)
        assert head is not None
        first = source.text.count("\n", 0, head.end()) + 1
        require_size(source.text.count("\n") // 4)
        lines = enumerate(source.text[head.end() :].split("\n"), start=first)
        rows = [(line, text) for line, text in lines if not _CAPTION.match(text) and text.strip() != "EOF"]
        if len(rows) < 2:
            raise InputError("the file is cut off before the depot's line", remedy="Copy it again")
        require_size(len(rows) - 1)
        size, capacity = numbers(rows[0][1], rows[0][0], 2)
        count = whole(size, "the number of vehicles", rows[0][0])
        nodes = [_node(line, text) for line, text in rows[1:]]
        cells, note = distances(nodes, source.rounding or "truncate")
        title = source.text[: head.start()].strip().split("\n")[0].strip()
        notes = [note, f"Fleet: the file's {count} vehicles.", *ending_notes(source.text)]
        return instance_keys(title or source.path.stem, nodes, cells, count, [capacity], notes)


def _node(line: int, text: str) -> Node:
    number, x, y, demand, opens, closes, service = numbers(text, line, 7)
    return Node(
        str(whole(number, "the customer's number", line)), (x, y), (demand,), (opens, closes), service
    )
