"""A change of quantity."""

from typing import Any, Self

from pydantic import model_validator

from milkrun_core.plugin import Load
from milkrun_plugins.disturbances.amendment import Amendment


class NewDemand(Amendment):
    """A customer asks for another `demand`, `pickup` or both. If that cannot be met, the old ones stand."""

    name = "demand"
    when_refused = "keep"

    demand: Load | None = None
    pickup: Load | None = None

    @model_validator(mode="after")
    def _some_quantity(self) -> Self:
        if not self.terms():
            raise ValueError("give a demand, a pickup or both")
        return self

    def terms(self) -> dict[str, Any]:
        return {key: load for key in ("demand", "pickup") if (load := getattr(self, key)) is not None}
