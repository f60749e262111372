"""A mission kept in memory, so that deciding one more event replays none of the earlier ones."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from typing import Any, Unpack

from milkrun_core.files.events import check_next, ledger_of
from milkrun_core.missions import check_unchanged, decide_one
from milkrun_core.missions.offer import offers_from
from milkrun_core.model.instance import Customer, Event, Vehicle
from milkrun_core.model.mission import Mission, Offer
from milkrun_core.planning.day.history import Outlook, Snapshot, outlook_at, snapshot_of
from milkrun_core.planning.day.replay import replay
from milkrun_core.planning.options import Options, settings


class Live:
    """A running mission. `decide` returns a new one and leaves this usable, as a dry run or an undo needs.

    Those that descend from one mission share a cache of travel times, so use them one thread at a time.
    """

    def __init__(self, mission: Mission) -> None:
        shot = None
        for step in replay(mission):
            shot = snapshot_of(step, shot)
        assert shot is not None
        self.mission = mission
        self.snapshot: Snapshot = shot
        self._state = step.after
        self._ledger = ledger_of(mission.instance, [decision.event for decision in mission.decisions])

    @property
    def now(self) -> float:
        """The mission's clock, counted from the start of cycle 1."""
        return self._state.clock

    @property
    def fleet(self) -> Mapping[str, Vehicle]:
        """Every vehicle of the current cycle, by name."""
        return self._state.current.setup.fleet

    @property
    def pinned(self) -> Mapping[str, str]:
        """The vehicle of each customer who is pinned in the current cycle."""
        return self._state.current.pinned

    def pinned_in(self, cycle: int) -> Mapping[str, str]:
        """The pins of the current cycle or of a later one. Those of an earlier cycle are not kept."""
        if cycle < self._state.cycle:
            return {}
        return self.pinned if cycle == self._state.cycle else self._state.steady.pinned

    def outlook(self, at: float | None = None) -> Outlook:
        """How the day stands at a moment counted from the start of cycle 1, or at the mission's clock."""
        return outlook_at(self._state, self.snapshot, self.now if at is None else at)

    @property
    def retracted(self) -> frozenset[str]:
        """The ids of the facts that have been taken back, in any cycle."""
        states = self._state, *self._state.earlier.values()
        return frozenset(one.id for state in states for one in state.record if one.retracted and one.id)

    def decide(self, event: Event | Mapping[str, Any], **options: Unpack[Options]) -> Live:
        """The mission with one more event decided. Unlike `replan`, this skips no repeated event.

        A request that the event opens again is decided too, so the mission may gain several decisions.
        """
        mission, after = self.mission, copy(self)
        check_unchanged(mission, options)
        checked, after._ledger = check_next(mission.instance, self._ledger, event)
        self._state.current.table.warm()
        steps = decide_one(self._state, checked, settings(options), "Deciding", "event")
        after._state = steps[-1].after
        for step in steps:
            after.snapshot = snapshot_of(step, after.snapshot)
        decisions = (*mission.decisions, *(step.decision for step in steps if step.decision))
        events = tuple(one.event for one in decisions if not one.again)
        instance = mission.instance.model_copy(update={"events": events})
        after.mission = mission.model_copy(update={"instance": instance, "decisions": decisions})
        return after

    def offer(
        self,
        customer: str | Customer | Mapping[str, Any],
        *,
        at: float | None = None,
        width: float | None = None,
        **options: Unpack[Options],
    ) -> list[Offer]:
        """The windows that could be promised to a customer, as `milkrun_core.offer` gives them."""
        return offers_from(self._state, self.mission, customer, at, width, options)
