"""Lets one process at a time change a mission."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from milkrun_core.model.errors import InputError


@contextmanager
def locked(path: Path, waiting: Callable[[], None]) -> Iterator[None]:
    """Hold the lock on a file, calling `waiting` first if someone else has it. A killed holder frees it."""
    target = path.resolve()
    lock = FileLock(target.with_name(f".{target.name}.lock"))
    try:
        try:
            lock.acquire(timeout=0.5)
        except Timeout:
            waiting()
            lock.acquire()
    except OSError as error:
        raise InputError(f"it cannot be locked for writing: {error.strerror or error}", path) from None
    try:
        yield
    finally:
        lock.release()
