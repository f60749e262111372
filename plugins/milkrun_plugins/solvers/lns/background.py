"""Has one other process compile the kernel, and remembers why compiling failed.

The kernel uses insides of numba, so anything may go wrong there, from the import on.
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Lock

from milkrun_plugins.solvers.lns.kernel.layout import Variant

SECONDS_KEPT = 86_400
"""After a failure, no process compiles in the background for so long, unless numba or its settings change."""
_LONGEST_CAUSE = 300
_PROGRAM = """
import sys
sys.path[:] = {path!r}
from milkrun_plugins.solvers.lns.background import Variant, _work
_work({variant!r})
"""
_failures: dict[Variant, str] = {}
_children: dict[Variant, subprocess.Popen[bytes]] = {}
_starting = Lock()


class CompileError(Exception):
    """The kernel could be neither loaded nor compiled."""


@contextmanager
def _remembering(variant: Variant) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        lines = f"{type(error).__name__}: {error}".strip().splitlines()
        cause = lines[0][:_LONGEST_CAUSE].rstrip(".")
        if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
            cause = "NUMBA_DISABLE_JIT is set"
        _failures[variant] = cause
        with suppress(Exception):
            _beside(variant, "failed").write_text(cause, encoding="utf-8")
        raise CompileError(f"the search could not be compiled: {cause}") from error


def _beside(variant: Variant, kind: str) -> Path:
    """Return a file in the cache that belongs to the kernel and to numba's present settings."""
    from milkrun_plugins.solvers.lns.compiling.compiler import cached

    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    paths = cached(variant.name).paths
    path = next((path for path in paths if os.access(path.parent, os.W_OK)), paths[-1])
    return path.with_suffix(f".{hashlib.sha256(repr(settings).encode()).hexdigest()[:8]}.{kind}")


def prepare(variant: Variant, notify: Callable[[str], None]) -> None:
    """Load or compile the kernel in this process, or raise `CompileError`."""
    with _remembering(variant):
        from milkrun_plugins.solvers.lns import entry

        entry.prepare(variant, notify)
    _failures.pop(variant, None)


def is_ready(variant: Variant) -> bool:
    """Return whether there is nothing to compile."""
    with suppress(CompileError), _remembering(variant):
        from milkrun_plugins.solvers.lns import entry

        return variant not in _failures and entry.is_ready(variant)
    return False


def failure(variant: Variant) -> str | None:
    """Return why the kernel could not be compiled, by this process or lately by another."""
    if variant not in _failures and not is_ready(variant):
        with suppress(Exception):
            record = _beside(variant, "failed")
            if time.time() < record.stat().st_mtime + SECONDS_KEPT:
                _failures[variant] = record.read_text(encoding="utf-8")
    status = _children[variant].poll() if variant in _children else None
    if status and variant not in _failures and not is_ready(variant):
        _failures[variant] = f"the compiler's process ended with the status {status}"
    return _failures.get(variant) or None


def start(variant: Variant) -> bool:
    """See that a process is compiling the kernel. It may outlive this one. Return False if none can be."""
    from filelock import FileLock, Timeout

    from milkrun_plugins.solvers.lns.compiling.compiler import cached

    with _starting:
        if variant in _children and _children[variant].poll() is None:
            return True
        if not cached(variant.name).can_write():
            return False
        try:
            with FileLock(_beside(variant, "busy"), blocking=False):
                if variant in _children:  # It has ended, and could not save its work.
                    return False
            command = [sys.executable, "-c", _PROGRAM.format(path=list(map(str, sys.path)), variant=variant)]
            quiet = subprocess.DEVNULL
            _children[variant] = subprocess.Popen(
                command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True
            )
        except Timeout:
            return True
        except (OSError, NotImplementedError):
            return False
    return True


def _work(variant: Variant) -> None:
    """Compile, unless another process in the background has begun. The wait outlasts a look by `start`."""
    from filelock import FileLock, Timeout

    with suppress(Timeout), FileLock(_beside(variant, "busy"), timeout=1):
        prepare(variant, print)
