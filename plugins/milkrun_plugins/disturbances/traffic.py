"""Slower or faster roads."""

from typing import Annotated

from pydantic import Field

from milkrun_core.plugin import Fact, Fleet, Id, Positive


class Traffic(Fact):
    """Travel takes `factor` times the normal time: everywhere, or to and from `places`."""

    name = "traffic"

    factor: Annotated[Positive, Field(le=1000)]
    places: Annotated[tuple[Id, ...], Field(min_length=1)] | None = None

    def apply(self, fleet: Fleet) -> None:
        fleet.slow(self.factor, self.places)
