"""A vehicle that is held up."""

from milkrun_core.plugin import Fleet, Fuzzy, Id
from milkrun_plugins.disturbances.report import Report


class Delay(Report):
    """A `vehicle` is held up `by` a time, which may be fuzzy; `before` is its first stop that is not done."""

    name = "delay"

    by: Fuzzy
    before: Id | None = None

    def tell(self, fleet: Fleet) -> None:
        fleet.delay(self.vehicle, self.by, before=self.before, drop=self.drop, visit=self.visit)
