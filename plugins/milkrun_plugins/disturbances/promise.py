"""The times that customers have been told."""

from typing import Annotated

from pydantic import Field

from milkrun_core.plugin import Fact, Fleet, Id, Positive


class Promise(Fact):
    """All customers, or these `customers`, have been told the ranges that `export` gives with this `step`."""

    name = "promise"

    customers: Annotated[tuple[Id, ...], Field(min_length=1)] | None = None
    step: Annotated[Positive, Field(le=1440)] | None = None

    def apply(self, fleet: Fleet) -> None:
        fleet.promise(self.customers, step=self.step)
