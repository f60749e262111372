"""Lets compiled functions pass a named tuple of arrays around as one pointer.

numba would copy every array's address, shape and strides at each call. With two dozen arrays, that is most
of the code that it has to compile. Here Python writes the addresses and shapes into a table once, and an
expression such as `s.nodes` reads them from that table.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AttributeTemplate

_WORDS = 5
"""The words of the table for each array: its address, and the lengths of up to four axes."""


class Handle:
    """The table of some C-contiguous arrays, which stay alive as long as it does."""

    def __init__(self, arrays: NamedTuple) -> None:
        self.arrays = arrays
        self._table = np.zeros((len(arrays), _WORDS), np.intp)
        for row, array in zip(self._table, arrays, strict=True):
            assert array.flags.c_contiguous
            row[: 1 + array.ndim] = array.ctypes.data, *array.shape
        self.address: int = self._table.ctypes.data


class HandleType(types.Type):
    """numba's type for the handles of tuples like `example`.

    A function whose first argument has this type is compiled with these `constants` in place of its globals.
    The name must differ wherever the arrays' types or the constants do.
    """

    def __init__(self, name: str, example: NamedTuple, **constants: object) -> None:
        self.fields = {field: numba.typeof(array) for field, array in example._asdict().items()}
        self.constants = constants
        super().__init__(name)


def opener(kind: HandleType) -> Any:
    """Return a compiled function that turns the `address` of a handle into the handle."""

    def define(_: Any, address: Any) -> Any:
        pointer = ir.IntType(8).as_pointer()
        return kind(address), lambda _, builder, __, arguments: builder.inttoptr(arguments[0], pointer)

    return extending.intrinsic(define)


extending.register_model(HandleType)(extending.models.OpaqueModel)


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = HandleType

    def generic_resolve(self, kind: HandleType, field: str) -> Any:  # type: ignore[override]
        return kind.fields.get(field)


@extending.lower_getattr_generic(HandleType)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, kind: HandleType, handle: Any, field: str) -> Any:
    array_type, first = kind.fields[field], _WORDS * list(kind.fields).index(field)
    array, word = context.make_array(array_type)(context, builder), context.get_value_type(types.intp)

    def read(offset: int, what: Any) -> Any:
        cell = builder.gep(builder.bitcast(handle, word.as_pointer()), [word(first + offset)])
        value = builder.load(builder.bitcast(cell, what.as_pointer()))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    shape = [read(1 + axis, word) for axis in range(array_type.ndim)]
    strides = [word(context.get_abi_sizeof(context.get_data_type(array_type.dtype)))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    data = read(0, array.data.type)
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()
