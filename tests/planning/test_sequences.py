"""Random days: all nine kinds of event over several cycles, under every mix of the rules."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from milkrun_core import Mission, check, parse_instance, replan, run
from milkrun_core.planning.day.history import snapshots
from tests.planning.samples import Dice, unserved_of


def timeless(mission):
    """A mission's decisions without the wall times."""
    clocks = {"seconds": True, "current": {"seconds"}, "steady": {"seconds"}}
    return [decision.model_dump(exclude=clocks) for decision in mission.decisions]


def served(view):
    return view.customers.keys() - unserved_of(view.plan).keys()


class Days(RuleBasedStateMachine):
    """Lives a mission one event at a time, through its file."""

    mission = None

    @initialize(seed=st.integers(0, 10**6), solver=st.sampled_from(["auto", "greedy", "lns"]))
    def begin(self, seed, solver):
        self.dice, self.at = Dice(seed), 0
        self.options = {"solver": solver, "iterations": 300, "threads": 1}
        self.mission = run(parse_instance(self.dice.keys()), **self.options)

    def decide(self, event):
        self.mission = replan(Mission.model_validate_json(self.mission.to_json()), event, **self.options)
        assert check(self.mission).violations == ()
        return snapshots(self.mission)[-2:]

    @rule()
    def request(self):
        self.at = self.dice.later(self.at)
        event = self.dice.request(self.at)
        who = event["customer"]["id"] if event["kind"] == "order" else event["customer"]
        previous, shot = self.decide(event)
        assert served(shot.before) - {who} <= served(shot.current)
        assert served(previous.steady) - {who} <= served(shot.steady)
        after = {route.vehicle: route for route in shot.current.plan.routes}
        for old in shot.before.plan.routes:
            if old.depart < shot.now:
                new, left = after[old.vehicle], [old.depart, *(stop.leave[0] for stop in old.stops)]
                assert new.depart == old.depart
                for was, stays, set_off in zip(old.stops, new.stops, left, strict=False):
                    if set_off < shot.now:
                        assert (stays.id, stays.arrive) == (was.id, was.arrive)
                    if was.start[0] < shot.now:
                        assert stays == was

    @rule(kind=st.sampled_from(["delay", "breakdown", "traffic", "progress"]))
    def fact(self, kind):
        rng, last = self.dice.rng, snapshots(self.mission)[-1]
        self.at = self.dice.later(self.at)
        plan = last.current.plan if self.at // Dice.PERIOD + 1 == last.cycle else last.steady.plan
        route = rng.choice([route for route in plan.routes if not route.broken_down] or [None])
        fields = {"vehicle": route.vehicle if route else "U0"}
        if kind == "delay":
            fields["by"] = rng.choice([5, [10, 20, 60], 300])
        elif kind == "traffic":
            fields = {"factor": rng.choice([0.7, 1, 1.3, 3])} | rng.choice(
                [{}, {"places": [(self.dice.places or ["C0"])[0]]}]
            )
        elif route and (kind == "progress" or rng.random() < 0.5):
            fields["customer" if kind == "progress" else "after"] = rng.choice(route.stops).id
        elif kind == "progress":
            return
        previous, shot = self.decide({"at": self.at, "kind": kind, **fields})
        assert (shot.decision.outcome == "degraded") == bool(served(shot.before) - served(shot.current))
        assert shot.steady.plan.routes == previous.steady.plan.routes

    def teardown(self):
        if self.mission is not None:
            assert timeless(run(self.mission.instance, **self.options)) == timeless(self.mission)


TestDays = Days.TestCase
TestDays.settings = settings(max_examples=25, stateful_step_count=12)
