"""A change of quantity."""

from typing import Any

from milkrun_core.plugin import Load
from milkrun_plugins.disturbances.amendment import Amendment


class NewDemand(Amendment):
    """A customer asks for another `demand`. If it cannot be met, the old one stands."""

    name = "demand"
    when_refused = "keep"

    demand: Load

    def terms(self) -> dict[str, Any]:
        return {"demand": self.demand}
