"""Where a mission stands between two events."""

from __future__ import annotations

from dataclasses import dataclass, replace

from milkrun_core.model.instance import Customer
from milkrun_core.planning.world import Day, World
from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.disturbance import Request


@dataclass(frozen=True)
class State:
    """`current` is the plan in force in `cycle`, and `steady` that for later cycles."""

    world: World
    current: Day
    steady: Day
    penalty: float
    cycle: int = 1
    now: float = 0.0

    @classmethod
    def opening(cls, world: World, day: Day) -> State:
        """The state of a new plan. The move penalty is by default its mean leg cost."""
        penalty = world.instance.move_penalty
        if penalty is None:
            tours = [day.tours[name] for name in world.fleet if name in day.tours]
            driven = sum(tour.cost - world.fleet[tour.vehicle].fixed_cost for tour in tours)
            penalty = round(driven / max(1, sum(len(tour.visits) + 1 for tour in tours)), 4)
        return cls(world, day, day, penalty)

    def at(self, moment: float) -> State:
        """The state at a moment counted from the start of cycle 1."""
        index, now = divmod(moment, self.world.instance.period)
        current = self.current if index + 1 == self.cycle else self.steady
        return replace(self, current=current, cycle=int(index) + 1, now=now)

    def terms(self, request: Request) -> tuple[str, Customer | None, Customer | None]:
        """Whom a request is about, and the terms that it asks for in this cycle and in later ones."""
        with blaming("disturbance", request.name):
            who = request.subject()
            return who, request.apply(self.current.book.get(who)), request.apply(self.steady.book.get(who))

    def keeps(self, request: Request) -> bool:
        """Whether the customer stays on the old terms if the request is refused."""
        policy = (
            self.world.instance.on_reject if request.when_refused == "on_reject" else request.when_refused
        )
        return policy == "keep"
