"""Says what the numbers of a problem stand for."""

from __future__ import annotations

from functools import partial

import numpy as np

from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.schedule import NO_TIME
from milkrun_core.planning.travel.roads import NoConnection
from milkrun_core.plugin import About


def about(parts: Parts) -> About:
    """The ids, coordinates and fuzzy times of a problem's nodes."""
    day, nodes, scales = parts.frozen.day, parts.nodes, parts.network.scales
    instance, others = day.setup.instance, len(nodes.places) - len(nodes.calls)
    sites = (*instance.positions(), *(site for one in day.book.values() for site in (one, one.to) if site))
    points: dict[Place, Place] = {instance.place_of(site): site.point for site in sites if site.point}
    located = [
        points.get(place, (np.nan, np.nan)) if isinstance(place, str) else place for place in nodes.places
    ]
    return About(
        ids=[*(call.id for call in nodes.calls), *[None] * others],
        vehicles=[one.vehicle for one in parts.commitments],
        coordinates=np.array(located, dtype=np.float64),
        service=np.array([*map(day.service_of, nodes.calls), *[NO_TIME] * others]),
        origin=scales.origin,
        time_scale=scales.time,
        cost_scale=scales.cost,
        load_scale=tuple(parts.load_scale.scales),
        _numbers=range(len(nodes.places)),
        _travel=partial(_travel, parts),
    )


def _travel(parts: Parts, vehicle: int, tail: int, head: int) -> Corners | None:
    places, roads = parts.nodes.places, parts.frozen.day.roads_of(parts.commitments[vehicle].vehicle)
    try:
        return roads.legs([places[tail]], None if head == parts.nodes.open_end else places[head])[0].travel
    except NoConnection:
        return None
