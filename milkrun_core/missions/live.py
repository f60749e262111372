"""A mission kept in memory, so that deciding one more event replays none of the earlier ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from typing import Any, NamedTuple, Unpack

from milkrun_core.files.events import check_next, ledger_of
from milkrun_core.missions import check_unchanged, decide_one, undo
from milkrun_core.missions.offer import offers_from
from milkrun_core.missions.on_time.promises import likely_starts
from milkrun_core.model.instance import Customer, Event, Vehicle
from milkrun_core.model.mission import Mission, Offer
from milkrun_core.planning.day.history import Outlook, Snapshot, outlook_at, snapshot_of
from milkrun_core.planning.day.replay import Step, replay, replay_from, uncollected
from milkrun_core.planning.day.state import MissionState
from milkrun_core.planning.options import Options, settings

MARK_EVERY = 16


class _Mark(NamedTuple):
    """How a mission stood after so many decisions."""

    done: int
    state: MissionState
    snapshot: Snapshot


class Live:
    """A running mission. `decide` returns a new one and leaves this usable, as a dry run or an undo needs.

    Those that descend from one mission share a cache of travel times, so use them one thread at a time.
    """

    def __init__(self, mission: Mission) -> None:
        first = next(replay(mission))
        self._marks: tuple[_Mark, ...] = (_Mark(0, first.after, snapshot_of(first, None)),)
        self._catch_up(mission)

    @uncollected()
    def _catch_up(self, mission: Mission) -> None:
        """Stand after the mission's last decision, going on from the last mark before it."""
        self.mission = mission
        self._marks = tuple(mark for mark in self._marks if mark.done <= len(mission.decisions))
        self._done, self._state, self.snapshot = self._marks[-1]
        self._take(replay_from(self._state, mission, self._done))
        self._ledger = ledger_of(mission.instance, [decision.event for decision in mission.decisions])

    def _take(self, steps: Iterable[Step]) -> None:
        for step in steps:
            self._done += 1
            self._state, self.snapshot = step.after, snapshot_of(step, self.snapshot)
            if self._done % MARK_EVERY == 0:
                self._marks += (_Mark(self._done, self._state, self.snapshot),)

    def undone(self) -> Live:
        """The mission without its last event. This replays only a few decisions, however many there are."""
        before = copy(self)
        before._catch_up(undo(self.mission))
        return before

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
        after._take(steps)
        decisions = (*mission.decisions, *(step.decision for step in steps if step.decision))
        events = tuple(one.event for one in decisions if not one.again)
        instance = mission.instance.model_copy(update={"events": events})
        after.mission = mission.model_copy(update={"instance": instance, "decisions": decisions})
        return after

    def likely_starts(self, *, steady: bool = False) -> dict[tuple[str, int], tuple[float, float]]:
        """For each open service, the range that holds its start at the on-time rate, if there is one."""
        return likely_starts(self._state.steady if steady else self._state.current)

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
