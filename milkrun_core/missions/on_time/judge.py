"""Turns routes into a plan of the real instance, and measures how punctual it is."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from functools import cached_property

from milkrun_core.missions.opening import as_given
from milkrun_core.model.chance import Alternative, Chance, Kind, Rate, StopRate
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission, Plan
from milkrun_core.planning.options import Monitor
from milkrun_core.planning.steady import routes_in, steady_plan
from milkrun_core.simulation.draws import Trials
from milkrun_core.simulation.judge import judge
from milkrun_core.simulation.rates import wilson
from milkrun_core.simulation.results import Simulation

ALPHA_STEPS = 50
FEW_DAYS = 500
CHOOSING, CHECKING = 1, 2
"""The streams of random days. Neither is the one that `simulate` draws from."""


@dataclass(frozen=True)
class Candidate:
    """A plan with its simulation. `left_out` is the priority of the customers whom it should serve too."""

    mission: Mission
    simulation: Simulation
    left_out: float

    @property
    def cost(self) -> float:
        """The cost of the plan."""
        return self.mission.plan.cost

    @property
    def rate(self) -> Rate:
        """The on-time rate of its weakest stop or return."""
        return self.rates[0].on_time if self.rates else wilson(1, self.simulation.days)

    @cached_property
    def rates(self) -> list[StopRate]:
        """The on-time rate of each stop and each return, the weakest first."""
        rates = (StopRate(vehicle=s.vehicle, stop=s.stop, on_time=s.on_time) for s in self.simulation.stops)
        return sorted(rates, key=lambda each: each.on_time.rate)

    def alternative(self, kind: Kind, setting: float) -> Alternative:
        """The plan as a point of the trade-off between cost and punctuality."""
        unserved = sum(not each.skipped for each in self.mission.plan.unserved)
        return Alternative(kind=kind, setting=setting, cost=self.cost, unserved=unserved, on_time=self.rate)


class Judge:
    """Judges plans for one instance, all on the same simulated days."""

    def __init__(
        self, instance: Instance, trials: Trials, arithmetic: str | None, seed: int, stream: int = CHOOSING
    ) -> None:
        self.instance, self._trials, self._arithmetic, self._seed = instance, trials, arithmetic, seed
        self._stream, self.chance = stream, instance.chance or Chance()
        self.monitor = Monitor()
        """Once it says stop, only a few days are simulated."""
        self._simulations: dict[str, Simulation] = {}

    def taken(self, solved: Mission, alpha: float, patience: float = math.inf) -> Candidate | None:
        """A solve's routes at the least alpha, from `alpha` up, at which they are valid.

        After `patience` seconds it settles for any such alpha.
        """
        plan, until = solved.plan, time.monotonic() + patience
        instance = self.instance.model_copy(update={"routes": routes_in(solved), "events": ()})

        def valid(step: int) -> Mission | None:
            try:
                mission = as_given(instance, alpha=step / ALPHA_STEPS, arithmetic=self._arithmetic)
            except InputError:
                return None
            return None if is_late(mission.plan) else mission

        fails, works = int(alpha * ALPHA_STEPS), ALPHA_STEPS
        found = valid(fails)
        if found is None:
            while works - fails > 1 and time.monotonic() < until:
                middle = (fails + works) // 2
                if mission := valid(middle):
                    found, works = mission, middle
                else:
                    fails = middle
        found = found or valid(ALPHA_STEPS)
        if found is None:
            return None
        record = found.plan.model_copy(update={"solver": plan.solver, "unserved": plan.unserved})
        return self.judged(found.model_copy(update={"plan": record}))

    def judged(self, mission: Mission) -> Candidate:
        """A plan of the real instance, as it is."""
        routes = mission.plan.routes
        key = repr([(r.vehicle, r.depart, r.breaks, [(s.id, s.window) for s in r.stops]) for r in routes])
        if key not in self._simulations:
            self._simulations[key] = self.simulated(mission, self._stream)
        return Candidate(mission, self._simulations[key], self.left_out(mission.plan))

    def left_out(self, plan: Plan) -> float:
        """The priority of the customers whom a plan fails to serve."""
        missing = {each.id for each in plan.unserved}
        return sum(c.priority for c in self.instance.customers if c.id in missing and c.skip_cost is None)

    def simulated(self, mission: Mission, stream: int) -> Simulation:
        """The simulation of a mission's plan on one stream of days."""
        trials = self._trials
        if self.monitor.stop.is_set():
            trials = trials.model_copy(update={"days": min(trials.days, FEW_DAYS)})
        return judge(steady_plan(mission), trials, self.chance, [], self._seed, self.monitor, stream)


def is_late(plan: Plan) -> bool:
    """Whether a plan misses a deadline in its planned corner."""
    stops = (stop for route in plan.routes for stop in route.stops)
    late_routes = (route.late or (route.slack or 0) < 0 for route in plan.routes)
    return any(late_routes) or any(stop.late and not stop.within_grace for stop in stops)
