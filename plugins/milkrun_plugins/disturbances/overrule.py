"""The requests by which a dispatcher overrules the planner."""

from typing import Annotated, Any

from pydantic import Field

from milkrun_core.plugin import Id, Placement
from milkrun_plugins.disturbances.amendment import Amendment


class Pin(Amendment):
    """A `customer` stays on the vehicle that serves it now, or on `vehicle`."""

    name = "pin"
    when_refused = "keep"

    vehicle: Id | None = None

    def terms(self) -> dict[str, Any]:
        return {}

    def placement(self) -> Placement:
        return Placement(self.vehicle)


class Move(Pin):
    """A `customer` goes to `vehicle` and is pinned there; `position` 1 makes it the first stop."""

    name = "move"

    vehicle: Id
    position: Annotated[int, Field(ge=1)] | None = None

    def placement(self) -> Placement:
        return Placement(self.vehicle, self.position)


class Unpin(Pin):
    """A `customer` may be served by any vehicle again."""

    name = "unpin"

    def placement(self) -> Placement:
        return Placement(pinned=False)
