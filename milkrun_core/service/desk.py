"""One running mission: its events are decided in turn, and each decision is stored before it counts."""

from __future__ import annotations

import json
import math
import time
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from threading import RLock
from typing import Any

from milkrun_core import missions
from milkrun_core.files.events import parse_event
from milkrun_core.missions.live import Live
from milkrun_core.model.mission import Decision, Offer, Outcome
from milkrun_core.model.values import is_clock_time
from milkrun_core.planning.options import Options
from milkrun_core.service import config
from milkrun_core.service.clock import LocalTime, end_of, today
from milkrun_core.service.config import Refused
from milkrun_core.service.progress import Watcher
from milkrun_core.service.store import Store, event_id

TRIAL_SECONDS = 120
"""A trial that is older cannot be accepted, because the vehicles have moved on."""
REMEMBERED = 16
"""So many trials and earlier states stay in memory. A deeper undo replays the mission."""
SLOT_SECONDS = 0.1
MANY_CUSTOMERS = 200
QUICK_SECONDS = 0.04


@dataclass(frozen=True)
class Standing:
    """A mission at one revision. It never changes, so readers need no lock."""

    live: Live
    revision: int


class Stale(Refused):
    """The client acted on a revision that is no longer in force. `decision` is its event, tried again."""

    def __init__(self, revision: int, decision: Decision | None = None) -> None:
        super().__init__(412, "the day has moved on since this was tried", "Look again before you accept")
        self.revision, self.decision = revision, decision


class Desk:
    """A stored mission, brought to life."""

    def __init__(self, store: Store, key: str, search: Options) -> None:
        self.key, self._store, self._search = key, store, search
        mission, revision, self.clock = store.load(key)
        self.standing = Standing(Live(mission), revision)
        self.watcher: Watcher | None = None
        self._turn = RLock()
        self._earlier: deque[Live] = deque(maxlen=REMEMBERED)
        self._trials: deque[tuple[str, float, Live]] = deque(maxlen=REMEMBERED)

    def now(self) -> float:
        """The `at` of an event that happens now. It is never before the last decision."""
        return max(self.standing.live.now, self.clock.moment())

    def shown_time(self) -> LocalTime:
        """What the pages' clock shows: the local time, unless the clock is held."""
        return self.clock.local() if self.clock.held is None else self.clock.split(self.now())

    def cycle_in_use(self) -> int:
        """The last cycle in which anything was decided."""
        return max((decision.cycle for decision in self.standing.live.mission.decisions), default=1)

    def is_past(self) -> bool:
        """Whether the cycle in use began before today, and its routes are over."""
        start = LocalTime(self.cycle_in_use(), 0)
        plan = self.standing.live.outlook(self.clock.at(start._replace(time=math.inf))).view.plan
        end = start._replace(time=end_of(plan, self.clock.clock.period))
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

    def ask(self, event: Mapping[str, Any], options: Options) -> tuple[Standing, Live]:
        """The mission as it stands, and as it would be after the event."""
        with self._turn:
            after = self._decided(event, options)
            self._trials.appendleft((_spelling(event), time.monotonic(), after))
            return self.standing, after

    def decide(
        self, event: Mapping[str, Any], options: Options, revision: int | None = None
    ) -> tuple[str, int]:
        """The decision as JSON, and the new revision. Given a `revision`, it accepts that trial's answer."""
        with self._turn:
            if answer := self.first_answer(event):
                return answer, self.standing.revision
            after = (
                self._decided(event, options) if revision is None else self._tried(event, options, revision)
            )
            decision = after.mission.decisions[-1]
            self._store.append(self.key, decision)
            self._earlier.append(self.standing.live)
            return decision.model_dump_json(), self._advance(after)

    def undo(self, revision: int | None = None) -> tuple[Decision, int]:
        """Take back the last decision. It gives that decision and the new revision."""
        with self._turn:
            mission = self.standing.live.mission
            if revision not in (None, self.standing.revision):
                raise Stale(self.standing.revision)
            if not mission.decisions:
                raise Refused(409, "there is no decision to take back")
            if not self._earlier:
                self._earlier.append(Live(missions.undo(mission)))
            self._store.undo(self.key)
            return mission.decisions[-1], self._advance(self._earlier.pop())

    def has_trial(self) -> bool:
        """Whether the answer of a trial can still be accepted."""
        return any(time.monotonic() - trial[1] <= TRIAL_SECONDS for trial in self._trials.copy())

    def offers(self, customer: str | Mapping[str, Any], width: float | None) -> list[Offer]:
        """The windows that could be promised now."""
        with self._turn:
            options = self._search | Options(time_limit=SLOT_SECONDS)
            return self.standing.live.offer(customer, at=self.now(), width=width, **options)

    def _decided(self, event: Mapping[str, Any], options: Options) -> Live:
        live, dated = self.standing.live, self._dated(event)
        config.check_growth(
            live.mission.instance, [dated], len(live.snapshot.current.customers), len(live.fleet)
        )
        self.watcher = Watcher("deciding")
        try:
            chosen = self._search | options | Options(monitor=self.watcher)
            return _quickly(live, dated, chosen)
        finally:
            self.watcher = None

    def _dated(self, event: Mapping[str, Any]) -> dict[str, Any]:
        """The event with its time. A running clock reads clock times in its own cycle, and no later one."""
        dated = {"at": self.now(), **event}
        if self.clock.held is not None or "at" not in event:
            return dated
        instance, now = self.standing.live.mission.instance, self.clock.local()
        if is_clock_time(event["at"]) and "cycle" not in event:
            with suppress(ValueError):  # Reading the event words the fault.
                time_of_cycle = instance.clock.moment(event["at"])
                if time_of_cycle < instance.period or time_of_cycle <= now.time:
                    dated["at"] = self.clock.at(LocalTime(now.cycle, time_of_cycle))
        if self.clock.split(parse_event(instance, dated).at).cycle > max(now.cycle, self.cycle_in_use()):
            cause = f"this is dated after the running round, of {self.clock.date_of(now._replace(time=0))}"
            raise Refused(422, cause, "Leave out `at` to mean now, or hold the clock to rehearse it")
        return dated

    def _tried(self, event: Mapping[str, Any], options: Options, revision: int) -> Live:
        spelling = _spelling(event)
        when, after = next((trial[1:] for trial in self._trials if trial[0] == spelling), (0.0, None))
        if revision != self.standing.revision or (after and time.monotonic() - when > TRIAL_SECONDS):
            raise Stale(self.standing.revision, self.ask(event, options)[1].mission.decisions[-1])
        return after or self._decided(event, options)

    def _advance(self, live: Live) -> int:
        self._trials.clear()
        self.standing = Standing(live, self.standing.revision + 1)
        return self.standing.revision


def _quickly(live: Live, event: Mapping[str, Any], options: Options) -> Live:
    """The mission after an event. Unless a budget is given, a large mission gets a quick try first.

    The quick answer stands if it serves everyone on time. Any other answer gets the usual time.
    """
    budgeted = options.get("time_limit") or options.get("iterations")
    if not budgeted and len(live.mission.instance.customers) > MANY_CUSTOMERS:
        quick = live.decide(event, **(options | Options(time_limit=QUICK_SECONDS)))
        decision = quick.mission.decisions[-1]
        if decision.proved or (decision.outcome == Outcome.REROUTED and decision.reason is None):
            return quick
    return live.decide(event, **options)


def _spelling(event: Mapping[str, Any]) -> str:
    return json.dumps(event, sort_keys=True)
