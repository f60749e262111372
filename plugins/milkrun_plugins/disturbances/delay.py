"""A vehicle that is held up."""

from milkrun_core.plugin import Fact, Fleet, Fuzzy, Id


class Delay(Fact):
    """A `vehicle` is held up `by` a time, which may be fuzzy."""

    name = "delay"

    vehicle: Id
    by: Fuzzy

    def apply(self, fleet: Fleet) -> None:
        fleet.delay(self.vehicle, self.by)
