"""A report from the road."""

from milkrun_core.plugin import Fact, Fleet, Id


class Progress(Fact):
    """A `vehicle` left a `customer`, served, at the event's moment."""

    name = "progress"

    vehicle: Id
    customer: Id

    def apply(self, fleet: Fleet) -> None:
        fleet.locate(self.vehicle, self.customer)
