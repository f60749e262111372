"""The split-delivery files of the 12th DIMACS challenge."""

from __future__ import annotations

import math
import re

from milkrun_core.plugin import InputError, Source
from milkrun_plugins.formats.benchmarks.instance import Benchmark, Node, alike, distances
from milkrun_plugins.formats.benchmarks.solution import BenchmarkFormat
from milkrun_plugins.formats.benchmarks.text import ending_notes, lines, numbers
from milkrun_plugins.formats.sizes import require_size

_HEAD = re.compile(r"\s*[1-9]\d{0,8}[ \t]+[1-9]\d{0,11}[ \t]*\n\s*\d+([ \t]+\d+)*[ \t]*\n")


class DimacsSplit(BenchmarkFormat):
    """The DIMACS split-delivery files; distances are rounded to whole numbers."""

    name = "dimacs-split"

    def recognises(self, source: Source) -> bool:
        return bool(_HEAD.match(source.text[:50_000])) and source.path.suffix.lower() not in (".csv", ".tsv")

    def parse(self, source: Source) -> Benchmark:
        size, capacity = map(int, source.text.split(maxsplit=2)[:2])
        require_size(max(size + 1, source.text.count("\n") // 4))
        values = [value for line, text in lines(source.text)[1:] for value in numbers(text, line)]
        if len(values) != 3 * size + 2:
            cause = f"{size} customers need {3 * size + 2} numbers after the first line, not {len(values)}"
            raise InputError(cause, remedy="Give the demands, then x and y of the depot and of each customer")
        demands, points = values[:size], values[size:]
        nodes = [Node(str(number), points[2 * number : 2 * number + 2]) for number in range(size + 1)]
        for node, demand in zip(nodes[1:], demands, strict=True):
            node.demand, node.keys["split"] = [demand], 1 if demand else None
        fleet = alike(sum(max(1, math.ceil(demand / capacity)) for demand in demands), capacity=capacity)
        cells, note = distances(nodes, source.rounding or "round")
        notes = [
            note,
            "The file's fleet is as many vehicles as are needed.",
            "Every demand may be split, in lots of 1.",
        ]
        return Benchmark(source.path.stem, nodes, nodes[:1], cells, fleet, notes + ending_notes(source.text))
