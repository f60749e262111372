"""The service's log, on standard error: what was refused or not saved. No client can flood it."""

from __future__ import annotations

import logging
import time
from collections import Counter
from collections.abc import Callable

log = logging.getLogger("milkrun.service")

LINES_A_MINUTE = 60
"""For each level, so that refusals cannot crowd out failures."""
LONGEST_LINE = 1000


class Sparing(logging.StreamHandler):  # type: ignore[type-arg]
    """Writes each message on one line, at most once a minute, and counts those that it leaves out."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__()
        self.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))
        self._clock, self._since = clock, clock()
        self._seen: set[str] = set()
        self._written: Counter[int] = Counter()
        self._left_out = 0

    def emit(self, record: logging.LogRecord) -> None:
        if self._clock() - self._since >= 60:
            self._begin_minute()
        message = record.getMessage()[:LONGEST_LINE]
        line = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in message)
        if line in self._seen or self._written[record.levelno] >= LINES_A_MINUTE:
            self._left_out += 1
            return
        self._seen.add(line)
        self._written[record.levelno] += 1
        super().emit(logging.makeLogRecord(vars(record) | {"msg": line, "args": ()}))

    def _begin_minute(self) -> None:
        if self._left_out:
            line = f"Lines left out, as repeats or as too many for one minute: {self._left_out:,}"
            super().emit(logging.makeLogRecord({"msg": line, "levelname": "WARNING"}))
        self._since, self._left_out = self._clock(), 0
        self._seen.clear()
        self._written.clear()


def start_logging() -> None:
    """Send the warnings and errors of this process to standard error."""
    logging.basicConfig(level=logging.WARNING, handlers=[Sparing()])
