"""One worker process, seen from outside: started, given tasks, timed, and killed."""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from milkrun_core.model.clock import figure
from milkrun_core.study.compare.workers import guard
from milkrun_core.study.compare.workers.memory import Gauge
from milkrun_core.study.compare.workers.provenance import machine
from milkrun_core.study.compare.workers.task import Result, Task, failure

POLL_SECONDS = 0.05
LOG_BYTES = 200_000
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")

# The two pipes are moved aside before anything is imported, so that whatever is printed goes to the log.
_START = """import os
pipes = os.dup(0), os.dup(1)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
from milkrun_core.study.compare.workers.worker import serve
serve(*pipes)"""


class Stopped(Exception):
    """The comparison was interrupted during this task."""


class WorkerProcess:
    """A worker serves one task after another, so that imports and compiled code are paid for once."""

    def __init__(self, threads: int) -> None:
        self._log = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115 (closed in `close`)
        self._inbox: SimpleQueue[Any] = SimpleQueue()
        environment = os.environ | dict.fromkeys(THREAD_VARIABLES, str(threads))
        environment |= {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "PYTHONIOENCODING": "utf-8"}
        environment["MILKRUN_COMPILE"] = "wait"  # Otherwise a slower search stands in while `lns` compiles.
        # In sessions of their own, the two do not hear the terminal's Ctrl-C.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-X", "faulthandler", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=environment,
            start_new_session=True,
        )
        self._guard = subprocess.Popen(
            [sys.executable, "-P", guard.__file__, str(self._process.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        """Return whether it can take a task."""
        return self._process.poll() is None

    def run(self, task: Task, cap_mb: float, stopped: Callable[[], bool]) -> Result:
        """Return the task's result, whatever becomes of the process. Raise `Stopped` if interrupted."""
        gauge = Gauge(self._process.pid)
        threading.Thread(target=self._send, args=(task,), daemon=True).start()
        result = self._supervise(task, gauge, cap_mb, stopped)
        rows = tuple(row.model_copy(update={"peak_mb": round(gauge.peak_mb(), 1)}) for row in result.rows)
        return replace(result, rows=rows, log=self._take_log(), machine=machine())

    def close(self) -> None:
        """Kill it and whatever it started, and wait until it is gone."""
        guard.kill_family(self._process.pid)
        self._process.wait()
        self._guard.kill()
        self._guard.wait()
        for stream in (self._process.stdin, self._guard.stdin, self._log):
            with suppress(OSError):
                assert stream is not None
                stream.close()

    def _supervise(self, task: Task, gauge: Gauge, cap_mb: float, stopped: Callable[[], bool]) -> Result:
        """Wait for the result. Meanwhile the worker sends the seconds on its solver's clock, or None."""
        left, since = None, time.monotonic()
        while not stopped():
            alive = self.alive
            try:
                message = self._inbox.get(timeout=POLL_SECONDS)
            except Empty:
                message = Empty
            if gauge.peak_mb() > cap_mb:
                return failure(task, "out_of_memory", f"it took more than {cap_mb:,.0f} MB (`memory_mb`)")
            if isinstance(message, Result):
                return message
            if message is not Empty:
                left, since = message, time.monotonic()
            elif not alive:
                return failure(task, "crashed", _ending(self._process.returncode))
            elif time.monotonic() - since > (allowance := task.limits.allowance(left)):
                limit = "no limit (`patience`)" if left is None else f"a limit of {figure(left)} s (`grace`)"
                return failure(task, "timed_out", f"killed after {figure(allowance)} s, with {limit}")
        raise Stopped

    def _send(self, task: Task) -> None:
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):  # It has died, which `_supervise` will see.
            pickle.dump(task, self._process.stdin)
            self._process.stdin.flush()

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._inbox.put(pickle.load(pipe))

    def _take_log(self) -> str:
        """Return what it has printed since last asked; of a flood, the end."""
        skipped = max(0, self._log.seek(0, os.SEEK_END) - LOG_BYTES)
        self._log.seek(skipped)
        text = self._log.read(LOG_BYTES).decode(errors="replace")
        self._log.truncate(0)
        self._log.seek(0)
        return f"[{skipped:,} bytes left out]\n{text}" if skipped else text


def _ending(code: int) -> str:
    if code >= 0:
        return f"its process exited with status {code}"
    return f"its process died of signal {-code} ({signal.strsignal(-code)})"
