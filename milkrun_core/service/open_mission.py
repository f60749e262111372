"""One running mission: its events are decided in turn, and each decision is stored before it counts."""

from __future__ import annotations

import json
import math
import time
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from inspect import get_annotations
from threading import RLock
from typing import Any, NamedTuple

from milkrun_core.files.events import parse_event
from milkrun_core.missions.live import Live
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Decision, Offer, Outcome
from milkrun_core.model.values import is_clock_time
from milkrun_core.planning.options import Options
from milkrun_core.plugin.disturbance import Fact
from milkrun_core.service import config
from milkrun_core.service.clock import LocalTime, end_of, today
from milkrun_core.service.config import Refused
from milkrun_core.service.progress import Watcher
from milkrun_core.service.store import Rung, Store, Undone, event_id, new_key, redo_id

TRIAL_SECONDS = 120
"""A trial that is older cannot be accepted, because the vehicles have moved on."""
REMEMBERED = 16
"""So many trials and earlier states stay in memory. A deeper undo replays a few decisions."""
QUIET_SECONDS = 2 * 3600
"""A night's work stays open so long after its last decision, as a breakdown can end its last route."""
SLOT_SECONDS = 0.1
MANY_CUSTOMERS = 200
QUICK_SECONDS = 0.04


@dataclass(frozen=True)
class MissionRevision:
    """A mission at one revision. It never changes, so readers need no lock."""

    live: Live
    revision: int
    undone: tuple[Undone, ...]
    just_undone: int | None
    """The number of the undone decision that can be brought back as it was."""


@dataclass(frozen=True)
class Trial:
    """An event that was tried at the monotonic time `made`, which was the mission's moment `now`."""

    spelling: str
    made: float
    now: float
    before: MissionRevision
    after: Live

    @property
    def decisions(self) -> tuple[Decision, ...]:
        """The decision on the event, and those that follow from it."""
        return _added(self.before.live, self.after)

    @property
    def decision(self) -> Decision:
        """The answer to the event."""
        return self.decisions[0]


class _TakenBack(NamedTuple):
    """The mission as it was before an undo, and the clock's moment at that undo."""

    live: Live
    moment: float


class Stale(Refused):
    """The client acted on a revision that is no longer in force. `decision` is its event, tried again."""

    def __init__(self, revision: int, decision: Decision | None = None) -> None:
        super().__init__(412, "the day has moved on since this was tried", "Look again before you accept")
        self.revision, self.decision = revision, decision


class OpenMission:
    """A stored mission that is in memory, and takes events."""

    def __init__(self, store: Store, key: str, search: Options) -> None:
        self.key, self._store, self._search = key, store, search
        mission, revision, self.clock = store.load(key)
        self.watcher: Watcher | None = None
        self._turn = RLock()
        self._earlier: deque[Live] = deque(maxlen=REMEMBERED)
        self._undone: deque[_TakenBack] = deque(maxlen=REMEMBERED)
        self._trials: deque[Trial] = deque(maxlen=REMEMBERED)
        self.latest = self._revision_of(Live(mission), revision)

    def now(self) -> float:
        """The `at` of an event that happens now. It is never before the last decision."""
        return max(self.latest.live.now, self.clock.moment())

    def shown_time(self) -> LocalTime:
        """What the pages' clock shows: the local time, unless the clock is held."""
        return self.clock.local() if self.clock.held is None else self.clock.split(self.now())

    def cycle_in_use(self) -> int:
        """The last cycle in which anything was decided."""
        return max((decision.cycle for decision in self.latest.live.mission.decisions), default=1)

    def is_past(self) -> bool:
        """Whether the cycle in use began before today, and both its routes and its decisions are over."""
        start = LocalTime(self.cycle_in_use(), 0)
        plan = self.latest.live.outlook(self.clock.at(start._replace(time=math.inf))).view.plan
        ends = [end_of(plan, self.clock.clock.period)]
        if self.latest.live.mission.decisions:
            quiet = QUIET_SECONDS / SECONDS[self.clock.clock.unit]
            ends.append(self.clock.split(self.latest.live.now).time + quiet)
        end = start._replace(time=max(ends))
        return self.clock.date_of(start) < today(self.clock.zone) and self.clock.local() > end

    def hold(self, moment: float | None) -> None:
        """Stop the clock at a moment, or with None let it follow the real time."""
        with self._turn:
            clock = replace(self.clock, held=moment)
            self._store.set_clock(self.key, clock)
            self.clock = clock

    def first_answer(self, event: Mapping[str, Any]) -> str | None:
        """The decision, as JSON, that an event with this one's id has had."""
        name = event_id(event.get("id"))
        return None if name is None else self._store.answer(self.key, name)

    def ask(self, event: Mapping[str, Any], options: Options) -> Trial:
        """Try an event. Nothing changes, but the answer is remembered so that it can be accepted."""
        with self._turn:
            made, now = time.monotonic(), self.now()
            trial = Trial(_spelling(event), made, now, self.latest, self._decided(event, options))
            self._trials.appendleft(trial)
            return trial

    def decide(
        self, event: Mapping[str, Any], options: Options, revision: int | None = None
    ) -> tuple[str, int]:
        """The decision as JSON, and the new revision. Given a `revision`, it accepts that trial's answer."""
        with self._turn:
            if answer := self.first_answer(event):
                return answer, self.latest.revision
            after = (
                self._decided(event, options) if revision is None else self._tried(event, options, revision)
            )
            decision = self._keep(after)
            self._undone.clear()
            return decision.model_dump_json(), self._advance(after)

    def accept(self, event: Mapping[str, Any], revision: int, redone: int | None = None) -> None:
        """Keep the very answer of a trial, and never one that nobody has seen, as after a restart.

        If the event redoes an undone decision, `redone` is the number of that.
        """
        with self._turn:
            name = None if redone is None else redo_id(redone)
            if self.first_answer({"id": name} if name else event):
                return
            trial = self._trial_of(event)
            if revision != self.latest.revision or trial is None or self._outdated(trial):
                raise Stale(self.latest.revision)
            self._keep(trial.after, name)
            self._undone.clear()
            self._advance(trial.after)

    def undo(self, revision: int | None = None) -> tuple[Decision, int]:
        """Take back the last event. It gives its decision and the new revision."""
        with self._turn:
            live = self.latest.live
            if revision not in (None, self.latest.revision):
                raise Stale(self.latest.revision)
            if not live.mission.decisions:
                raise Refused(409, "there is no decision to take back")
            if not self._earlier:
                self._earlier.append(live.undone())
            self._store.undo(self.key)
            earlier = self._earlier.pop()
            self._undone.append(_TakenBack(live, self.clock.moment()))
            return _added(earlier, live)[0], self._advance(earlier)

    def redo(self, number: int) -> None:
        """Bring back the very decision that was undone last, unless the vehicles have moved on since."""
        with self._turn:
            if number != self.latest.just_undone:
                raise Stale(self.latest.revision)
            live, undone_at = self._undone[-1]
            if abs(self.clock.moment() - undone_at) * SECONDS[self.clock.clock.unit] > TRIAL_SECONDS:
                raise Stale(self.latest.revision)
            self._keep(live, redo_id(number))
            self._undone.pop()
            self._advance(live)

    def rung(self, cycle: int) -> dict[str, Rung]:
        """The customers who have been rung in a cycle."""
        return self._store.rung(self.key, cycle)

    def has_trial(self) -> bool:
        """Whether the answer of a trial can still be accepted."""
        return any(time.monotonic() - trial.made <= TRIAL_SECONDS for trial in self._trials.copy())

    def offers(self, customer: str | Mapping[str, Any], width: float | None) -> list[Offer]:
        """The windows that could be promised now."""
        with self._turn:
            options = self._search | Options(time_limit=SLOT_SECONDS)
            return self.latest.live.offer(customer, at=self.now(), width=width, **options)

    def _decided(self, event: Mapping[str, Any], options: Options) -> Live:
        live, dated = self.latest.live, self._dated(event)
        config.check_growth(
            live.mission.instance, [dated], len(live.snapshot.current.customers), len(live.fleet)
        )
        self.watcher = Watcher("deciding")
        try:
            chosen = self._search | options | Options(monitor=self.watcher)
            return _quickly(live, _named(live.mission.instance, dated), chosen)
        finally:
            self.watcher = None

    def _dated(self, event: Mapping[str, Any]) -> dict[str, Any]:
        """The event with its time. A running clock reads clock times in its own cycle, and no later one."""
        dated = {"at": self.now(), **event}
        if self.clock.held is not None or "at" not in event:
            return dated
        instance, now = self.latest.live.mission.instance, self.clock.local()
        if is_clock_time(event["at"]) and "cycle" not in event:
            with suppress(ValueError):  # Reading the event words the fault.
                time_of_cycle = instance.clock.moment(event["at"])
                if time_of_cycle < instance.period or time_of_cycle <= now.time:
                    dated["at"] = self.clock.at(LocalTime(now.cycle, time_of_cycle))
        if self.clock.split(parse_event(instance, dated).at).cycle > max(now.cycle, self.cycle_in_use()):
            cause = f"this is dated after the running round, of {self.clock.date_of(now._replace(time=0))}"
            raise Refused(422, cause, "Leave out `at` to mean now, or hold the clock to rehearse it")
        return dated

    def _trial_of(self, event: Mapping[str, Any]) -> Trial | None:
        spelling = _spelling(event)
        return next((trial for trial in self._trials if trial.spelling == spelling), None)

    def _tried(self, event: Mapping[str, Any], options: Options, revision: int) -> Live:
        trial = self._trial_of(event)
        if revision != self.latest.revision or (trial and self._outdated(trial)):
            raise Stale(self.latest.revision, self.ask(event, options).decision)
        return trial.after if trial else self._decided(event, options)

    def _outdated(self, trial: Trial) -> bool:
        """Whether time has passed since a trial, or somebody has moved the clock."""
        moved = abs(self.now() - trial.now) * SECONDS[self.clock.clock.unit]
        allowed = TRIAL_SECONDS if self.clock.held is None else 0
        return moved > allowed or time.monotonic() - trial.made > TRIAL_SECONDS

    def _keep(self, after: Live, name: str | None = None) -> Decision:
        decisions = _added(self.latest.live, after)
        self._store.append(self.key, decisions, name)
        self._earlier.append(self.latest.live)
        return decisions[0]

    def _advance(self, live: Live) -> int:
        self._trials.clear()
        self.latest = self._revision_of(live, self.latest.revision + 1)
        return self.latest.revision

    def _revision_of(self, live: Live, revision: int) -> MissionRevision:
        undone, just_undone = self._store.undone(self.key), None
        if self._undone:
            last = _added(live, self._undone[-1].live)[0].event
            just_undone = max((one.number for one in undone if one.decision.event == last), default=None)
        return MissionRevision(live, revision, undone, just_undone)


def _added(before: Live, after: Live) -> tuple[Decision, ...]:
    """The decision on an event, and those on any requests that it has had decided again."""
    return after.mission.decisions[len(before.mission.decisions) :]


def _named(instance: Instance, event: dict[str, Any]) -> dict[str, Any]:
    """The event, with an id if it is a fact that has none. Only so can it be taken back."""
    parsed = parse_event(instance, event)
    own_key = "id" in get_annotations(type(parsed))  # A plugin may mean something else by it.
    if isinstance(parsed, Fact) and parsed.id is None and not own_key:
        return event | {"id": new_key()}
    return event


def _quickly(live: Live, event: Mapping[str, Any], options: Options) -> Live:
    """The mission after an event. Unless a budget is given, a large mission gets a quick try first.

    The quick answer stands if it serves everyone on time. Any other answer gets the usual time.
    """
    budgeted = options.get("time_limit") or options.get("iterations")
    if not budgeted and len(live.mission.instance.customers) > MANY_CUSTOMERS:
        quick = live.decide(event, **(options | Options(time_limit=QUICK_SECONDS)))
        decision = _added(live, quick)[0]
        if decision.proved or (decision.outcome == Outcome.REROUTED and decision.reason is None):
            return quick
    return live.decide(event, **options)


def _spelling(event: Mapping[str, Any]) -> str:
    return json.dumps(event, sort_keys=True)
