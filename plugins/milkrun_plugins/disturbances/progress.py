"""A report from the road."""

from milkrun_core.plugin import Fact, Fleet, Id


class Progress(Fact):
    """A `vehicle` left a `customer`, served, at the event's moment; `drop` means a shipment's far end."""

    name = "progress"

    vehicle: Id
    customer: Id
    drop: bool = False

    def apply(self, fleet: Fleet) -> None:
        fleet.locate(self.vehicle, self.customer, drop=self.drop)
