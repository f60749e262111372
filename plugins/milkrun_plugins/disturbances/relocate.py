"""The paper's change of place."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from milkrun_core.plugin import Id, Number
from milkrun_plugins.disturbances.amendment import EitherEnd


class Relocate(EitherEnd):
    """A customer asks for delivery at another `place`, or other coordinates. The old `address` goes."""

    name = "relocate"

    place: Id | None = None
    x: Number | None = None
    y: Number | None = None
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None
    address: Id | None = None
    phone: Id | None = None

    @model_validator(mode="after")
    def _somewhere(self) -> Self:
        given = {key for key, value in self._position().items() if value is not None}
        if not given or given - {"place"} not in (set(), {"x", "y"}, {"lat", "lon"}):
            raise ValueError("give a place, or x and y, or lat and lon")
        return self

    def terms(self) -> dict[str, Any]:
        terms = self._position() | {"address": self.address}
        if self.phone is not None:
            terms["phone"] = self.phone
        return terms

    def _position(self) -> dict[str, Any]:
        return {"place": self.place, "x": self.x, "y": self.y, "lat": self.lat, "lon": self.lon}
