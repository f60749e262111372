"""Runs tasks on a Dask cluster. Each Dask worker supervises worker processes, just as this machine would."""

from __future__ import annotations

import getpass
import logging
import os
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock, Timeout

from milkrun_core.model.errors import InputError
from milkrun_core.planning.options import cores
from milkrun_core.study.compare.workers.pool import Pool
from milkrun_core.study.compare.workers.process import POLL_SECONDS, Stopped
from milkrun_core.study.compare.workers.task import Result, Task, failure

T = TypeVar("T")
CONNECT_SECONDS = 10
IDLE_SECONDS = 5.0

_pool = Pool()
_last_used = 0.0


def run_there(
    tasks: Iterable[tuple[T, Task]], address: str, notice: Callable[[str], None]
) -> Generator[tuple[T, Result], None, None]:
    """Yield each task's result as it finishes. Dask gives the task of a lost worker to another."""
    client = _connect(address)
    from distributed import as_completed

    running: dict[Any, tuple[T, Task]] = {}
    completed = as_completed(loop=client.loop)

    def finished() -> tuple[T, Result]:
        future = next(completed)
        tag, task = running.pop(future)
        if future.status == "cancelled":
            raise ConnectionError("the connection was lost")
        try:
            return tag, future.result()
        except Exception as error:
            return tag, failure(task, "missing", f"the cluster could not run it: {error!r}")

    try:
        if not client.nthreads():
            notice(f"Waiting for a worker. Start one with: dask worker {address}")
        for tag, task in tasks:
            # Each task carries its instance, so only a few wait at the scheduler.
            while len(running) > 2 * sum(client.nthreads().values()):
                yield finished()
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                future = client.submit(_execute, _Sealed(task), pure=False)
            running[future] = tag, task
            completed.add(future)
        while running:
            yield finished()
    except OSError as error:
        remedy = "The finished runs are kept: run the same command again"
        raise InputError(f"{address} failed: {error}", place="scheduler", remedy=remedy) from None
    finally:
        _leave(client, list(running))


def _leave(client: Any, unfinished: list[Any]) -> None:
    """Close the client quietly. Dask logs a traceback if it is closed while seeking a lost scheduler."""
    log = logging.getLogger("distributed.client")
    disabled, log.disabled = log.disabled, True
    with suppress(Exception):
        if client.status == "running":
            client.cancel(unfinished)
            client.run(_close_idle, on_error="ignore", callback_timeout=CONNECT_SECONDS)
    client.close()
    log.disabled = disabled


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        remedy = "Install it with: pip install 'milkrun[cluster]'"
        raise InputError("a cluster needs Dask", place="scheduler", remedy=remedy) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "Give the address that `dask scheduler` prints"
        raise InputError(
            f"{address!r} cannot be reached: {error}", place="scheduler", remedy=remedy
        ) from None


class _Sealed:
    """This keeps Dask from looking inside a task, as it does with a dataclass."""

    def __init__(self, task: Task) -> None:
        self.task = task


def _execute(sealed: _Sealed) -> Result | None:
    """Carry out a task, on a thread of a Dask worker."""
    global _last_used
    from distributed import get_worker

    worker, task = get_worker(), sealed.task
    key, threads = worker.get_current_task(), task.limits.threads

    def stopped() -> bool:
        state = getattr(worker.state.tasks.get(key), "state", "cancelled")
        return state == "cancelled" or worker.status.name in ("closing", "closed")

    if threads > cores():
        return failure(task, "missing", f"it needs {threads} threads, and its worker has {cores()} cores")
    try:
        with _own_cores(threads, stopped):
            return _pool.run(task, threads / cores(), stopped)
    except Stopped:
        raise RuntimeError("the task was cancelled") from None
    finally:
        # A command that is killed cannot call `_close_idle`.
        _last_used = time.monotonic()
        timer = threading.Timer(IDLE_SECONDS, _close_idle, [_last_used])
        timer.daemon = True
        timer.start()


def _close_idle(unused_since: float | None = None) -> None:
    if unused_since in (None, _last_used):
        _pool.close()


@contextmanager
def _own_cores(count: int, stopped: Callable[[], bool]) -> Iterator[None]:
    """Wait for free cores. Several Dask workers may share a machine, so they are claimed by file locks."""
    folder = Path(tempfile.gettempdir())
    prefix = f"milkrun-{os.getuid() if hasattr(os, 'getuid') else getpass.getuser()}"
    numbers = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else range(cores())
    free = [FileLock(folder / f"{prefix}-core-{number}.lock") for number in numbers]
    with ExitStack() as held:
        # One claimant at a time, so that two never hold half of what each needs.
        with FileLock(folder / f"{prefix}-cores.lock"):
            while count:
                for lock in [lock for lock in free if not lock.is_locked]:
                    with suppress(Timeout):
                        if count:
                            held.enter_context(lock.acquire(blocking=False))
                            count -= 1
                if stopped():
                    raise Stopped
                time.sleep(POLL_SECONDS if count else 0)
        yield
