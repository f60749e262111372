"""Picks the reason for a customer who is not served."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property

from milkrun_core.engine.insertion import RoundSlots, Slots, insert, slots_for
from milkrun_core.engine.problem import Flags, Routes, rules_delay, rules_only_price
from milkrun_core.model.clock import amount, figure
from milkrun_core.planning.cycle.compile.problem import Compiled
from milkrun_core.planning.cycle.reasons import goods, rounds, skills, times
from milkrun_core.planning.cycle.reasons.bounds import Obstacle, Reach

NOT_FOUND = "no way was found in the time given"


class Explainer:
    """Puts the limits of a compiled problem into words."""

    def __init__(self, compiled: Compiled) -> None:
        self.compiled = compiled
        self._stops: dict[str, list[int]] = {}
        for stop, lot in enumerate(compiled.parts.lots):
            self._stops.setdefault(lot.id, []).append(stop)
        self._obstacles: dict[str, str | None] = {}
        self._slots: Slots | RoundSlots | None = None
        self._conflicts = 0

    @cached_property
    def _reach(self) -> Reach:
        return Reach(self.compiled.problem)

    def hopeless(self, stops: Iterable[int]) -> set[str]:
        """Those customers of `stops` who have an obstacle."""
        return {who for stop in stops if self.obstacle(who := self.compiled.parts.lots[stop].id)}

    def obstacle(self, who: str) -> str | None:
        """Why a customer cannot be served even if nobody else were, or None if that is not proved."""
        if who not in self._obstacles:
            parts, stops = self.compiled.parts, self._stops[who]
            short = (times.too_short(parts, stop) for stop in stops)
            found = ((stop, self._reach.obstacle(stop)) for stop in stops)
            words = (self._word(stop, obstacle) for stop, obstacle in found if obstacle)
            self._obstacles[who] = next(filter(None, short), None) or next(words, None)
        return self._obstacles[who]

    def shortfall(self, who: str, required: Flags) -> str | None:
        """Why the fleet as a whole cannot carry the required stops, if it cannot."""
        return goods.shortfall(self.compiled, self._stops[who], required)

    def conflict(self, who: str, routes: Routes, proved: bool) -> str | Routes:
        """What keeps a customer out of `routes` or, if nothing does, those routes with the customer in."""
        compiled, stops = self.compiled, self._stops[who]
        day = compiled.parts.frozen.day
        if (price := day.book[who].skip_cost) is not None and who in day.unserved:
            outcome = "every way to serve it costs more" if proved else "no cheaper way to serve it was found"
            return f"it is skipped at its skip_cost of {figure(price)}; {outcome}"
        if not rules_only_price(compiled.problem):
            self._conflicts += 1
            reason = rounds.conflict(compiled, stops, routes, self._conflicts)
        else:
            reason = self._plain_conflict(stops, routes)
        if not isinstance(reason, str) and len(stops) > 1 and day.book[who].split:
            reason = insert(compiled.problem, routes, stops)
            if not any(stops[0] in route for route in reason):
                wanted = amount(goods.needs(compiled.parts, stops))
                reason = f"needs {wanted}; a part of it fits, but not the rest"
        if not isinstance(reason, str):
            return reason
        reason = skills.narrowed(compiled.parts, who, reason)
        return reason if proved else f"{NOT_FOUND}: {reason}"

    def _plain_conflict(self, stops: list[int], routes: Routes) -> str | Routes:
        """As `rounds.conflict`, for routes that make one trip and only deliver."""
        if self._slots is None or self._slots.routes != routes:
            self._slots = slots_for(self.compiled.problem, routes)
        vehicles, _, arrive, latest, _ = self._slots.spans(stops[0])
        if reason := goods.no_room_left(self.compiled, stops, routes, bool(len(vehicles))):
            return reason
        if self._slots.place(stops[0]) < math.inf:
            return list(self._slots.routes)
        return times.no_gap(self.compiled.parts, stops[0], vehicles, arrive, latest)

    def _word(self, stop: int, obstacle: Obstacle) -> str:
        compiled, parts = self.compiled, self.compiled.parts
        who = parts.lots[stop].id
        if obstacle.kind == "not allowed":
            if nobody := skills.nobody(parts, who):
                return nobody
            words = goods.not_aboard(parts, self._stops[who], stop)
        elif obstacle.kind == "room":
            words = goods.too_large(compiled, self._stops[who], stop)
        elif obstacle.kind == "no way there":
            words = "no connection leads to it from any place that a vehicle can reach in time"
        elif obstacle.kind == "no way back":
            words = "there is no way back: no connection leads from it to the end of a route in time"
        else:
            words = times.missed(parts, stop, obstacle, rules_delay(compiled.problem))
        return skills.narrowed(parts, who, words)
