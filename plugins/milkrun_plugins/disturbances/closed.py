"""A road that is shut for a while."""

from typing import Annotated

from pydantic import Field

from milkrun_core.plugin import Fact, Fleet, Id, Time


class Closed(Fact):
    """The way between `places` is shut, in both directions, `until` a time of the cycle."""

    name = "closed"

    places: Annotated[tuple[Id, ...], Field(min_length=2)]
    until: Time

    def apply(self, fleet: Fleet) -> None:
        fleet.close(self.places, self.until)
