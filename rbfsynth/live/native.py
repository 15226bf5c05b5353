"""What the callback needs of the machine: a clock, calls by address, and a memory fence."""

import ctypes
import sys
import time
from typing import Annotated, Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from rbfsynth.arrays import Integers
from rbfsynth.engine.realtime.jit import inlined
from rbfsynth.engine.realtime.records import Record


@intrinsic
def call(context: Any, address: Any, arguments: Any) -> Any:
    """Call the C function at `address` with a tuple of integers and pointers."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = [
            context.cast(builder, builder.extract_value(values[1], at), kind, types.intp)
            for at, kind in enumerate(arguments)
        ]
        word = context.get_value_type(types.intp)
        function = ir.FunctionType(word, [word] * len(words)).as_pointer()
        return builder.call(builder.inttoptr(values[0], function), words)

    return types.intp(types.intp, arguments), generate


@intrinsic
def fence(context: Any) -> Any:
    """Neither the compiler nor the processor moves a read or a write across this."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.fence("seq_cst")

    return types.none(), generate


class Clock(Record):
    function: int  # clock_gettime, or on Windows QueryPerformanceCounter
    which: int  # -1 for the latter
    tick: float
    reading: Annotated[Integers, 2]


@inlined
def read_clock(clock: Clock) -> float:
    """As `now` does."""
    reading = clock.reading.ctypes.data
    if clock.which < 0:
        call(clock.function, (reading,))
    else:
        call(clock.function, (clock.which, reading))
    return float(clock.reading[0] * clock.tick + clock.reading[1] * 1e-9)


if sys.platform == "win32":
    _system, _frequency = ctypes.PyDLL("kernel32"), ctypes.c_int64()
    _system.QueryPerformanceFrequency(ctypes.byref(_frequency))
    _FUNCTION, _WHICH, _TICK = _system.QueryPerformanceCounter, -1, 1 / _frequency.value

    def now() -> float:
        count = ctypes.c_int64()
        _FUNCTION(ctypes.byref(count))
        return count.value * _TICK

else:
    _FUNCTION, _WHICH, _TICK = ctypes.CDLL(None).clock_gettime, time.CLOCK_MONOTONIC, 1.0

    def now() -> float:
        return time.clock_gettime(_WHICH)


def set_clock(clock: Any) -> None:
    clock.function = ctypes.cast(_FUNCTION, ctypes.c_void_p).value
    clock.which, clock.tick = _WHICH, _TICK
