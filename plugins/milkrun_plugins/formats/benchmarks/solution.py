"""The base of the benchmark formats, which reads and writes their `.sol` files."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Mapping
from typing import Any

from milkrun_core.plugin import Format, InputError, Source
from milkrun_plugins.formats.benchmarks.instance import Benchmark
from milkrun_plugins.formats.benchmarks.text import lines, numbers, whole

ROUTE = re.compile(r"^[ \t]*Route[ \t]*#?[ \t]*(\d{1,9})[ \t]*:(.*)", re.IGNORECASE | re.MULTILINE)
_VISIT = re.compile(r"([^\s(]+)\s*(?:\(([^()]*)\))?|\(")


class BenchmarkFormat(Format):
    """In a `.sol` file, route n is that of vehicle n, and the file's nodes are numbered from 0."""

    @abstractmethod
    def parse(self, source: Source) -> Benchmark:
        """Return what the file holds."""

    def read(self, source: Source) -> dict[str, Any]:
        return self.parse(source).keys()

    def read_solution(self, source: Source, solution: Source) -> dict[str, list[Any]]:
        file = self.parse(source)
        names = {node: node.id for node in file.nodes} | {node.to: node.id for node in file.nodes if node.to}
        depots = {depot.id for depot in file.depots}
        found = [(line, match) for line, text in lines(solution.text) if (match := ROUTE.match(text))]
        if not found:
            raise InputError("the file has no routes", solution.path, remedy="Write `Route #1: 3 1 2`")
        routes: dict[str, list[Any]] = {}
        for line, match in found:
            vehicle = f"vehicle-{int(match[1]) + (int(found[0][1][1]) == 0)}"
            if vehicle in routes:
                raise InputError(f"route {match[1]} is repeated", solution.path, f"line {line}", "Keep one")
            route = routes[vehicle] = []
            collected = set()
            for visit in _VISIT.finditer(re.sub(r"\s[-–]\s", " ", match[2])):  # noqa: RUF001
                try:
                    number = whole(numbers(visit[1] or visit[0], line)[0], "a node's number", line)
                    quantity = visit[2] and numbers(visit[2], line, 1)
                    node = file.nodes[number]
                except InputError as error:
                    raise InputError(error.faults, solution.path) from None
                except IndexError:
                    cause = f"there is no node {number}: they run from 0 to {len(file.nodes) - 1}"
                    remedy = f"Check that this is a solution of {source.path.name}"
                    raise InputError(cause, solution.path, f"line {line}", remedy) from None
                # A shipment's id stands for both its ends, so only here can their order be checked.
                if (names[node] != node.id) != (names[node] in collected):
                    cause = f"node {number} is visited twice, or before its shipment is collected"
                    remedy = "Put each pickup before its delivery"
                    raise InputError(cause, solution.path, f"line {line}", remedy)
                collected |= {node.id} if node.to else set()
                route.append({"id": node.id, "quantity": quantity} if quantity else names[node])
            for end in (0, -1):
                if route and isinstance(route[end], str) and route[end] in depots:
                    del route[end]
        return {vehicle: route for vehicle, route in routes.items() if route}

    def write_solution(self, source: Source, plan: Mapping[str, Any]) -> str:
        file = self.parse(source)
        number = {node.id: index for index, node in enumerate(file.nodes)}
        far_end = {node.id: number[node.to.id] for node in file.nodes if node.to}
        used = {route["vehicle"]: route["stops"] for route in plan["routes"] if route["stops"]}
        routes = list(used.values())
        if any(each != file.fleet[0] for each in file.fleet):
            routes = [used.get(f"vehicle-{index + 1}", []) for index in range(len(file.fleet))]
        text = ""
        for index, stops in enumerate(routes, start=1):
            visits = [str((far_end if stop.get("drop") else number)[stop["id"]]) for stop in stops]
            if any("split" in node.keys for node in file.nodes):
                shares = [f"( {stop['quantity'][0]:.12g} )" for stop in stops]
                visits = [f"{node} {share}" for node, share in zip(visits, shares, strict=True)]
                text += f"Route {index}: {' - '.join(['0', *visits, '0'])}\n"
            else:
                text += " ".join([f"Route #{index}:", *visits]) + "\n"
        return f"{text}Cost {round(plan['cost'] - file.surcharge * len(used), 4):.12g}\n"
