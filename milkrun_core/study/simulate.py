"""Replays a plan on random days, and holds each arithmetic's promises against what happened."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Unpack

from milkrun_core.model.arguments import validated
from milkrun_core.model.chance import Draw
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.options import Options, settings
from milkrun_core.planning.steady import steady_plan
from milkrun_core.simulation.draws import DRAW, NONE, OVERRUN, Trials, chance_of
from milkrun_core.simulation.judge import judge
from milkrun_core.simulation.results import Simulation
from milkrun_core.study.inputs import arithmetics_named, mission_of

__all__ = ["Simulation", "simulate"]


def simulate(
    source: Instance | Mission,
    *,
    days: int = 10_000,
    cycles: int = 10,
    draw: Draw = DRAW,
    correlation: float = NONE,
    tail: float = NONE,
    overrun: float = OVERRUN,
    arithmetics: Sequence[str] | None = None,
    **options: Unpack[Options],
) -> Simulation:
    """Replay a plan on `days` random days, in independent runs of `cycles` consecutive days.

    The routes are a mission's steady plan, an instance's `routes`, or else planned with `options`,
    whose `seed` also fixes the draws. Times are drawn within their supports: `triangular` (shaped like
    the membership), `uniform`, or always `low` or `high`. `correlation` is the rank correlation of any
    two times of one day. A share `tail` of the legs falls beyond its support, evenly up to `overrun`
    times its end. These four default to the instance's `chance`, which `learn` writes.
    """
    trials = validated(Trials, days=days, cycles=cycles)
    stated = source.instance if isinstance(source, Mission) else source
    chance = chance_of(stated, draw=draw, correlation=correlation, tail=tail, overrun=overrun)
    chosen, search = arithmetics_named(arithmetics), settings(options)
    subject = steady_plan(mission_of(source, options))
    search.monitor.began(f"Simulating {days:,} days", None)
    return judge(subject, trials, chance, chosen, search.seed, search.monitor)
