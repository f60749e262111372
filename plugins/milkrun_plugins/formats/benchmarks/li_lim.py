"""The text format of Li and Lim (2001), whose customers are the two ends of shipments."""

from __future__ import annotations

import re

from milkrun_core.plugin import InputError, Source
from milkrun_plugins.formats.benchmarks.instance import Benchmark, alike, distances, pair
from milkrun_plugins.formats.benchmarks.solomon import node_of
from milkrun_plugins.formats.benchmarks.solution import BenchmarkFormat
from milkrun_plugins.formats.benchmarks.text import ending_notes, lines, numbers, whole
from milkrun_plugins.formats.sizes import require_size

VEHICLE_COST = 10_000
_HEAD = re.compile(r"\s*\d+([ \t]+[\d.]+){2}[ \t]*\n\s*0([ \t]+[-\d.]+){8}\s")


class LiLim(BenchmarkFormat):
    """Li and Lim's pickups and deliveries; the fewest vehicles come first."""

    name = "li-lim"

    def recognises(self, source: Source) -> bool:
        return bool(_HEAD.match(source.text[:2000]))

    def parse(self, source: Source) -> Benchmark:
        require_size(source.text.count("\n") // 4)
        (first, head), *rest = lines(source.text)
        require_size(len(rest))
        size, capacity, speed = numbers(head, first, 3)
        if speed not in (0, 1):  # Both stand for 1 in the published files.
            raise InputError(f"the speed is {speed:g}", place=f"line {first}", remedy="Give 1")
        rows = [numbers(text, line, 9) for line, text in rest]
        nodes = [node_of([*row[:3], 0, *row[4:]], line) for row, (line, _) in zip(rows, rest, strict=True)]
        if len({node.id for node in nodes}) < len(nodes):
            raise InputError("a node's number is repeated", remedy="Give each line its own number")
        pair((node, row[3], row[7], row[8]) for node, row in zip(nodes[1:], rows[1:], strict=True))
        count = whole(size, "the number of vehicles", first)
        fleet = alike(count, capacity=capacity, fixed_cost=VEHICLE_COST)
        cells, note = distances(nodes, source.rounding or "none")
        notes = [
            note,
            f"The file's fleet is {len(fleet)} vehicles.",
            f"Each vehicle used costs {VEHICLE_COST:,}, because this set counts vehicles before distance.",
            *ending_notes(source.text),
        ]
        return Benchmark(source.path.stem, nodes, nodes[:1], cells, fleet, notes, VEHICLE_COST)
