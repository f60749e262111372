"""Finds the arithmetics that pose the same problem, and those that can share one solve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from milkrun_core.model.errors import PluginError
from milkrun_core.model.instance import Instance
from milkrun_core.model.values import Corners
from milkrun_core.plugin.registry import registry

PLAIN = "ofn"
"""The problem of every arithmetic that plans for the same times as `ofn`."""
SHAPES = ((0.5, 1, 1, 1), (1, 1, 1, 1.001), (0.9, 1, 1, 1.25), (0.3, 1, 1, 3.7), (0, 0.8, 1, 1.1))
"""The shapes of the times that arithmetics are tried on, as factors of the typical time."""


class Group(NamedTuple):
    """Arithmetics that share a solve, which is made in `leader`. Costs compare within one `problem`."""

    leader: str
    problem: str
    members: list[str]


def shared_solves(instance: Instance, arithmetics: Sequence[str]) -> list[Group]:
    """Group the arithmetics. A problem and a leader are each named after the first arithmetic to have them.

    Arithmetics pose one problem if they plan for the same times. They share a solve only if their corners
    are the same too, because the corners decide when a vehicle leaves and what an event finds frozen.
    """
    probes = _probes(instance)
    problems: dict[bytes, str] = {}
    groups: dict[bytes, Group] = {}
    for index, name in enumerate([PLAIN, *arithmetics]):
        try:
            arithmetic = registry().arithmetic(name)
            planned = _digest([arithmetic.planned(probe, instance.alpha) for probe in probes])
            corners = _digest([arithmetic.corners(arithmetic.number(probe)) for probe in probes])
        except PluginError:
            raise
        except Exception:
            planned = corners = name.encode()  # The arithmetic will fail again, in a row of its own.
        group = groups.setdefault(planned + corners, Group(name, problems.setdefault(planned, name), []))
        if index:
            group.members.append(name)
    return [group for group in groups.values() if group.members]


def _digest(values: Sequence[Any]) -> bytes:
    return " ".join(f"{value + 0:.10g}" for value in np.asarray(values, dtype=float).ravel()).encode()


def _probes(instance: Instance) -> list[Corners]:
    """Return the instance's service times, and times of every size in each shape that its legs can have."""
    travel, (low, high) = instance.travel, instance.travel.spread
    sites = instance.depot, *instance.depots, *instance.customers, *(each.to for each in instance.customers)
    services = {site.service for site in sites if site}
    shapes: list[Corners] = [(1, 1, 1, 1), (low, 1, 1, high)]
    ranges = travel.by_time or travel.by_length or travel.legs or instance.profiles or instance.events
    if low < high or ranges or travel.low is not None or travel.high is not None:
        shapes += SHAPES
    sizes = np.geomspace(instance.period / 1e4, instance.period, 25).tolist()
    return [*services, *((a * t, b * t, c * t, d * t) for t in (0.0, *sizes) for a, b, c, d in shapes)]
