"""The arcs of a problem in ticks, with services and passes folded in."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from milkrun_core.planning.cycle.compile.nodes import Nodes
from milkrun_core.planning.cycle.compile.scales import choose_scales
from milkrun_core.planning.route.commitment import Commitment, FrozenDay
from milkrun_core.planning.route.limits import return_buffer
from milkrun_core.planning.route.schedule import TYPICAL, Call
from milkrun_core.planning.travel.roads import Leg, NoConnection
from milkrun_core.planning.travel.ticks import INEXACT_DIGITS, INT32_MAX, TickMatrices, scale_of, up


class Network:
    """The matrices of a `Problem`, each as [profile, node, node], and each vehicle's hours in ticks."""

    def __init__(
        self,
        frozen: FrozenDay,
        nodes: Nodes,
        commitments: Sequence[Commitment],
        base: Mapping[str, Sequence[Call]],
        moments: Sequence[float],
        move_penalty: float,
    ) -> None:
        """`moments` are further times that the ticks should hold exactly."""
        day, setup = frozen.day, frozen.setup
        self._day, self._nodes, self._commitments = day, nodes, commitments
        wanted = [setup.fleet[one.vehicle].profile for one in commitments]
        self.profiles = list(dict.fromkeys(wanted)) or [None]
        self.profile = np.array([self.profiles.index(name) for name in wanted], dtype=np.int64)
        self._detours = [(detour, self._legs(*detour)) for detour in nodes.detours(base)]
        self.passes = {
            (int(self.profile[one.vehicle]), tail, head): one.calls
            for one, _ in self._detours
            for tail in one.tails
            for head in one.heads
        }
        """The passes that are folded into an arc, by its profile and its two nodes."""

        tables = self._tables("planned")
        typical = [] if setup.instance.slow_legs is None else self._tables("typical")
        services = [setup.planned(day.service_of(call)) for call in nodes.calls]
        services += [0.0] * (len(nodes.places) - len(services))
        readies = [one.ready for one in commitments]
        limits = [day.deadline(one.vehicle) for one in commitments]
        loadings = [
            setup.base(one.vehicle).loading for one in commitments if setup.fleet[one.vehicle].time_cost
        ]
        reload_opens = frozen.now * any(one.homeward for one in commitments)
        times = [reload_opens, *services, *readies, *limits, *moments, *loadings]
        self.scales = scales = choose_scales(frozen, commitments, [*tables, *typical], times, move_penalty)
        self.ready, self.deadline = scales.earliest(readies), scales.latest(limits)
        self.service = up(np.minimum(services, 2 * setup.instance.period), scales.time)
        rates = [round(setup.rate(one.vehicle) * scales.rate) for one in commitments]
        self.rates = np.array(rates, dtype=np.int64) if len(set(rates)) > 1 else None
        """What each vehicle's arcs are multiplied by. A rate that all share is folded into `cost`."""
        per_unit = scales.cost // scales.rate * (rates[0] if len(set(rates)) == 1 else 1)

        self.missing = self._missing(tables)
        self.duration = self._durations(tables, lambda leg: setup.planned(leg.travel))
        self.usual = None
        if typical:
            self.usual = self._durations(typical, lambda leg: setup.envelope.number(leg.travel)[TYPICAL])
        costs = [(one.cost, one.cost_digits) for one in tables]
        self.cost = self._stack(costs, per_unit, lambda leg: leg.cost)
        kind = np.result_type(self.cost, self.duration)
        self.cost, self.duration = self.cost.astype(kind, copy=False), self.duration.astype(kind, copy=False)
        for vehicle, commitment in enumerate(commitments):
            if commitment.depart is not None:
                self._allow_late_return(vehicle, commitment)

    def lengths(self) -> tuple[NDArray[Any], int]:
        """The length of each arc in ticks, rounded up, and the ticks to a unit of length."""
        tables = self._tables("length")
        scale = max(10**INEXACT_DIGITS, *(scale_of(one.time_digits) for one in tables))
        lengths = [(one.time, one.time_digits) for one in tables]
        return self._stack(lengths, scale, lambda leg: leg.length), scale

    def keep_first_arrival(self, vehicle: int, stop: int) -> None:
        """A departure timed to arrive just as a window opens must not lose that by being rounded twice."""
        start, profile = self._nodes.start[vehicle], int(self.profile[vehicle])
        try:
            [leg] = self._legs(vehicle, [start], [stop], [])
        except NoConnection:
            return
        arrive = self.scales.earliest(self._commitments[vehicle].ready + self._day.setup.planned(leg.travel))
        if (arc := (profile, start, stop)) not in self.passes:
            self.duration[arc] = min(self.duration[arc], max(0, int(arrive) - self.ready[vehicle]))

    def _tables(self, holds: Any) -> list[TickMatrices]:
        return [self._day.table.of(name, holds).between(self._nodes.places) for name in self.profiles]

    def _legs(
        self, vehicle: int, tails: Sequence[int], heads: Sequence[int], calls: Sequence[Call]
    ) -> list[Leg]:
        places = self._nodes.places
        way = [places[tails[0]], *(call.passing for call in calls if call.passing)]
        end = None if heads[0] == self._nodes.open_end else places[heads[0]]
        return self._day.roads_of(self._commitments[vehicle].vehicle).legs(way, end)

    def _missing(self, tables: Sequence[TickMatrices]) -> NDArray[np.bool_] | None:
        """The arcs that have no connection, or None if there are none."""
        nodes = self._nodes
        elsewhere = [
            (nodes.start[vehicle], node)
            for vehicle, one in enumerate(self._commitments)
            for node in range(len(nodes.lots), len(nodes.calls))
            if one.released and one.reloading and nodes.calls[node] != one.released.call
        ]
        if not elsewhere and all(one.missing is None for one in tables):
            return None
        missing = np.array(
            [np.zeros_like(one.time, np.bool_) if one.missing is None else one.missing for one in tables]
        )
        if self._nodes.open_end is not None:
            missing[:, :, self._nodes.open_end] = missing[:, self._nodes.open_end] = False
        for arc in self.passes:
            missing[arc] = False
        for tail, head in elsewhere:  # A vehicle that is bound for one depot reloads there.
            missing[:, tail, head] = True
        return missing if missing.any() else None

    def _stack(
        self,
        matrices: Sequence[tuple[NDArray[Any], int | None]],
        scale: int,
        figure: Callable[[Leg], float],
        extra: int = 0,
    ) -> NDArray[Any]:
        """The profiles' matrices on one scale, in the smallest type that leaves room to add `extra`."""
        factors = [scale // scale_of(count) for _, count in matrices]
        detours = [int(up(sum(map(figure, legs)), scale)) for _, legs in self._detours]
        tops = [int(cells.max()) * by for (cells, _), by in zip(matrices, factors, strict=True)]
        largest = max(tops + detours)
        kind: Any = np.int32 if max(largest + extra, *factors) <= INT32_MAX else np.int64
        stack = matrices[0][0][None] if len(matrices) == 1 else np.array([cells for cells, _ in matrices])
        stack = stack.astype(kind, copy=False)
        for cells, factor in zip(stack, factors, strict=True):
            if factor != 1:
                cells *= factor
        if self._nodes.open_end is not None:
            stack[:, :, self._nodes.open_end] = 0
        for (detour, _), ticks in zip(self._detours, detours, strict=True):
            stack[self.profile[detour.vehicle]][np.ix_(detour.tails, detour.heads)] = ticks
        return stack

    def _durations(self, tables: Sequence[TickMatrices], figure: Callable[[Leg], float]) -> NDArray[Any]:
        """Travel times with the first node's service folded in. A missing arc outlasts every deadline."""
        beyond = 0
        if self.missing is not None:
            paces = (factor for name in self.profiles for _, factor in self._day.roads.of(name).paces)
            horizon = int(max(self.deadline.max(initial=0), self.ready.max(initial=0)))
            beyond = int(horizon / min([1.0, *map(min, paces)])) + 1
        extra = int(self.service.max()) + beyond
        stack = self._stack([(one.time, one.time_digits) for one in tables], self.scales.time, figure, extra)
        stack += self.service.astype(stack.dtype)[:, None]
        beyond += int(stack.max()) if beyond else 0
        for cells in stack:
            np.fill_diagonal(cells[: len(self._nodes.lots)], 0)
            for stops in (stops for stops in self._nodes.of.values() if len(stops) > 1):
                cells[np.ix_(stops, stops)] = 0
        if self.missing is not None:
            stack[self.missing] = beyond
        return stack

    def _allow_late_return(self, vehicle: int, commitment: Commitment) -> None:
        """Raise a deadline that a vehicle can no longer meet to its direct return."""
        arc = self.profile[vehicle], self._nodes.start[vehicle], self._nodes.end[vehicle]
        direct = int(self.ready[vehicle]) + int(self.duration[arc])
        if direct > self.deadline[vehicle] and not (self.missing is not None and self.missing[arc]):
            spare = return_buffer(self._day.setup, self._day.schedules[commitment.vehicle])
            if not commitment.ahead or (spare or 0.0) < 0:
                self.deadline[vehicle] = direct
