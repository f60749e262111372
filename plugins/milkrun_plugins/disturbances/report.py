"""What the facts that a driver can report have in common."""

from abc import abstractmethod
from typing import Annotated, Literal

from pydantic import Field

from milkrun_core.plugin import Fact, Fleet, Id

Visit = Annotated[int, Field(ge=0)]
"""Which of a vehicle's calls at an id is meant, counted from 1. The vehicle's start is 0."""


class Report(Fact):
    """A fact about one `vehicle`. With `tracking: reported`, none of its stops is presumed from now on."""

    vehicle: Id
    drop: bool = False
    visit: Visit | None = None
    tracking: Literal["reported"] | None = None

    @abstractmethod
    def tell(self, fleet: Fleet) -> None:
        """Tell the fleet what has happened to the vehicle."""

    def apply(self, fleet: Fleet) -> None:
        if self.tracking:
            fleet.track(self.vehicle)
        self.tell(fleet)
