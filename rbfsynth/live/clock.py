"""One clock, which both Python and the callback can read."""

import ctypes
import sys
import time
from typing import Annotated, Any

from rbfsynth.arrays import Integers
from rbfsynth.engine.compiler.addresses import address_of, call
from rbfsynth.engine.compiler.marks import inlined
from rbfsynth.engine.compiler.records import Record


class Clock(Record):
    reading: Annotated[Integers, 2]  # first, so that the record's address is its own
    function: int  # clock_gettime, or on Windows QueryPerformanceCounter
    which: int  # -1 for the latter
    tick: float


@inlined
def read_clock(clock: Clock) -> float:
    """As `now` does."""
    reading = address_of(clock)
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
