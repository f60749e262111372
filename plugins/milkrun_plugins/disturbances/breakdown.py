"""A vehicle that is lost for the cycle."""

from milkrun_core.plugin import Fleet, Id
from milkrun_plugins.disturbances.report import Report


class Breakdown(Report):
    """A `vehicle` goes no further in this cycle; `after` is the last customer that it served."""

    name = "breakdown"

    after: Id | None = None

    def tell(self, fleet: Fleet) -> None:
        fleet.halt(self.vehicle, self.after, drop=self.drop, visit=self.visit)
