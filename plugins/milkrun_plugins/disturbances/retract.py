"""A fact that is taken back."""

from milkrun_core.plugin import Fact, Fleet, Id


class Retract(Fact):
    """The earlier fact whose id is `event` was a mistake."""

    name = "retract"

    event: Id

    def apply(self, fleet: Fleet) -> None:
        fleet.retract(self.event)
