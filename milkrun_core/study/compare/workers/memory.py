"""Watches the memory of a worker process."""

from __future__ import annotations

import re
import time
from contextlib import suppress
from pathlib import Path

import psutil

MB = 2**20
FAMILY_SECONDS = 1.0
"""Listing a process's children reads the whole process table, so it is done only this often."""


def default_cap(share: float) -> float:
    """Return the megabytes for a run with this share of the machine, so that it cannot starve the others."""
    return float(0.8 * share * psutil.virtual_memory().total / MB)


class Gauge:
    """A gauge tracks the peak memory of a process and its children. Off Linux it only samples."""

    def __init__(self, pid: int) -> None:
        self._pid, self._peak, self._children = pid, 0, 0
        self._listed, self._exact = time.monotonic(), False
        with suppress(OSError):
            Path(f"/proc/{pid}/clear_refs").write_text("5")  # Resets the kernel's high-water mark.
            self._exact = True

    def peak_mb(self) -> float:
        """Look again, and give the peak so far."""
        with suppress(psutil.Error, OSError):
            process = psutil.Process(self._pid)
            if time.monotonic() > self._listed + FAMILY_SECONDS:
                self._listed = time.monotonic()
                self._children = sum(child.memory_info().rss for child in process.children(recursive=True))
            self._peak = max(self._peak, process.memory_info().rss + self._children)
            status = Path(f"/proc/{self._pid}/status").read_text() if self._exact else ""
            if mark := re.search(r"^VmHWM:\s*(\d+) kB", status, re.MULTILINE):
                self._peak = max(self._peak, int(mark[1]) * 1024)
        return self._peak / MB
