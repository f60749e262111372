"""Runs tasks on this machine, in worker processes that are kept warm."""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import TypeVar

from milkrun_core.planning.options import cores
from milkrun_core.study.compare.workers.memory import default_cap
from milkrun_core.study.compare.workers.process import WorkerProcess
from milkrun_core.study.compare.workers.task import Result, Task

T = TypeVar("T")
HARMLESS = ("optimal", "feasible", "unsupported", "missing")
"""After any other status a process is not trusted again."""


class Pool:
    """The pool keeps idle workers. Each serves one solver, so that its memory is that solver's alone."""

    def __init__(self) -> None:
        self._idle: dict[object, list[WorkerProcess]] = defaultdict(list)
        self._lock = threading.Lock()

    def run(self, task: Task, share: float, stopped: Callable[[], bool]) -> Result:
        """Run a task that has this share of the machine. Any thread may call it."""
        kind = task.solver, task.limits.threads, task.classes
        worker, keep = self._take(kind) or WorkerProcess(task.limits.threads), False
        try:
            result = worker.run(task, task.limits.memory_mb or default_cap(share), stopped)
            keep = all(row.status in HARMLESS for row in result.rows)
            return result
        finally:
            if keep:
                with self._lock:
                    self._idle[kind].append(worker)
            else:
                worker.close()

    def _take(self, kind: object) -> WorkerProcess | None:
        with self._lock:
            while self._idle[kind]:
                if (worker := self._idle[kind].pop()).alive:
                    return worker
                worker.close()
        return None

    def close(self) -> None:
        """End the idle workers."""
        with self._lock:
            while self._idle:
                for worker in self._idle.popitem()[1]:
                    worker.close()


def run_here(tasks: Iterable[tuple[T, Task]], jobs: int) -> Generator[tuple[T, Result], None, None]:
    """Yield each task's result as it finishes. At most `jobs` run at once, on no more threads than cores."""
    pool, stop = Pool(), threading.Event()
    running: dict[Future[Result], tuple[T, int]] = {}

    def finished() -> Iterator[tuple[T, Result]]:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield running.pop(future)[0], future.result()

    executor = ThreadPoolExecutor(jobs)
    try:
        for tag, task in tasks:
            threads = task.limits.threads
            while running and (
                len(running) >= jobs or sum(n for _, n in running.values()) + threads > cores()
            ):
                yield from finished()
            share = max(1 / jobs, threads / cores())
            running[executor.submit(pool.run, task, share, stop.is_set)] = tag, threads
        while running:
            yield from finished()
    finally:
        stop.set()
        executor.shutdown()
        pool.close()
