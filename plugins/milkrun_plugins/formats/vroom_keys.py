"""Translates a VROOM input into the keys of an instance."""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from milkrun_plugins.formats.vroom_input import Input, Job, Trouble, refuse
from milkrun_plugins.formats.vroom_travel import geography

SLACK = 4
"""Where a vehicle has no hours, the period is this many times the longest route: room for a spread."""
TIMESTAMPS = (1e8, 1e11)
"""Times in this range count seconds from 1970, not from the start of the day."""


def instance_keys(data: Input) -> dict[str, Any]:
    """The instance, with the first cycle standing for VROOM's one horizon."""
    refuse(_troubles(data))
    where = geography(data)
    origin, period = _horizon(data, where.longest)
    keys: dict[str, Any] = where.keys | {"period": period, "window_rule": "start"}
    notes = [*where.notes]
    if origin:
        start = datetime.fromtimestamp(origin, UTC)
        keys["cycle_start"] = f"{start:%H:%M:%S}"
        notes.append(f"Times count from {start:%Y-%m-%d %H:%M:%S} UTC, which is {origin} in the file.")
    width = max([len(each.capacity) for each in data.vehicles] + [len(_load(job)) for job in data.jobs])
    counted = any(each.max_tasks is not None for each in data.vehicles)
    if counted:
        notes.append("max_tasks is a last capacity, of which every job takes 1.")
    if any(job.priority for job in data.jobs):
        notes.append(f"A priority p is {len(data.jobs)} p + 1: first the most priority, then the most jobs.")
    keys["depot"]["id"] = "depot"
    keys["vehicles"] = [
        {
            "id": each.id,
            "capacity": each.capacity
            + [len(data.jobs) if each.max_tasks is None else each.max_tasks] * counted
            or None,
            "shift": each.time_window and [moment - origin for moment in each.time_window],
            "fixed_cost": each.costs.fixed,
        }
        for each in data.vehicles
    ]
    keys["customers"] = [
        {
            "id": job.id,
            "name": job.description or None,
            "demand": (_load(job) or [0] * width) + [1] * counted,
            "service": job.service,
            "priority": job.priority * len(data.jobs) + 1,
            "windows": job.time_windows and _windows(job.time_windows, origin),
            **site,
        }
        for job, site in zip(data.jobs, where.sites, strict=True)
    ]
    return keys | {"notes": notes}


def _load(job: Job) -> list[float]:
    return next((load for load in (job.delivery, job.amount, job.pickup) if any(load)), [])


def _troubles(data: Input) -> Iterator[Trouble]:
    collected = [index for index, job in enumerate(data.jobs) if any(job.pickup)]
    if collected and any(any(job.delivery + job.amount) for job in data.jobs):
        cause = "a mix of pickup and delivery is not supported"
        yield f"jobs[{collected[0]}].pickup", cause, "Plan the pickups as a round of their own"
    for index, job in enumerate(data.jobs):
        if job.delivery and job.amount:
            yield f"jobs[{index}].amount", "both amount and delivery are given", "Keep delivery"
    hours = {
        f"vehicles[{n}].time_window": [v.time_window] for n, v in enumerate(data.vehicles) if v.time_window
    }
    hours |= {f"jobs[{n}].time_windows": job.time_windows or [] for n, job in enumerate(data.jobs)}
    for place, windows in hours.items():
        for opens, closes in windows:
            if opens > closes:
                yield place, f"[{opens:.12g}, {closes:.12g}] closes before it opens", "Give [opens, closes]"


def _horizon(data: Input, longest: float) -> tuple[int, float]:
    """The file's time at which the cycle starts, and a period that cuts no route short."""
    shifts = [each.time_window for each in data.vehicles if each.time_window]
    windows = shifts + [window for job in data.jobs for window in job.time_windows or ()]
    work = (len(data.jobs) + 1) * longest + sum(job.service for job in data.jobs)
    if len(shifts) == len(data.vehicles):
        first, last = min(start for start, _ in shifts), max(end for _, end in shifts)
    else:
        first = min((opens for opens, _ in windows), default=0) - work
        last = max([work, *(opens + work for opens, _ in windows), *(end for _, end in shifts)])
    origin = math.floor(first) if TIMESTAMPS[0] <= first < TIMESTAMPS[1] else 0
    return origin, max(math.ceil(last - origin), 1) * (1 if len(shifts) == len(data.vehicles) else SLACK)


def _windows(windows: list[tuple[float, float]], origin: int) -> list[tuple[float, float]]:
    """The windows from the start of the cycle on; one that closed before it cannot be met."""
    return [(max(opens - origin, 0), closes - origin) for opens, closes in windows if closes >= origin] or [
        (0, 0)
    ]
