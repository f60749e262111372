"""Sizes a plan's buffers, its period and its fleet, as the paper's conclusions propose."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Annotated, Unpack

from pydantic import Field

from milkrun_core.missions import plan
from milkrun_core.model.chance import Chance, Draw
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.model.values import Amount, FileModel
from milkrun_core.planning.options import Monitor, Options, settings
from milkrun_core.study.arguments import validated
from milkrun_core.study.simulate.draws import Trials
from milkrun_core.study.simulate.judge import judge
from milkrun_core.study.size.fleet import smallest_fleet
from milkrun_core.study.size.margins import buffers_of, travel_factor
from milkrun_core.study.size.period import shortest_period
from milkrun_core.study.size.probe import Prober
from milkrun_core.study.size.results import Figure, Price, Sizing
from milkrun_core.study.subject import Subject, subject_of


class _Cuts(FileModel):
    alphas: tuple[Annotated[Amount, Field(le=1)], ...]


def size(
    source: Instance | Mission,
    *,
    alphas: Sequence[float] = (0, 0.25, 0.5, 0.75, 1),
    days: int = 10_000,
    cycles: int = 10,
    draw: Draw = "triangular",
    correlation: float = 0,
    tail: float = 0,
    overrun: float = 2,
    **options: Unpack[Options],
) -> Sizing:
    """A plan's buffers, the shortest period, the smallest fleet, and the price of each of `alphas`.

    The plan is a mission's steady plan, an instance's `routes`, or else made with `options`, whose limits
    hold for each of the many solves. Each alpha's plan is replayed as `simulate` does with the same
    arguments.
    """
    trials = validated(Trials, days=days, cycles=cycles)
    chance = validated(Chance, draw=draw, correlation=correlation, tail=tail, overrun=overrun)
    cuts, search = sorted(set(validated(_Cuts, alphas=alphas).alphas)), settings(options)
    subject = subject_of(source, options)
    instance, probe = subject.instance(), Prober(subject.setup.arithmetic.name, search)
    buffers = tuple(
        buffer for schedule in subject.schedules for buffer in buffers_of(subject.setup, schedule)
    )
    nobody = Figure(value=0, proved=True, note="there are no customers")
    return Sizing(
        **subject.heading(),
        buffers=buffers,
        tightest=min((b for b in buffers if b.kind != "layover"), key=lambda b: b.spare, default=None),
        travel_factor=travel_factor(subject),
        shortest_period=shortest_period(instance, probe) if instance.customers else nobody,
        smallest_fleet=smallest_fleet(instance, probe) if instance.customers else nobody,
        days=days,
        prices=tuple(_prices(subject, cuts, trials, chance, options)),
    )


def _prices(
    subject: Subject, alphas: list[float], trials: Trials, chance: Chance, options: Options
) -> Iterator[Price]:
    """Each plan starts from the safer one before it, so that less safety is never found to cost more."""
    search, arithmetic = settings(options), subject.setup.arithmetic.name
    for alpha in alphas:
        if search.monitor.stop.is_set():
            return
        changed: Options = {**options, "alpha": alpha, "arithmetic": arithmetic}
        mission = plan(subject.instance(), **changed)
        subject = subject_of(mission, {})
        replayed = judge(subject, trials, chance, [], search.seed, Monitor())
        yield Price(
            alpha=alpha,
            cost=mission.plan.cost,
            proved=mission.plan.status == "optimal",
            vehicles=len(subject.schedules),
            unserved=len(mission.plan.unserved),
            days_on_time=replayed.days_on_time,
            stops_on_time=replayed.stops_on_time,
        )
