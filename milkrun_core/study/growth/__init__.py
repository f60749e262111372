"""Carries a plan through many cycles in each arithmetic, as the paper's Fig. 1 and Fig. 4 do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Unpack

from pydantic import Field

from milkrun_core.model.arguments import validated
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.model.values import FileModel
from milkrun_core.planning.options import Monitor, Options
from milkrun_core.planning.steady import steady_plan
from milkrun_core.plugin.blame import blaming
from milkrun_core.study.growth.results import Growth
from milkrun_core.study.growth.tracer import DETAILED_CYCLES, Tracer
from milkrun_core.study.inputs import arithmetics_named, mission_of


class _Horizon(FileModel):
    cycles: Annotated[int, Field(ge=1, le=10_000_000, strict=True)]


def growth(
    source: Instance | Mission,
    *,
    cycles: int = 10,
    arithmetics: Sequence[str] | None = None,
    **options: Unpack[Options],
) -> Growth:
    """How wide each arithmetic makes one schedule over `cycles` cycles, and when it stops being certain.

    The routes are a mission's steady plan, an instance's `routes`, or else planned with `options`.
    All registered arithmetics take part, unless `arithmetics` names some.
    """
    validated(_Horizon, cycles=cycles)
    chosen, monitor = arithmetics_named(arithmetics), options.get("monitor") or Monitor()
    subject = steady_plan(mission_of(source, options))
    monitor.began(f"Carrying {cycles:,} cycles", None)
    tracers: dict[str, Tracer] = {}
    for arithmetic in chosen:
        with blaming("arithmetic", arithmetic.name):
            tracers[arithmetic.name] = Tracer(arithmetic, subject)
    done = 0
    while done < cycles and not (done and monitor.stop.is_set()):
        batch = min(DETAILED_CYCLES, cycles - done)
        for name, tracer in tracers.items():
            with blaming("arithmetic", name):
                for _ in range(batch):
                    tracer.advance()
        done += batch
    traces = {}
    for name, tracer in tracers.items():
        with blaming("arithmetic", name):
            traces[name] = tracer.trace()
    return Growth(
        **subject.heading(),
        cycles=done,
        widths={name: tracer.widths for name, tracer in tracers.items()},
        stop_cycles=(*range(1, min(done, DETAILED_CYCLES + 1)), done),
        arithmetics=traces,
    )
