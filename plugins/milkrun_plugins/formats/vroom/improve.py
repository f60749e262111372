"""Fits a plan's routes to VROOM's own rules, where the instance came only close to them.

What breaks a rule is taken out, and whatever is left out is put in where it fits. Then a few neighbouring
orders at a time are taken out and put in again, for as long as that helps.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import accumulate
from random import Random
from typing import Any

import numpy as np

from milkrun_plugins.formats.vroom.tour import TICKS, VroomTour, Work, within

Order = tuple[int, ...]
"""The task of a job, or the two tasks of a shipment."""
MOST_TAKEN_OUT = 10
IDLE_ROUNDS_A_TASK = 10
"""The search ends after so many rounds without a gain."""
MOST_ROUNDS = 3000


def improved(work: Work, tours: list[VroomTour], expired: Callable[[], bool]) -> list[VroomTour]:
    """Return a tour for each vehicle. They keep all rules, and are no worse than given ones that do."""
    search = _Search(work, expired)
    tours = [search.mended(tour) for tour in tours]
    tours = search.filled(tours, search.left_out(tours))
    idle = 0
    for _ in range(MOST_ROUNDS):
        if idle >= IDLE_ROUNDS_A_TASK * len(work.rows) or expired():
            break
        other = search.changed(tours)
        idle = 0 if search.score(other) < search.score(tours) else idle + 1
        if search.score(other) <= search.score(tours):
            tours = other
    return tours


class _Search:
    def __init__(self, work: Work, expired: Callable[[], bool]) -> None:
        self._work, self._expired, self._random = work, expired, Random(0)
        self._visits = work.data.visits
        self._orders: list[Order] = [
            (task,) if visit.kind == "job" else (task, task + 1)
            for task, visit in enumerate(self._visits)
            if visit.kind != "delivery"
        ]
        self._order_of = {task: order for order in self._orders for task in order}

    def score(self, tours: list[VroomTour]) -> tuple[int, int, float]:
        """Less is better: VROOM wants the most priority, then the most tasks, then the least cost."""
        served = [task for tour in tours for task in tour.tasks]
        priority = sum(self._visits[task].order.priority for task in served)
        return -priority, -len(served), round(sum(tour.cost for tour in tours), 6)

    def left_out(self, tours: list[VroomTour]) -> list[Order]:
        served = {task for tour in tours for task in tour.tasks}
        return [order for order in self._orders if order[0] not in served]

    def mended(self, tour: VroomTour) -> VroomTour:
        """Return as much of a tour as keeps the rules."""
        if tour.allowed:
            return tour
        # Backhauls break a `max_load` only by their order, so the deliveries are tried first.
        unloads = self._work.from_start.any(axis=1)
        in_turn = VroomTour(self._work, tour.number, sorted(tour.tasks, key=lambda task: not unloads[task]))
        if in_turn.allowed:
            return in_turn
        kept = VroomTour(self._work, tour.number, [])
        for order in dict.fromkeys(self._order_of[task] for task in tour.tasks):
            wanted = {*kept.tasks, *order}
            longer = VroomTour(self._work, tour.number, [task for task in tour.tasks if task in wanted])
            if longer.allowed:
                kept = longer
        return kept

    def changed(self, tours: list[VroomTour]) -> list[VroomTour]:
        """Return the tours after the orders near a random task were taken out and put in again."""
        work, random = self._work, self._random
        vehicle, row = random.choice(work.data.vehicles), random.choice(work.rows)
        nearest = np.argsort(work.roads.legs(vehicle, row, work.rows).seconds, kind="stable")
        near = nearest[: random.randint(1, MOST_TAKEN_OUT)].tolist()
        near.append(random.randrange(len(work.rows)))
        orders = list(dict.fromkeys(self._order_of[task] for task in near))
        out = {task for order in orders for task in order}
        rest = list(tours)
        for tour in tours:
            if not out.isdisjoint(tour.tasks):
                shorter = VroomTour(work, tour.number, [task for task in tour.tasks if task not in out])
                rest[tour.number] = self.mended(shorter)
        random.shuffle(orders)
        return self.filled(rest, orders)

    def filled(self, tours: list[VroomTour], orders: list[Order]) -> list[VroomTour]:
        """Return the tours with each of these orders at its cheapest place, if it has one."""
        tours = list(tours)
        for order in sorted(orders, key=lambda order: -self._visits[order[0]].order.priority):
            places = sorted(place for tour in tours for place in self._places(tour, order))
            for _, number, first, last in places:
                if self._expired():
                    return tours
                tasks = tours[number].tasks
                tasks = [*tasks[:first], order[0], *tasks[first:last], *order[1:], *tasks[last:]]
                longer = VroomTour(self._work, number, tasks)
                if longer.allowed:
                    tours[number] = longer
                    break
        return tours

    def _places(self, tour: VroomTour, order: Order) -> Iterator[tuple[float, int, int, int]]:
        """Yield the added cost, the vehicle and the legs of each place at which an order may fit."""
        work, vehicle = self._work, tour.vehicle
        if not set(self._visits[order[0]].order.skills) <= set(vehicle.skills):
            return
        base = 0.0 if tour.tasks else vehicle.fixed_cost + float(np.nan_to_num(tour.legs.cost[0]))
        stays = sum(sum(self._visits[task].task.times(vehicle.type)) for task in order)
        base += stays * vehicle.costs.per_task_hour / 3600
        direct = np.nan_to_num(tour.legs.cost)
        to, on, timely = self._detours(tour, order[0])
        if len(order) == 1:
            for leg in np.flatnonzero(timely & self._room(tour, order[0])).tolist():
                yield base + to[leg] + on[leg] - direct[leg], tour.number, leg, leg
            return
        to_drop, on_drop, timely_drop = self._detours(tour, order[1])
        between = float(work.roads.legs(vehicle, work.rows[order[0]], work.rows[order[1]]).cost)
        room = within(tour.loads + work.loads[order[0]], vehicle.capacity)
        for first in np.flatnonzero(timely).tolist():
            for last in range(first, len(room)):
                if not room[last]:
                    break
                added = base + to[first] - direct[first] + on_drop[last]
                added += between if last == first else on[first] + to_drop[last] - direct[last]
                if timely_drop[last] and not np.isnan(added):
                    yield added, tour.number, first, last

    def _room(self, tour: VroomTour, job: int) -> Any:
        """Return for each leg whether a job there keeps the capacity, and leaves a leg for each break."""
        before, after = tour.loads + self._work.unloads[job], tour.loads + self._work.loads[job]
        capacity = tour.vehicle.capacity
        room = np.logical_and.accumulate(within(before, capacity))
        room &= np.logical_and.accumulate(within(after, capacity)[::-1])[::-1]
        for rest in tour.vehicle.breaks:
            sooner = np.logical_or.accumulate(within(before, rest.max_load))
            room &= sooner | np.logical_or.accumulate(within(after, rest.max_load)[::-1])[::-1]
        return room

    def _detours(self, tour: VroomTour, task: int) -> tuple[Any, Any, Any]:
        """Return for each leg the costs to a task and on from it, and whether its windows give any hope."""
        work, row = self._work, self._work.rows[task]
        to = work.roads.legs(tour.vehicle, tour.rows[:-1], row)
        on = work.roads.legs(tour.vehicle, row, tour.rows[1:])
        opens, closes = work.windows[task][0][0], work.windows[task][-1][1]
        if not tour.tasks:
            return to.cost, on.cost, np.isfinite(to.cost)
        # Breaks and setups are left out of both bounds, since the new task may move or spare them.
        leaves = accumulate(
            zip(tour.stops[:-1], tour.drives, strict=False),
            lambda clock, leg: leg[0].soonest(clock + leg[1]) + leg[0].service,
            initial=tour.start.windows[0][0],
        )
        arrives = np.array(list(leaves), float) + to.seconds * TICKS - 1
        due = [max(row) - stop.service for stop, row in zip(tour.stops, tour.deadlines[1:], strict=True)]
        due[-1] = tour.start.windows[0][1]
        timely = (arrives <= closes) & (np.maximum(arrives, opens) + on.seconds * TICKS - 1 <= due)
        return to.cost, on.cost, timely & np.isfinite(to.cost + on.cost)
