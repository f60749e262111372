"""Long random days that mix every kind of event, checked for what a dispatcher relies on.

MILKRUN_DAYS sets how many days are lived, or which: `2000`, or `150-160`. MILKRUN_SOLVER names the solver.
"""

import os

import pytest

from milkrun_core import InputError, Live, check, load_mission, parse_instance, plan_in_force, run
from milkrun_core.planning.day.replay import BrokenMission
from milkrun_core.plugin import Feature, RoundFeature, Solution, Solver, Status
from tests.planning.day_dice import DayDice
from tests.planning.promises import check_decision, check_record

EVENTS = 20
RARE_DAYS = {
    21: "a report opens a lot of a split order that is unserved",
    116: "the failure of a split order is retracted after its vehicle is back",
    137: "a retraction gives a vehicle back a stop whose goods it has aboard",
    167: "a vehicle that is back goes out again, and takes its break first",
    198: "a reported collection shows that the vehicle was not loaded in full",
    272: "another vehicle reports a pinned shipment",
    399: "the routes that a solver finds for a split order do not work",
    462: "a retraction goes back to a time before a cancellation",
}
FIRST, _, LAST = os.environ.get("MILKRUN_DAYS", "20").rpartition("-")
DAYS = range(int(FIRST or 0), int(LAST))


class AsGiven(Solver):
    """Finds nothing, so that the core's own insertion answers. That is the quickest way through a day."""

    name = "as-given"
    supports = frozenset({*Feature, *RoundFeature})

    def solve(self, problem, budget):
        return Solution(Status.TIMED_OUT)


def lived(dice, check_step, tmp_path):
    """Live a day, check each step, and check that the stored mission says the same."""
    options = {"solver": os.environ.get("MILKRUN_SOLVER") or AsGiven(), "iterations": 100, "threads": 1}
    live = Live(run(parse_instance(dice.keys()), **options))
    for _ in range(EVENTS):
        event = dice.next_event(live)
        try:
            before, live = live, live.decide(event, **options)
        except InputError as error:  # A retraction may contradict a report that has come since.
            assert event["kind"] == "retract" and not isinstance(error, BrokenMission)
        else:
            check_step(before, live)
    (file := tmp_path / "mission.json").write_text(live.mission.to_json())
    stored = load_mission(file)
    assert check(stored).violations == ()
    assert plan_in_force(stored) == live.snapshot.current.plan


@pytest.mark.parametrize("seed", DAYS)
def test_a_long_day_keeps_its_promises(seed, tmp_path):
    lived(DayDice(seed, slips=False, plain=seed % 4 > 0), check_decision, tmp_path)


@pytest.mark.parametrize("seed", sorted({*DAYS, *RARE_DAYS}))
def test_a_day_of_slips_keeps_its_record_and_hides_nothing(seed, tmp_path):
    lived(DayDice(seed, slips=True, plain=seed % 5 == 0), check_record, tmp_path)
