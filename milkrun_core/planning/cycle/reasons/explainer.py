"""Reasons: what binds a customer who is not served, with its figures."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from milkrun_core.model.clock import figure
from milkrun_core.planning.cycle.compile.problem import Compiled
from milkrun_core.planning.cycle.reasons.bounds import Obstacle, Reach
from milkrun_core.planning.route.build import service_within
from milkrun_core.planning.route.limits import room_left
from milkrun_core.planning.route.schedule import Load, exceeds, total
from milkrun_core.plugin.insertion import Slots
from milkrun_core.plugin.problem import Flags, Routes

NOT_FOUND = "no way was found in the time given"


def amount(load: Sequence[float]) -> str:
    """`40`, or `[600, 3]`."""
    return figure(load[0]) if len(load) == 1 else f"[{', '.join(map(figure, load))}]"


class Explainer:
    """Puts a compiled problem's limits into words."""

    def __init__(self, compiled: Compiled) -> None:
        self.compiled = compiled
        self._frozen, self._setup = compiled.frozen, compiled.frozen.setup
        self._show = self._setup.clock.show
        self._reach = Reach(compiled.problem)
        self._stops: dict[str, list[int]] = {}
        for stop, lot in enumerate(compiled.lots):
            self._stops.setdefault(lot.id, []).append(stop)
        self._obstacles: dict[str, str | None] = {}
        self._slots: tuple[Routes, Slots, list[Load]] | None = None

    def hopeless(self, stops: Iterable[int]) -> set[str]:
        """Those customers of `stops` who have an obstacle."""
        return {who for stop in stops if self.obstacle(who := self.compiled.lots[stop].id)}

    def obstacle(self, who: str) -> str | None:
        """Why a customer cannot be served even if nobody else were; None if that is not proved."""
        if who not in self._obstacles:
            found = ((stop, self._reach.obstacle(stop)) for stop in self._stops[who])
            words = (self._word(stop, obstacle) for stop, obstacle in found if obstacle)
            self._obstacles[who] = self._too_short(who) or next(words, None)
        return self._obstacles[who]

    def shortfall(self, who: str, required: Flags) -> str | None:
        """Why the fleet as a whole cannot carry the required stops, if it cannot."""
        problem = self.compiled.problem
        if (problem.demand[required].sum(axis=0) <= problem.room.sum(axis=0)).all():
            return None
        size, lots = self._setup.dimensions, self.compiled.lots
        others = total(
            [lot.quantity for lot, due in zip(lots, required, strict=True) if due and lot.id != who], size
        )
        room = total(self._rooms([[]] * problem.vehicles), size)
        left = [max(0.0, free - used) for free, used in zip(room, others, strict=True)]
        return f"needs {amount(self._needs(who))}; the room left in the whole fleet is {amount(left)}"

    def conflict(self, who: str, routes: Routes, proved: bool) -> str:
        """What keeps a customer out of `routes`."""
        reason = self._conflict(who, routes)
        return reason if proved else f"{NOT_FOUND}: {reason}"

    def _conflict(self, who: str, routes: Routes) -> str:
        if self._slots is None or self._slots[0] is not routes:
            self._slots = routes, Slots(self.compiled.problem, routes), self._rooms(routes)
        _, slots, rooms = self._slots
        stops, network = self._stops[who], self.compiled.network
        vehicle, _, arrive, latest, _ = slots.spans(stops[0])
        allowed = self.compiled.problem.allowed
        rooms = [room for v, room in enumerate(rooms) if allowed is None or allowed[v, stops[0]]]
        if len(stops) > 1:
            spare = total(rooms, self._setup.dimensions)
            if all(rooms) and any(map(exceeds, self._needs(who), spare)):
                return (
                    f"needs {amount(self._needs(who))}; the room left in the whole fleet is {amount(spare)}"
                )
        if not len(vehicle):
            return self._no_room(self.compiled.lots[stops[0]].quantity, rooms, "the most room left is")
        if (arrive > latest).all():
            best = int((arrive - latest).argmin())
            if arrive[best] - latest[best] > network.deadline.max() and network.forbidden is not None:
                return "no connection joins it to the routes of the other orders"
            late = self._setup.clock.span((arrive[best] - latest[best]) / network.time_scale)
            return (
                f"at best it makes another stop or the return of {self._name(vehicle[best])} late by {late}"
            )
        customer = self._frozen.day.book[who]
        gaps = np.flatnonzero(arrive <= latest)
        firsts, lasts = (network.origin + times[gaps] / network.time_scale for times in (arrive, latest))
        windows = np.array(self._setup.instance.windows_of(customer))
        after = firsts[:, None] + service_within(self._setup, customer) - windows[:, 1]
        misses = np.maximum(after, windows[:, 0] - lasts[:, None])
        gap, window = divmod(int(misses.argmin()), len(windows))
        name, lead = self._name(vehicle[gaps[gap]]), "with the other orders on time"
        if misses[gap, window] <= 0:
            part = (
                "a part of it, but no vehicle the rest"
                if len(stops) > 1
                else "it, but the solver left it out"
            )
            return f"needs {amount(self._needs(who))}; {name} could take {part}"
        if after[gap, window] > 0:
            return f"{lead}, {self._arrival(who, firsts[gap], name, windows[window, 1])}"
        opens = self._show(windows[window, 0])
        return f"{lead}, {name} must begin by {self._show(lasts[gap])}; the window opens at {opens}"

    def _word(self, stop: int, obstacle: Obstacle) -> str:
        lot, time = self.compiled.lots[stop], self.compiled.network.time
        if obstacle.kind == "not allowed":
            return self._not_allowed(stop)
        if obstacle.kind == "room":
            return self._too_large(stop)
        if obstacle.kind == "no way there":
            return "no connection leads to it from any place that a vehicle can reach in time"
        if obstacle.kind == "no way back":
            return "there is no way back: no connection leads from it to the end of a route in time"
        return self._missed(lot.id, time(obstacle.figure), self._name(obstacle.vehicle), time(obstacle.limit))

    def _missed(self, who: str, arrive: float, vehicle: str, latest: float) -> str:
        """Why each window fails, given the earliest arrival and the latest start that is back in time."""
        customer, show = self._frozen.day.book[who], self._show
        windows, within = self._setup.instance.windows_of(customer), service_within(self._setup, customer)
        end = self.compiled.network.time(int(self.compiled.problem.deadline.max()))
        missed = [
            close for opens, close in windows if exceeds(arrive, opens) and exceeds(arrive + within, close)
        ]
        parts = [self._arrival(who, arrive, vehicle, max(missed))] if missed else []
        for opens, close in (window for window in windows if window[1] not in missed):
            which = f"the window from {show(opens)} to {show(close)}" if len(windows) > 1 else "the window"
            if exceeds(opens + within, close):
                parts.append(f"{which} is too short for a service of up to {self._setup.clock.span(within)}")
            elif exceeds(opens, end):
                parts.append(
                    f"{which} opens{f' at {show(opens)},' * (len(windows) == 1)} after the last shift ends at {show(end)}"
                )
            else:
                start = f"the earliest sure start{f' in {which}' * (len(windows) > 1)} is {show(max(arrive, opens))}"
                limit = f"only a start by {show(latest)} is" if latest >= 0 else "no start is"
                parts.append(f"{start} by {vehicle}; {limit} back by the end of the shift")
                break
        return "; ".join(parts)

    def _arrival(self, who: str, arrive: float, vehicle: str, close: float) -> str:
        text = f"the earliest sure arrival is {self._show(arrive)} by {vehicle}"
        if within := service_within(self._setup, self._frozen.day.book[who]):
            text += f", so service ends at {self._show(arrive + within)}"
        return f"{text}; the window closes at {self._show(close)}"

    def _too_short(self, who: str) -> str | None:
        customer, span = self._frozen.day.book[who], self._setup.clock.span
        widest = max(close - opening for opening, close in self._setup.instance.windows_of(customer))
        within = service_within(self._setup, customer)
        if not exceeds(within, widest):
            return None
        return f"its service takes up to {span(within)}; the window lasts only {span(widest)}"

    def _not_allowed(self, stop: int) -> str:
        who, _, holder = self.compiled.lots[stop]
        commitments, now = self._frozen.commitments, self._show(self._frozen.now)
        aboard = {
            name: commitment.cargo[who]
            for name, commitment in commitments.items()
            if commitment.cargo and who in commitment.cargo
        }
        if holder in aboard and commitments[holder].finished:
            state = "has broken down" if holder in self._frozen.day.broken else "is on its way home"
            return f"its goods are on {holder}, which {state}"
        if holder in aboard and any(commitment.vehicle == holder for commitment in self.compiled.commitments):
            needs, left = amount(self._needs(who)), total(list((commitments[holder].cargo or {}).values()), 1)
            if exceeds(self._frozen.day.loads.get(holder, left)[0], left[0]):
                return (
                    f"needs {needs}; {holder} is loaded, so the {amount(aboard[holder])} agreed cannot grow"
                )
            return f"needs {needs}; {holder} has loaded {amount(aboard[holder])} for it"
        if holder in aboard:
            return f"its goods are on {holder}, which cannot leave before its shift ends"
        if self.compiled.commitments:
            return f"goods are dedicated, and by {now} every vehicle still at work has begun loading"
        return f"at {now} every vehicle is done for the cycle, or its shift leaves no time"

    def _too_large(self, stop: int) -> str:
        lot, problem = self.compiled.lots[stop], self.compiled.problem
        rooms = self._rooms([[]] * problem.vehicles)
        rooms = [room for v, room in enumerate(rooms) if problem.allowed is None or problem.allowed[v, stop]]
        split, fleet = self._frozen.day.book[lot.id].split, total(rooms, self._setup.dimensions)
        if split and any(map(exceeds, self._needs(lot.id), fleet)):
            return f"needs {amount(self._needs(lot.id))}; the whole fleet has room for {amount(fleet)}"
        used = len(rooms) < len(self._frozen.commitments) or problem.out.any()
        words = self._no_room(
            lot.quantity, rooms, "the most room left is" if used else "the largest vehicle holds"
        )
        return f"{words}, less than a lot of {figure(split)}" if split else words

    def _no_room(self, quantity: Load, rooms: list[Load], words: str) -> str:
        if not rooms or not all(rooms):
            return "every route that it could join is late already"
        nearest = max(
            rooms, key=lambda room: min([1.0, *(f / q for f, q in zip(room, quantity, strict=False) if q)])
        )
        return f"needs {amount(quantity)}; {words} {amount(nearest)}"

    def _rooms(self, routes: Routes) -> list[Load]:
        lots = self.compiled.lots
        return [
            room_left(
                self._setup,
                commitment.vehicle,
                [v.quantity for v in commitment.committed] + [lots[s].quantity for s in route],
            )
            for commitment, route in zip(self.compiled.commitments, routes, strict=True)
        ]

    def _needs(self, who: str) -> Load:
        return total([self.compiled.lots[stop].quantity for stop in self._stops[who]], self._setup.dimensions)

    def _name(self, vehicle: int) -> str:
        return self.compiled.commitments[vehicle].vehicle
