"""Which arithmetics hand a solver the same problem, and so share one solve."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from milkrun_core.model.errors import PluginError
from milkrun_core.model.instance import Instance
from milkrun_core.plugin.registry import registry

PLAIN = "ofn"
"""The problem of every arithmetic that plans for the same times as `ofn`."""

_FUZZY = np.array(
    [[0, 0, 0, 0], [7, 7, 7, 7], [1, 3, 3, 11], [2, 13, 17, 19], [100, 1000, 1000, 1001]], float
)


def problems(instance: Instance, arithmetics: Sequence[str]) -> dict[str, list[str]]:
    """The arithmetics by the problem that they pose, which is named after the first to pose it."""
    probes = _FUZZY[:2] if _certain(instance) else _FUZZY
    names: dict[bytes, str] = {}
    groups: dict[str, list[str]] = {}
    for index, name in enumerate([PLAIN, *arithmetics]):
        try:
            planned = registry().arithmetic(name).planned(tuple(probes.T), instance.alpha)
            times = np.round(np.asarray(planned, dtype=float), 9).tobytes()
        except PluginError:
            raise
        except Exception:
            times = name.encode()  # It fails alone, in its own row.
        problem = names.setdefault(times, name)
        if index:
            groups.setdefault(problem, []).append(name)
    return groups


def _certain(instance: Instance) -> bool:
    travel = instance.travel
    services = [instance.depot.service, *(customer.service for customer in instance.customers)]
    plain = travel.spread == (1, 1) and travel.low is None and travel.high is None
    return plain and not instance.events and all(service[0] == service[3] for service in services)
