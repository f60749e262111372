"""Keeps compiled kernels on disk.

numba's own cache is tied to the path and date of a source file, and it fails on a damaged file or a full
disk. Here a kernel is one file, named after everything that its machine code depends on.
"""

from __future__ import annotations

import hashlib
import os
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_HERE = Path(__file__).parent
_CHECKSUM_BYTES = 32
_LONGEST_WAIT = 600
"""The seconds after which a process stops waiting for another one to compile."""


class Cached:
    """The file of one kernel, in the first folder that has it or can take it."""

    def __init__(self, name: str, machine: object) -> None:
        digest = hashlib.sha256(repr((machine, sys.implementation.cache_tag)).encode())
        for path in sorted(
            [*_HERE.glob("*.py"), _HERE.parent / "entry.py", *_HERE.parent.glob("kernel/**/*.py")]
        ):
            digest.update(path.read_bytes())
        self.paths = [folder / f"{name}-{digest.hexdigest()[:20]}.kernel" for folder in _folders()]

    def read(self) -> bytes | None:
        """Return what was written, or None if every copy is missing or damaged."""
        for path in self.paths:
            with suppress(OSError):
                stored = path.read_bytes()
                if hashlib.sha256(stored[_CHECKSUM_BYTES:]).digest() == stored[:_CHECKSUM_BYTES]:
                    return stored[_CHECKSUM_BYTES:]
        return None

    def write(self, content: bytes) -> bool:
        """Replace the file in one step, so that nobody reads half of it. Return whether that worked."""
        for path in self.paths:
            draft = path.with_suffix(f".{uuid.uuid4().hex}")
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(hashlib.sha256(content).digest() + content)
                draft.replace(path)
            except OSError:
                with suppress(OSError):
                    draft.unlink()
            else:
                return True
        return False

    def can_write(self) -> bool:
        """Return whether any of the folders takes a file."""
        for path in self.paths:
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                with tempfile.TemporaryFile(dir=path.parent):
                    return True
        return False

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait for any other process that is compiling this kernel, and make others wait in turn."""
        with ExitStack() as stack:
            for path in self.paths:
                with suppress(OSError, NotImplementedError):
                    stack.enter_context(FileLock(path.with_suffix(".lock"), timeout=_LONGEST_WAIT))
                    break
            yield


def _folders() -> list[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen) / "milkrun"]
    folders = [_HERE / "__pycache__"]
    with suppress(RuntimeError):  # The user has no home folder.
        home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        folders.append(Path(home) / "milkrun")
    return folders
