"""Plans to a stated on-time rate, and gives the times that can be promised at that rate."""

from milkrun_core.study.on_time.promises import promised
from milkrun_core.study.on_time.verbs import mission_of, plan, run

__all__ = ["mission_of", "plan", "promised", "run"]
