"""Sizes a plan's buffers, its period and its fleet, as the paper's conclusions propose."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Annotated, Unpack

from pydantic import Field

from milkrun_core.missions.on_time.guards import padded
from milkrun_core.missions.on_time.judge import Candidate, Judge
from milkrun_core.missions.opening import solve
from milkrun_core.model.arguments import validated
from milkrun_core.model.chance import Alternative, Chance, Draw
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.model.values import Amount, FileModel
from milkrun_core.planning.day.history import plan_in_force
from milkrun_core.planning.options import PLAN_SECONDS, Monitor, Options, settings
from milkrun_core.planning.steady import SteadyPlan, routes_in, steady_plan
from milkrun_core.simulation.draws import DRAW, NONE, OVERRUN, Trials, chance_of
from milkrun_core.simulation.judge import judge
from milkrun_core.study.inputs import mission_of
from milkrun_core.study.size.fleet import smallest_fleet
from milkrun_core.study.size.margins import buffers_of, tightest, travel_factor
from milkrun_core.study.size.period import shortest_period
from milkrun_core.study.size.probe import Prober, obligations
from milkrun_core.study.size.results import Figure, Price, Sizing


class _Cuts(FileModel):
    alphas: tuple[Annotated[Amount, Field(le=1)], ...]


def size(
    source: Instance | Mission,
    *,
    alphas: Sequence[float] = (0, 0.25, 0.5, 0.75, 1),
    days: int = 10_000,
    cycles: int = 10,
    draw: Draw = DRAW,
    correlation: float = NONE,
    tail: float = NONE,
    overrun: float = OVERRUN,
    **options: Unpack[Options],
) -> Sizing:
    """A plan's buffers, the shortest period, the smallest fleet, and the price of each of `alphas`.

    The plan is a mission's steady plan, an instance's `routes`, or else made with `options`, whose limits
    hold for each of the many solves. Each alpha's plan is replayed as `simulate` does with the same
    arguments.
    """
    trials = validated(Trials, days=days, cycles=cycles)
    stated = source.instance if isinstance(source, Mission) else source
    chance = chance_of(stated, draw=draw, correlation=correlation, tail=tail, overrun=overrun)
    cuts, search = sorted(set(validated(_Cuts, alphas=alphas).alphas)), settings(options)
    subject = steady_plan(mission := mission_of(source, options))
    instance, probe = obligations(subject.instance()), Prober(subject.setup.arithmetic.name, search)
    buffers = tuple(
        buffer for schedule in subject.schedules for buffer in buffers_of(subject.setup, schedule)
    )
    nobody = Figure(value=0, proved=True, note="no customer has to be served")
    return Sizing(
        **subject.heading(),
        buffers=buffers,
        tightest=tightest(plan_in_force(mission, steady=True), buffers),
        travel_factor=travel_factor(subject),
        shortest_period=shortest_period(instance, probe) if instance.customers else nobody,
        smallest_fleet=smallest_fleet(instance, probe) if instance.customers else nobody,
        days=days,
        prices=tuple(_prices(subject, cuts, trials, chance, options)),
        remedies=tuple(_remedies(subject, cuts, trials, chance, options)),
    )


def _prices(
    subject: SteadyPlan, alphas: list[float], trials: Trials, chance: Chance, options: Options
) -> Iterator[Price]:
    """Each plan starts from the safer one before it, so that less safety is never found to cost more."""
    search, arithmetic = settings(options), subject.setup.arithmetic.name
    for alpha in alphas:
        if search.monitor.stop.is_set():
            return
        changed: Options = {**options, "alpha": alpha, "arithmetic": arithmetic}
        mission = solve(subject.instance(), **changed)
        subject = steady_plan(mission)
        replayed = judge(subject, trials, chance, [], search.seed, Monitor())
        yield Price(
            alpha=alpha,
            cost=mission.plan.cost,
            proved=mission.plan.status == "optimal",
            vehicles=len(subject.schedules),
            unserved=sum(not each.skipped for each in mission.plan.unserved),
            days_on_time=replayed.days_on_time,
            stops_on_time=replayed.stops_on_time,
            weakest=Candidate(mission, replayed, 0).rate,
        )


def _remedies(
    subject: SteadyPlan, alphas: list[float], trials: Trials, chance: Chance, options: Options
) -> Iterator[Alternative]:
    """The crisp plan, and for each alpha below 1 the plan whose flat padding adds as much time in all."""
    search, arithmetic = settings(options), subject.setup.arithmetic.name
    instance = subject.instance().model_copy(update={"chance": chance})
    legs = [visit.leg.travel for schedule in subject.schedules for visit in schedule.visits]
    reach = sum(leg[3] - leg[2] for leg in legs) / (sum(leg[2] for leg in legs) or 1)
    paddings = {round((1 - alpha) * reach, 2): alpha for alpha in (*alphas, 1)} if alphas and reach else {}
    umpire, routes = Judge(instance, trials, arithmetic, search.seed, stream=0), instance.routes
    brief = None if search.iterations else search.limit(PLAN_SECONDS) / 2
    for padding, alpha in paddings.items():
        if search.monitor.stop.is_set():
            return
        changed: Options = {**options, "alpha": None, "arithmetic": arithmetic, "time_limit": brief}
        found = solve(padded(instance, padding).model_copy(update={"routes": routes}), **changed)
        routes = routes_in(found)
        if candidate := umpire.taken(found, alpha):
            yield candidate.alternative("padded", padding) if padding else candidate.alternative("crisp", 1)
