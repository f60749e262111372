"""Follows a solve for the clients who ask how it is going."""

from __future__ import annotations

import time
from typing import Literal

from pydantic import BaseModel

from milkrun_core.planning.options import Monitor
from milkrun_core.service.log import log


class Improvement(BaseModel):
    """Better routes, found so many seconds into the solve."""

    seconds: float
    cost: float
    unserved: int


class Progress(BaseModel):
    """What is being worked out for a mission. `message` is a notice or, if it `failed`, the cause."""

    state: Literal["planning", "deciding", "ready", "failed"]
    seconds: float = 0
    time_limit: float | None = None
    improvements: list[Improvement] = []
    message: str | None = None


class Watcher(Monitor):
    """A monitor that remembers what it hears."""

    def __init__(self, state: Literal["planning", "deciding"]) -> None:
        super().__init__()
        self.heard, self._since = Progress(state=state), time.monotonic()
        self.notices: list[str] = []

    def began(self, task: str, limit: float | None) -> None:
        self.heard.time_limit = limit

    def solving(self, limit: float | None) -> None:
        self.heard.message = None
        if limit is not None and self.heard.time_limit is not None:
            self._since = time.monotonic() + limit - self.heard.time_limit  # Compiling is off the clock.

    def improved(self, seconds: float, cost: float, unserved: int) -> None:
        self.heard.improvements.append(Improvement(seconds=seconds, cost=cost, unserved=unserved))

    def notice(self, message: str) -> None:
        self.heard.message = message
        self.notices.append(message)
        log.warning("%s", message.removeprefix("Warning: "))

    def progress(self) -> Progress:
        """Where the solve stands."""
        latest = {"seconds": time.monotonic() - self._since, "improvements": self.heard.improvements[:]}
        return self.heard.model_copy(update=latest)
