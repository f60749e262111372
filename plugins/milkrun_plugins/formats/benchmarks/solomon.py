"""The text format of Solomon (1987), which Gehring and Homberger also use."""

from __future__ import annotations

import re

from milkrun_core.plugin import InputError, Source
from milkrun_plugins.formats.benchmarks.instance import Benchmark, Node, alike, distances
from milkrun_plugins.formats.benchmarks.solution import BenchmarkFormat
from milkrun_plugins.formats.benchmarks.text import ending_notes, lines, numbers, whole
from milkrun_plugins.formats.sizes import require_size

_HEAD = re.compile(r"^[ \t]*VEHICLES?\s+NUMBER\s+CAPACITY[ \t]*$", re.MULTILINE | re.IGNORECASE)


class Solomon(BenchmarkFormat):
    """Solomon's text files; distances are truncated to one decimal."""

    name = "solomon"

    def recognises(self, source: Source) -> bool:
        return bool(_HEAD.search(source.text[:2000]))

    def parse(self, source: Source) -> Benchmark:
        head = _HEAD.search(source.text)
        assert head is not None
        require_size(source.text.count("\n") // 4)
        rows = lines(source.text[head.end() :], source.text.count("\n", 0, head.end()) + 1)
        rows = [(line, text) for line, text in rows if not text.lstrip().upper().startswith("CUST")]
        if len(rows) < 2:
            raise InputError("the file is cut off before the depot's line", remedy="Copy it again")
        require_size(len(rows) - 1)
        size, capacity = numbers(rows[0][1], rows[0][0], 2)
        fleet = alike(whole(size, "the number of vehicles", rows[0][0]), capacity=capacity)
        nodes = [node_of(numbers(text, line, 7), line) for line, text in rows[1:]]
        cells, note = distances(nodes, source.rounding or "truncate")
        title = source.text[: head.start()].strip().split("\n")[0].strip()
        notes = [note, f"The file's fleet is {len(fleet)} vehicles.", *ending_notes(source.text)]
        return Benchmark(title or source.path.stem, nodes, nodes[:1], cells, fleet, notes)


def node_of(row: list[float], line: int) -> Node:
    """Return the node of a row that has its number, x, y, demand, opening, close and service."""
    return Node(str(whole(row[0], "the customer's number", line)), row[1:3], row[3:4], row[4:6], row[6])
