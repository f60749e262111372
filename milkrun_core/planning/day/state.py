"""Where a mission stands between two events, and the answer that an event gets."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from milkrun_core.model.clock import figure
from milkrun_core.model.errors import InputError, PluginError
from milkrun_core.model.instance import Customer, Event
from milkrun_core.model.mission import Outcome
from milkrun_core.planning.cycle import Refusal, Search, Solved
from milkrun_core.planning.day.corrections import Record, position, with_overdue
from milkrun_core.planning.day.freeze import settled
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.schedule import LATEST, Kind, Schedule, exceeds
from milkrun_core.planning.route.setup import Setup
from milkrun_core.plugin.disturbance import Fact, Request
from milkrun_core.plugin.solver import Status
from milkrun_core.plugin.statements import Retracted
from milkrun_core.plugin.vetting import statements_of, subject_of, terms_of

T = TypeVar("T")
IN_FORCE = "in force"
"""Routes that needed no solver name this as theirs."""


@dataclass(frozen=True)
class Answer:
    """The plans that follow an event, with what is needed to explain them."""

    outcome: Outcome
    proved: bool
    current: Solved
    steady: Solved
    refused: Refusal | None = None
    refused_later: Refusal | None = None
    corrected: Day | None = None
    """The day as a fact corrected it, before any stop was moved."""
    pointless: str | None = None
    doubt: str | None = None
    advice: str | None = None
    presumed: tuple[str, ...] = ()
    taken_from: tuple[str, ...] = ()
    unmet: tuple[str, ...] = ()
    promised: dict[str, tuple[float, float]] | None = None


@dataclass(frozen=True)
class MissionState:
    """`current` is the plan in force in `cycle`, and `steady` that for later cycles."""

    setup: Setup
    current: Day
    steady: Day
    penalty: float
    cycle: int = 1
    now: float = 0.0
    clock: float = 0.0
    """The same moment as `now`, counted from the start of cycle 1."""
    record: Record = ()
    """The facts of this cycle."""
    put_off: tuple[Event, ...] = ()
    """The requests that were not met in this cycle because their stop counted as served."""
    earlier: Mapping[int, MissionState] = field(default_factory=dict)
    """How each earlier cycle that had events stood after its last one."""

    @classmethod
    def opening(cls, day: Day) -> MissionState:
        """The state of a new plan. The move penalty is by default its mean leg cost."""
        setup = day.setup
        penalty = setup.instance.move_penalty
        if penalty is None:
            schedules = [day.schedules[name] for name in setup.fleet if name in day.schedules]
            driven = sum(schedule.price.distance for schedule in schedules)
            penalty = round(driven / max(1, sum(len(schedule.visits) + 1 for schedule in schedules)), 4)
        return cls(setup, day, day, penalty)

    def at(self, moment: float) -> MissionState:
        """The state at a moment counted from the start of cycle 1. Overdue vehicles are moved on to it."""
        index, now = divmod(moment, self.setup.instance.period)
        state = replace(self, steady=settled(self.steady, 0.0), now=now, clock=moment)
        if index + 1 != self.cycle:
            earlier = {**self.earlier, self.cycle: replace(self, earlier={})}
            cycle = int(index) + 1
            state = replace(state, current=state.steady, cycle=cycle, record=(), put_off=(), earlier=earlier)
        return replace(state, current=settled(with_overdue(state.current, now), now))

    def in_cycle(self, cycle: int) -> MissionState:
        """The last state from which a cycle can be reached: its own, or else that of a cycle before it."""
        if cycle >= self.cycle:
            return self
        return self.earlier[max(number for number in self.earlier if number <= cycle)]

    def facing(self, event: Request | Fact) -> tuple[Day, MissionState]:
        """The plan in force for an event, and the state in which it is decided.

        A fact that is reported late is decided now. One of an earlier cycle is decided at that cycle's end.
        """
        period, moment = self.setup.instance.period, max(event.at, self.clock)
        if isinstance(event, Fact) and (cycle := self._cycle_of(event)) < moment // period + 1:
            moment = cycle * period - period * 1e-7
        cycle = int(moment // period) + 1
        last = self.in_cycle(cycle)
        return last.current if last.cycle == cycle else last.steady, last.at(moment)

    def _cycle_of(self, fact: Fact) -> int:
        """The cycle that a fact belongs to. A retraction belongs to that of the fact which it takes back."""
        said = statements_of(fact, self.current.setup.fleet)
        for mistake in (one.event for one in said if isinstance(one, Retracted)):
            for state in (self, *self.earlier.values()):
                if position(state.record, mistake) is not None:
                    return state.cycle
        return int(fact.at // self.setup.instance.period) + 1

    def dated(self, fact: Fact) -> float:
        """The local time at which a fact was reported."""
        return min(self.now, fact.at % self.setup.instance.period)

    def check_order(self, at: float) -> None:
        """Refuse a moment before the mission's clock."""
        period, show = self.setup.instance.period, self.setup.clock.show
        if at < self.clock:
            given, last = (
                f"{figure(t)} ({show(t % period)} in cycle {int(t // period) + 1})" for t in (at, self.clock)
            )
            remedy = "Give that time or a later one, or take the last decision back with `milkrun undo`"
            raise InputError(
                f"{given} is earlier than the last event decided, at {last}", place="at", remedy=remedy
            )

    def after_hours(self, new: Day) -> bool:
        """Whether the cycle has routes, all of them are surely over, and `new` changes none."""
        schedules = self.current.schedules
        over = all(schedule.back[LATEST] < self.now for schedule in schedules.values())
        return bool(schedules) and over and new.schedules == schedules

    def rewound(self, clock: float | None) -> MissionState:
        """The same plans with the clock at an earlier moment of the cycle, if one is given."""
        return self if clock is None else replace(self, clock=clock, now=clock % self.setup.instance.period)

    def terms(self, request: Request) -> tuple[str, Customer | None, Customer | None]:
        """Whom a request is about, and the terms that it asks for in this cycle and in later ones."""
        who = subject_of(request)
        today, later = (_terms(request, day.book.get(who)) for day in (self.current, self.steady))
        return who, today, later

    def keeps(self, request: Request) -> bool:
        """Whether the customer stays on the old terms if the request is refused."""
        policy = request.when_refused
        return (self.setup.instance.on_reject if policy == "on_reject" else policy) == "keep"


def _terms(request: Request, customer: Customer | None) -> Customer | None:
    """The terms that a request asks for. A customer's own request ends the promise that it had."""
    terms = terms_of(request, customer)
    if terms and customer and terms.promised and terms.promised == customer.promised:
        return terms.model_copy(update={"promised": None})
    return terms


def if_supported(solve: Callable[[Search], T], search: Search) -> T | None:
    """Put a question that goes beyond the event itself. A solver that lacks a rule for it gives None."""
    try:
        return solve(search)
    except PluginError as error:
        if error.status != Status.UNSUPPORTED:
            raise
        return None


def moved(old: Day, new: Day) -> tuple[str, ...]:
    """List the accepted orders of which some part has changed vehicle."""
    accepted, found = old.served, dict[str, None]()
    for name in sorted(name for name in new.schedules if new.schedules[name] is not old.schedules.get(name)):
        before, after = _shares(old.schedules.get(name)), _shares(new.schedules[name])
        for who in (who for who in after if who in accepted):
            same = old.setup.calls(old.book[who]) == new.setup.calls(new.book[who])
            if who not in before or (same and exceeds(after[who], before[who])):
                found[who] = None
    return tuple(found)


def _shares(schedule: Schedule | None) -> dict[str, float]:
    shares: dict[str, float] = {}
    for call in schedule.calls if schedule else ():
        if call.kind in (Kind.SERVE, Kind.COLLECT):
            shares[call.id] = shares.get(call.id, 0.0) + call.share[0]
    return shares
