"""Turns a function of the kernel into machine code, or loads that code from the cache."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Sequence
from typing import Any

import llvmlite
import numba
from numba.core import compiler, compiler_lock, config, registry, serialize

from milkrun_plugins.solvers.lns.cache import Cached
from milkrun_plugins.solvers.lns.kernel.jit import OPTIONS

_COMPILING = "Compiling the lns solver. This happens once, and is not counted in the time limit."
_NOT_KEPT = (
    "The compiled lns solver could not be saved in {folder}, so the next command will compile it again. "
    "Set NUMBA_CACHE_DIR to a folder that can be written."
)


def compiled(
    name: str, functions: Sequence[tuple[Callable[..., Any], Sequence[object]]], notify: Callable[[str], None]
) -> list[Any]:
    """Return each function compiled for the types of its example arguments. The results check no types."""
    context: Any = registry.cpu_target.target_context
    cached = Cached(name, (numba.__version__, llvmlite.__version__, context.codegen().magic_tuple()))
    if (stored := cached.read()) is None:
        notify(_COMPILING)
        with cached.turn():
            if (stored := cached.read()) is None:
                results = [_compile(function, examples) for function, examples in functions]
                if not cached.write(serialize.dumps([result._reduce() for result in results])):
                    notify(_NOT_KEPT.format(folder=cached.paths[-1].parent))
                return [result.entry_point for result in results]
    with compiler_lock.global_compiler_lock:
        context.refresh()
        return [compiler.CompileResult._rebuild(context, *each).entry_point for each in pickle.loads(stored)]


def _compile(function: Callable[..., Any], examples: Sequence[object]) -> Any:
    dispatcher, types = numba.njit(nogil=True, **OPTIONS)(function), tuple(map(numba.typeof, examples))
    # The kernel's loops are short and irregular, so vector instructions slow both them and the compiler.
    settings: Any = config
    vectorize, settings.LOOP_VECTORIZE = settings.LOOP_VECTORIZE, 0
    try:
        dispatcher.compile(types)
    finally:
        settings.LOOP_VECTORIZE = vectorize
    return dispatcher.overloads[types]
