"""How engine code is compiled, and how its state is laid out."""

import hashlib
import logging
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar

import numba
import numpy as np
from numba.core import cgutils
from numba.core.event import Listener, install_listener
from numba.extending import intrinsic

from rbfsynth.arrays import Floats, Integers, Samples
from rbfsynth.engine.realtime.linking import link_into_callers

_ELEMENTS = {Floats: np.float64, Integers: np.int64, Samples: np.float32}

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, code that would allocate does not compile at all.
OPTIONS = {"_nrt": False, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """Make a function callable from compiled code."""
    link_into_callers(function, inline=False)
    return function


def inlined(function: Function) -> Function:
    """As `compiled`, for the small functions inside sample loops."""
    link_into_callers(function, inline=True)
    return function


class Record:
    """A struct. Its annotations are its fields; `Annotated[Samples, n]` is an array of n."""


def dtype_of(record: type[Record]) -> np.dtype[Any]:
    fields = []
    for name, hint in typing.get_type_hints(record, include_extras=True).items():
        if typing.get_origin(hint) is Annotated:
            array, *shape = typing.get_args(hint)
            fields.append((name, np.dtype((_ELEMENTS[array], tuple(shape)))))
        else:
            fields.append((name, dtype_of(hint) if issubclass(hint, Record) else np.dtype(hint)))
    return np.dtype(fields, align=True)


def allocate(record: type[Record], count: int) -> Any:
    """Zeroed records, whose fields Python can reach by name."""
    return np.zeros(count, dtype_of(record)).view(np.recarray)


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


def source_digest(*more: Path) -> str:
    """numba checks only an entry point's own file for changes, so entry points close over this."""
    here = Path(__file__).parent
    constants = ("notes.py", "preset/controllers.py", "preset/limits.py", "preset/parameters.py")
    sources = [*sorted(here.glob("*.py")), *(here.parents[1] / name for name in constants), *more]
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    for source in sources:
        digest.update(source.read_bytes())
    return digest.hexdigest()


class _Announcer(Listener):
    """Speaks up only when the cache could not help."""

    def __init__(self, what: str) -> None:
        self._what, self._announced = what, False

    def on_start(self, event: object) -> None:
        if not self._announced:
            self._announced = True
            logging.getLogger(__name__).info("Compiling %s for this machine, once...", self._what)

    def on_end(self, event: object) -> None:
        pass


def c_function(signature: str, function: Callable[..., Any], what: str) -> Any:
    """Compile an entry point, or load it from the cache. It has `.address` and `.ctypes`."""
    with install_listener("numba:compile", _Announcer(what)):
        try:
            return numba.cfunc(signature, cache=True, **OPTIONS)(function)
        except RuntimeError:  # no folder can hold numba's cache
            return numba.cfunc(signature, **OPTIONS)(function)
