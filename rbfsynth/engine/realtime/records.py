"""How the engine's state is laid out in memory, and how compiled code reaches it by address."""

import typing
from collections.abc import Callable
from typing import Annotated, Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from rbfsynth.arrays import Floats, Integers, Samples

_ELEMENTS = {Floats: np.float64, Integers: np.int64, Samples: np.float32}
_CACHE_LINE = 64  # bytes


class Record:
    """A struct. Its annotations are its fields; `Annotated[Samples, n]` is an array of n."""


def dtype_of(record: type[Record]) -> np.dtype[Any]:
    """Samples start on a cache line, as a vector that straddles two is slower."""
    fields, size = {}, 0
    for name, hint in typing.get_type_hints(record, include_extras=True).items():
        if typing.get_origin(hint) is Annotated:
            array, *shape = typing.get_args(hint)
            kind = np.dtype((_ELEMENTS[array], tuple(shape)))
        else:
            kind = dtype_of(hint) if issubclass(hint, Record) else np.dtype(hint)
        size += -size % _alignment(kind)
        fields[name] = kind, size
        size += kind.itemsize
    kinds, offsets = zip(*fields.values(), strict=True)
    size += -size % max(map(_alignment, kinds))
    layout: Any = {"names": list(fields), "formats": kinds, "offsets": offsets, "itemsize": size}
    return np.dtype(layout, align=True)


def _alignment(kind: np.dtype[Any]) -> int:
    if kind.names:
        return max(_alignment(kind[name]) for name in kind.names)
    return _CACHE_LINE if kind.base == np.float32 else kind.alignment


def allocate(record: type[Record], count: int) -> Any:
    """Zeroed records, whose fields Python can reach by name."""
    kind = dtype_of(record)
    space = np.zeros(count * kind.itemsize + _CACHE_LINE, np.uint8)
    return np.recarray(count, kind, buf=space.data, offset=-space.ctypes.data % _CACHE_LINE)


def finder(record: type[Record]) -> Callable[[int, int, int], Any]:
    """A compiled `find(address, count, index)`: one of the `count` records at `address`."""
    record_type, size = numba.from_dtype(dtype_of(record)), dtype_of(record).itemsize

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, count, index = arguments
        if context.enable_boundscheck:
            cgutils.do_boundscheck(context, builder, index, count)
        start = builder.add(address, builder.mul(index, index.type(size)))
        return builder.inttoptr(start, context.get_value_type(record_type))

    def find(context: Any, address: Any, count: Any, index: Any) -> Any:
        return record_type(numba.intp, numba.intp, numba.intp), generate

    return typing.cast(Callable[[int, int, int], Any], intrinsic(find))


@intrinsic
def frames_at(context: Any, address: Any, frames: Any, channels: Any) -> Any:
    """The float32 array at `address`. numba's own `carray` needs its runtime."""
    array_type = numba.types.Array(numba.float32, 2, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, size = context.make_array(array_type)(context, builder), cgutils.intp_t(4)
        data, shape = builder.inttoptr(arguments[0], array.data.type), list(arguments[1:])
        strides = [builder.mul(shape[1], size), size]
        context.populate_array(
            array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
        )
        return array._getvalue()

    return array_type(numba.intp, numba.intp, numba.intp), generate
