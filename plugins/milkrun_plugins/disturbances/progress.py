"""The reports of a stop that is made, or that has failed."""

from milkrun_core.plugin import Fleet, Id, Time, Window
from milkrun_plugins.disturbances.report import Report


class Progress(Report):
    """A `vehicle` left a `customer`, served, at the event's moment; `drop` means a shipment's far end."""

    name = "progress"

    customer: Id
    arrived: Time | None = None

    def tell(self, fleet: Fleet) -> None:
        fleet.locate(self.vehicle, self.customer, drop=self.drop, visit=self.visit, arrived=self.arrived)


class Failed(Report):
    """A `vehicle` left a `customer` without serving, for a `reason`. `retry` is a window for another try."""

    name = "failed"

    customer: Id
    reason: Id
    retry: Window | None = None

    def tell(self, fleet: Fleet) -> None:
        fleet.fail(
            self.vehicle, self.customer, self.reason, drop=self.drop, visit=self.visit, retry=self.retry
        )
