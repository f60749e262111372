"""Turns VROOM's roads, rates and task times into the places and the profiles of an instance.

An instance has one service time for a stop. Whatever in VROOM depends on the vehicle, or on the stop before,
is therefore added to the legs of that vehicle's profile.
"""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from milkrun_core.plugin import InputError
from milkrun_plugins.formats.sizes import require_size
from milkrun_plugins.formats.vroom.input import Input, VroomVehicle
from milkrun_plugins.formats.vroom.roads import DETOUR, NOWHERE, SPEED, Spot, VroomRoads

OPEN = "anywhere"
MOST_CELLS = 100_000_000


class VroomTravel:
    """The places, and for each task the part of its time that is its service."""

    def __init__(self, data: Input, roads: VroomRoads, stays: dict[int, float]) -> None:
        """`stays` gives the whole time of each task whose vehicle, and whose stop before, are settled."""
        self._data, self._roads = data, roads
        self._types = list(dict.fromkeys(vehicle.type for vehicle in data.vehicles))
        times = np.array([[v.task.times(kind) for v in data.visits] for kind in self._types], dtype=float)
        self._setup, self._service = np.moveaxis(times.reshape(len(self._types), -1, 2), 2, 0)
        self._setup[:, list(stays)] = 0
        self._service[:, list(stays)] = list(stays.values())
        rows = Counter(spot.row for spot in roads.tasks) + Counter({start.row for start, _ in roads.ends})
        self._shared = np.array([rows[spot.row] > 1 for spot in roads.tasks], dtype=bool)
        self.lead = self._setup.max(axis=0) * self._setup_on_leg()
        """For each task, the setup that is part of the leg to it. Its windows open that much later."""
        self._before = self._setup * (self.lead > 0)
        stay = self._service + self._setup - self._before
        self.service = stay.min(axis=0)
        self._after = stay - self.service
        self.opens_freely = not self._after.any()
        """Whether a route may simply be `open`. Otherwise its last leg must carry the time added to it."""
        self._charged = any(vehicle.costs.per_task_hour for vehicle in data.vehicles)
        self._padded = any(a is NOWHERE or (b is NOWHERE and not self.opens_freely) for a, b in roads.ends)
        plain = not (self._padded or self._charged or self._before.any() or self._after.any())
        self.by_coordinates = roads.estimated and plain
        self._rows = [] if self.by_coordinates else list(range(roads.size))
        self._names = [str(row) for row in self._rows]
        self._of_task = [] if self.by_coordinates else self._place_tasks()

    def _setup_on_leg(self) -> Any:
        """A setup is not repeated at one place. A leg can say that, but is then also counted as driving."""
        limited = any(vehicle.max_travel_time is not None for vehicle in self._data.vehicles)
        widths = [min(b - a for a, b in v.task.time_windows or [(0, np.inf)]) for v in self._data.visits]
        return self._shared & (np.array(widths) >= self._setup.max(axis=0)) & (not limited)

    def _place_tasks(self) -> list[int]:
        """Give a place of its own to each task that shares a row, and whose legs differ from the row's."""
        roads, rows = self._roads, np.array([spot.row for spot in self._roads.tasks], dtype=np.int64)
        own = self._shared & (self._charged | (self._before + self._after).any(axis=0))
        ends = np.isin(rows, [end.row for _, end in roads.ends])
        own |= ends & (self._charged | self._after.any(axis=0))
        for vehicle in {each.profile: each for each in self._data.vehicles}.values():
            for cells in roads.legs(vehicle, rows, rows):
                own |= (self._shared | ends) & (cells is not None and cells > 0)
        places = rows.tolist()
        for index in np.flatnonzero(own):
            visit, places[index] = self._data.visits[index], len(self._rows)
            self._rows.append(int(rows[index]))
            self._names.append(f"{visit.kind}-{visit.task.id}")
        self._rows += [NOWHERE.row] * self._padded
        self._names += [OPEN] * self._padded
        require_size(len(self._rows))
        return list(places)

    def site(self, spot: Spot, task: int | None = None) -> dict[str, Any]:
        """Return the position of a vehicle's start or end, or of the task with this number."""
        if self.by_coordinates:
            return self._roads.position(spot)
        place = self._names[spot.row if task is None else self._of_task[task]]
        return {"place": place} | self._roads.position(spot)

    def profiles(self) -> tuple[dict[str, Any], list[dict[str, Any]]]:
        """Return the instance's `travel` and `profiles`, and the keys that tie each vehicle to its own."""
        names: dict[tuple[Any, ...], str] = {}
        firsts: dict[str, VroomVehicle] = {}
        fleet: list[dict[str, Any]] = []
        rated = any((each.costs.per_hour, each.costs.per_km) != (3600, 0) for each in self._data.vehicles)
        for each in self._data.vehicles:
            rates, kind = each.costs, self._types.index(each.type)
            traits: tuple[Any, ...] = (each.pace,)
            if not self.by_coordinates:
                traits += (each.profile, rates.per_hour, rates.per_km, rates.per_task_hour)
                traits += (self._setup[kind].tobytes(), self._service[kind].tobytes())
            name = names.setdefault(traits, f"{each.profile}-{len(names) + 1}")
            firsts.setdefault(name, each)
            fleet.append({"profile": None if name == next(iter(firsts)) else name})
            if each.max_distance is not None:
                fleet[-1]["max_distance"] = each.max_distance / (1000 if self.by_coordinates else 1)
            if rated and self.by_coordinates:
                fleet[-1]["distance_cost"] = rates.per_km + rates.per_hour * each.pace / SPEED
        if len(firsts) * len(self._rows) ** 2 > MOST_CELLS:
            cause = f"{len(firsts)} kinds of vehicle need more cells than the limit of {MOST_CELLS:,}"
            raise InputError(cause, remedy="Give fewer different profiles, rates and speed factors")
        (_, travel), *others = ((name, self._profile(vehicle)) for name, vehicle in firsts.items())
        return {"travel": travel, "profiles": dict(others) or None}, fleet

    def _profile(self, vehicle: VroomVehicle) -> dict[str, Any]:
        if self.by_coordinates:
            return {"speed": SPEED / vehicle.pace, "detour": DETOUR}
        rows, kind = np.array(self._rows), self._types.index(vehicle.type)
        before, after, setup, service = values = np.zeros((4, len(rows)))
        parts = self._before, self._after, self._setup, self._service
        values[:, self._of_task] = [each[kind] for each in parts]
        seconds, metres, cost = self._roads.legs(vehicle, rows[:, None], rows)
        moves = rows[:, None] != rows
        if before.any() or after.any():
            seconds = seconds + before * moves + after[:, None]
        if vehicle.costs.per_task_hour:
            cost = cost + (service + setup * moves) * (vehicle.costs.per_task_hour / 3600)
        implied = np.array_equal(cost, seconds if metres is None else metres, equal_nan=True)
        cost_given = None if implied else cost
        return {"places": self._names, "typical": seconds, "distance": metres, "cost": cost_given}

    @property
    def exact(self) -> bool:
        """Whether legs and services allow just what VROOM does.

        They do not if a setup is counted every time, or if time on a leg meets a window, a break or a limit.
        """
        vehicles, visits = self._data.vehicles, self._data.visits
        limited = any(each.max_travel_time is not None for each in vehicles)
        resting = any(each.breaks for each in vehicles)
        timed = np.array([bool(visit.task.time_windows) for visit in visits], dtype=bool)
        repeated = self._shared & self._setup.any(axis=0) & (self.lead == 0)
        on_legs = self.lead.any() or self._after.any()
        return not (repeated.any() or self.lead[timed].any() or (on_legs and (limited or resting)))

    def notes(self) -> list[str]:
        """Say how the instance holds what it has no key for."""
        notes = {
            f"Routes are open: the place {OPEN!r} is no time from every other.": self._padded,
            "Where tasks share a place, the setup is part of the leg to that place.": self.lead.any(),
            "A task's service is that of the quickest type of vehicle. The others' extra time is part of the "
            "next leg.": self._after.any(),
        }
        return [note for note, applies in notes.items() if applies]
