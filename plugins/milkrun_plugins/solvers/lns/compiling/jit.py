"""The decorators that mark a function as a part of the kernel.

`numba.njit` would optimise each part and turn it into machine code, and then do so again inside each of its
callers. These parts are only translated, and the entry point that links them is optimised once.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, TypeVar, cast

from numba import extending, types
from numba.core import codegen, compiler, registry
from numba.core.typing import templates
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

F = TypeVar("F", bound=Callable[..., Any])

lowest_bit = cast(Callable[[int], int], trailing_zeros)
_leading_zeros = cast(Callable[[int], int], leading_zeros)


def part(function: F) -> F:
    """Let compiled code call this function."""
    return _register(function, inline=False)


def inlined(function: F) -> F:
    """Let compiled code call this function, and copy it into each caller."""
    return _register(function, inline=True)


class _Unoptimised(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _register(function: F, inline: bool) -> F:
    @cache
    def translated(arguments: tuple[Any, ...]) -> Any:
        target = registry.cpu_target
        flags: Any = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        # The kernel allocates nothing, so it does without reference counts. It raises no exceptions either.
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", inline
        library = _Unoptimised(target.target_context.codegen(), function.__name__)  # type: ignore[no-untyped-call]
        # numba drops the branches that a global constant rules out, before it looks at their types.
        constants = function.__globals__ | getattr(arguments[0], "constants", {})
        special = FunctionType(function.__code__, constants, function.__name__)
        return compiler.compile_extra(
            target.typing_context, target.target_context, special, arguments, None, flags, {}, library
        )

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = translated(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal_no_propagate(builder, result.fndesc, signature, arguments)[1]

    class Template(templates.AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: Any, _: Any) -> Any:
            return translated(tuple(map(types.unliteral, arguments))).signature

    templates.infer_global(function, types.Function(templates.infer(Template)))
    extending.lower_builtin(function, types.VarArg(types.Any))(call)
    return function


@inlined
def highest_bit(bits: int) -> int:
    """Return the position of the highest bit that is set."""
    return 63 - _leading_zeros(bits)
