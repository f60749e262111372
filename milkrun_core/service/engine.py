"""Everything that the service asks of the planner."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from milkrun_core.missions import undo
from milkrun_core.missions.live import Live
from milkrun_core.model.mission import Outcome
from milkrun_core.planning.day.history import View
from milkrun_core.planning.options import DECISION_SECONDS, Monitor, Options, settings
from milkrun_core.study.on_time import plan, promised, run

__all__ = [
    "DECISION_SECONDS",
    "Live",
    "Monitor",
    "Options",
    "View",
    "decide",
    "plan",
    "promised",
    "run",
    "settings",
    "undo",
]

MANY_CUSTOMERS = 200
QUICK_SECONDS = 0.04


def decide(live: Live, event: Mapping[str, Any], options: Options) -> Live:
    """The mission after an event. Unless a budget is given, a large mission gets a quick try first.

    The quick answer stands if it serves everyone on time. Any other answer gets the usual time.
    """
    budgeted = options.get("time_limit") or options.get("iterations")
    if not budgeted and len(live.mission.instance.customers) > MANY_CUSTOMERS:
        quick = live.decide(event, **(options | Options(time_limit=QUICK_SECONDS)))
        decision = quick.mission.decisions[-1]
        if decision.proved or (decision.outcome == Outcome.REROUTED and decision.reason is None):
            return quick
    return live.decide(event, **options)
