"""Which code and which machine a run is made with, and how a script's own plugins reach a worker."""

from __future__ import annotations

import hashlib
import os
import platform
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, requires, version
from pathlib import Path

from milkrun_core.model.errors import PluginError
from milkrun_core.planning.options import cores
from milkrun_core.plugin.registry import BUILT_IN, SCRIPT, Entry

_TOOLING = re.compile(r"""extra\s*==\s*["'](dev|tests?|docs|cluster)["']""")


def edition(entry: Entry) -> str:
    """Return a text that changes with the plugin's version or source. A notebook's class always changes."""
    module = sys.modules.get(entry.cls.__module__)
    file = Path(getattr(module, "__file__", None) or "")
    if not file.is_file():
        return os.urandom(8).hex() if entry.owner == SCRIPT else entry.version
    files = sorted(file.parent.rglob("*.py")) if getattr(module, "__package__", None) else [file]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in files if path.is_file()))
    return f"{entry.version}+{digest.hexdigest()[:16]}"


def owners(entries: Sequence[Entry]) -> dict[str, str]:
    """Return the versions of milkrun and of the distributions that offer these entries."""
    return {BUILT_IN: version(BUILT_IN)} | {e.owner: e.version for e in entries if e.owner != SCRIPT}


@cache
def libraries(owner: str) -> dict[str, str]:
    """Return the versions of a distribution's installed dependencies, its test tools aside."""
    found = {}
    with suppress(PackageNotFoundError):
        for requirement in requires(owner) or []:
            if not _TOOLING.search(requirement):
                with suppress(PackageNotFoundError):
                    name = re.split(r"[^\w.-]", requirement)[0]
                    found[name] = version(name)
    return found


@cache
def machine() -> str:
    """Describe this machine in one line."""
    processor = platform.machine()
    with suppress(OSError):
        if named := re.search(r"^model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            processor = named[1]
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{platform.node()}: {processor}, {cores()} cores, {system}"


def pickled_classes(entries: Sequence[Entry]) -> bytes:
    """Pickle those of the classes that only this process has registered, for a worker to register too."""
    classes = [entry.cls for entry in entries if entry.owner == SCRIPT]
    if not classes:
        return b""
    names = ", ".join(repr(cls.name) for cls in classes)
    try:
        import cloudpickle

        return bytes(cloudpickle.dumps(classes))
    except Exception as error:
        cause = f"{names}, registered in this script, cannot be sent to a worker process ({error})"
        raise PluginError(f"{cause}. Move it to a module, or package it", "missing") from error
