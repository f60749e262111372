"""Decides a fact: the corrected routes stay if they still work, and otherwise the most priority is kept."""

from __future__ import annotations

from dataclasses import replace

from milkrun_core.model.mission import Outcome
from milkrun_core.planning.cycle import Search, Solved, serve_most
from milkrun_core.planning.day.fleet import corrected
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.day.requests import let_in
from milkrun_core.planning.day.state import IN_FORCE, Answer, MissionState
from milkrun_core.planning.route.passes import shed, without
from milkrun_core.planning.route.rules import lateness
from milkrun_core.planning.route.schedule import cargo_of
from milkrun_core.plugin.disturbance import Fact


def answer_fact(state: MissionState, fact: Fact, search: Search) -> Answer:
    """Apply a fact to the current cycle, and plan around it. Later cycles stay as they are."""
    old, steady = state.current, Solved(state.steady, IN_FORCE)
    day, pointless, doubt = corrected(old, state.now, fact)
    if pointless:
        return Answer(Outcome.ABSORBED, True, Solved(old, IN_FORCE), steady, pointless=pointless)
    frozen, solved = freeze(day, state.now), Solved(day, IN_FORCE)
    pairs = (
        (one, day.schedules.get(name), old.schedules.get(name)) for name, one in frozen.commitments.items()
    )
    if any(
        new is not was and (lateness(frozen.day, one, new) or cargo_of(new) != cargo_of(was))
        for one, new, was in pairs
    ):
        solved = serve_most(frozen, shed(frozen, day.schedules), search, state.penalty)
        # A split order that cannot be had in full is not begun by a vehicle that is only on its way there.
        left_out = solved.day.unserved
        rest = without(freeze(solved.day, state.now, *left_out), solved.day.schedules, left_out)
        solved = replace(solved, day=replace(solved.day, schedules=rest))
    elif day.promised & day.unserved.keys():
        solved = let_in(frozen, day.schedules, search, state.penalty)
    if solved.solver == IN_FORCE:
        return Answer(Outcome.ABSORBED, True, solved, steady, corrected=day, doubt=doubt)
    outcome = Outcome.DEGRADED if old.served - solved.day.served else Outcome.REROUTED
    return Answer(outcome, solved.optimal, solved, steady, corrected=day, doubt=doubt)
