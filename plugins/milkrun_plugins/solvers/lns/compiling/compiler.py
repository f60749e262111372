"""Turns an entry point of the kernel into machine code, or loads that code from the cache."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from typing import Any

import llvmlite
import numba
from numba.core import compiler, compiler_lock, config, registry, serialize

from milkrun_plugins.solvers.lns.compiling.cache import Cached

_COMPILING = "Compiling the lns solver. This happens once, and is not counted in the time limit."
_NOT_KEPT = (
    "The compiled lns solver could not be saved in {folder}, so the next command will compile it again. "
    "Set NUMBA_CACHE_DIR to a folder that can be written."
)


def cached(name: str) -> Cached:
    """Return the place in the cache for an entry point, on this processor and with this numba."""
    machine = registry.cpu_target.target_context.codegen().magic_tuple()
    return Cached(name, (numba.__version__, llvmlite.__version__, machine))


def compiled(
    name: str, define: Callable[[], Callable[..., Any]], signature: str, notify: Callable[[str], None]
) -> Any:
    """Load the entry point of this name, or else compile the function that `define` returns."""
    file = cached(name)
    if (stored := file.read()) is None:
        notify(_COMPILING)
        with file.turn():
            if (stored := file.read()) is None:
                result = _compile(name, define(), signature)
                if not file.write(serialize.dumps(result._reduce())):
                    notify(_NOT_KEPT.format(folder=file.paths[-1].parent))
                return result.entry_point
    with compiler_lock.global_compiler_lock:
        context = registry.cpu_target.target_context
        context.refresh()
        return compiler.CompileResult._rebuild(context, *pickle.loads(stored)).entry_point


def _compile(name: str, function: Callable[..., Any], signature: str) -> Any:
    function.__qualname__ = name  # The name of the machine code must be unique within a process.
    options: dict[str, Any] = {"nogil": True, "_nrt": False, "no_cfunc_wrapper": True}
    # The kernel's loops are short and irregular, so vector instructions slow both them and the compiler.
    settings: Any = config
    vectorize, settings.LOOP_VECTORIZE = settings.LOOP_VECTORIZE, 0
    try:
        [result] = numba.njit(signature, **options)(function).overloads.values()
    finally:
        settings.LOOP_VECTORIZE = vectorize
    return result
