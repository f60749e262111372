"""A further vehicle."""

from milkrun_core.plugin import Fact, Fleet, Vehicle


class Spare(Fact):
    """A spare `vehicle`, with the keys of one in an instance, joins the fleet for this cycle."""

    name = "vehicle"

    vehicle: Vehicle

    def apply(self, fleet: Fleet) -> None:
        fleet.add(self.vehicle)
