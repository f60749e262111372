"""A vehicle that is lost for the cycle."""

from milkrun_core.plugin import Fact, Fleet, Id


class Breakdown(Fact):
    """A `vehicle` goes no further in this cycle; `after` is the last customer that it served."""

    name = "breakdown"

    vehicle: Id
    after: Id | None = None

    def apply(self, fleet: Fleet) -> None:
        fleet.halt(self.vehicle, self.after)
