"""The paper's change of date."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from milkrun_core.plugin import Window
from milkrun_plugins.disturbances.amendment import EitherEnd


class NewWindow(EitherEnd):
    """A customer asks for another `window`, or `windows`."""

    name = "window"

    window: Window | None = None
    windows: Annotated[tuple[Window, ...], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.window is None) == (self.windows is None):
            raise ValueError("give either window or windows")
        return self

    def terms(self) -> dict[str, Any]:
        return {"window": self.window, "windows": self.windows}
