"""Where a mission stands between two events, and the answer that an event gets."""

from __future__ import annotations

from dataclasses import dataclass, replace

from milkrun_core.model.clock import figure
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Customer
from milkrun_core.model.mission import Outcome
from milkrun_core.planning.cycle import Refusal, Solved
from milkrun_core.planning.day.freeze import settled
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.schedule import LATEST, Kind, Schedule, exceeds
from milkrun_core.planning.route.setup import Setup
from milkrun_core.plugin.disturbance import Request
from milkrun_core.plugin.vetting import subject_of, terms_of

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
        """The state at a moment counted from the start of cycle 1."""
        index, now = divmod(moment, self.setup.instance.period)
        steady = settled(self.steady, 0.0)
        current = settled(self.current if index + 1 == self.cycle else steady, now)
        return replace(self, current=current, steady=steady, cycle=int(index) + 1, now=now, clock=moment)

    def check_order(self, at: float, *, fact: bool = False) -> None:
        """Refuse a moment before the mission's clock. A fact of the current cycle may be reported late."""
        period, show = self.setup.instance.period, self.setup.clock.show
        if at < self.clock and not (fact and at // period + 1 == self.cycle):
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
        today, later = (terms_of(request, day.book.get(who)) for day in (self.current, self.steady))
        return who, today, later

    def keeps(self, request: Request) -> bool:
        """Whether the customer stays on the old terms if the request is refused."""
        policy = request.when_refused
        return (self.setup.instance.on_reject if policy == "on_reject" else policy) == "keep"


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
