"""The paper's change of date."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from milkrun_core.plugin import Time, Window
from milkrun_plugins.disturbances.amendment import EitherEnd


class NewWindow(EitherEnd):
    """A customer asks for another `window` or `windows`, or for another `release` or `due` time."""

    name = "window"

    window: Window | None = None
    windows: Annotated[tuple[Window, ...], Field(min_length=1)] | None = None
    release: Time | None = None
    due: Time | None = None

    @model_validator(mode="after")
    def _some_times(self) -> Self:
        if self.window is not None and self.windows is not None:
            raise ValueError("give either window or windows")
        if not self.terms():
            raise ValueError("give either window or windows, or else release or due")
        if self.drop and (self.release is not None or self.due is not None):
            raise ValueError("a shipment has no release or due: give a window for its far end")
        return self

    def terms(self) -> dict[str, Any]:
        terms: dict[str, Any] = {}
        if self.window is not None or self.windows is not None:
            terms |= {"window": self.window, "windows": self.windows}
        if self.release is not None:
            terms["release"] = self.release
        if self.due is not None:
            terms["due"] = self.due
        return terms
