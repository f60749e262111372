"""What the results of `growth`, `simulate` and `size` have in common."""

from __future__ import annotations

from milkrun_core.model.clock import DAY, Clock, clock_seconds
from milkrun_core.model.mission import Record, Unserved


class Study(Record):
    """A result that names the plan that was studied. `unserved` are the customers whom it leaves out."""

    name: str
    period: float
    time_unit: str
    cycle_start: str | None
    alpha: float
    unserved: tuple[Unserved, ...]
    plan_is_late: bool = False
    """Given routes may miss a window even at the times planned for."""

    @property
    def clock(self) -> Clock:
        """The clock that shows this result's times."""
        start = None if self.cycle_start is None else clock_seconds(self.cycle_start) % DAY
        return Clock(self.time_unit, start)

    def to_json(self) -> str:
        """The text that `--json` prints."""
        return self.model_dump_json()
