"""Keeps the output under full scale, adds no delay, and leaves quiet music untouched."""

import math

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.realtime.jit import compiled, inlined
from rbfsynth.engine.realtime.records import Record

_CEILING = 0.88  # -1.1 dBFS, since lossy codecs and converters overshoot between samples
_KNEE = 0.6
_HOLD = 0.04  # seconds; longer than the lowest note's period, so the gain does not follow the wave
_RECOVERY = 0.25


class Limiter(Record):
    peak: float
    gain: float
    held: int  # frames since the peak was last met


@inlined
def _softened(peak: float) -> float:
    """A tanh above the knee, by way of exp, which is three times as fast."""
    room, over = _CEILING - _KNEE, max(peak - _KNEE, 0.0)
    return peak - over + room * (2 / (1 + math.exp(over * (-2 / room))) - 1)


@compiled
def limit(limiter: Limiter, left: Samples, right: Samples, out: Samples, rate: float) -> None:
    """Write `left` and `right` to the two columns of `out`."""
    peak, gain, held = limiter.peak, limiter.gain, limiter.held
    hold, decay = int(_HOLD * rate), 1 - 1 / (_RECOVERY * rate)
    for frame in range(np.uintp(len(out))):  # unsigned, which spares a test on each index
        level = max(abs(left[frame]), abs(right[frame]))
        if level > _KNEE or peak > _KNEE:
            held = 0 if level > 0.97 * peak else held + 1
            if level > peak or held > hold:
                peak = max(level, peak * decay)
                gain = _softened(peak) / peak
            out[frame, 0], out[frame, 1] = left[frame] * gain, right[frame] * gain
        else:
            out[frame, 0], out[frame, 1] = left[frame], right[frame]
    limiter.peak, limiter.gain, limiter.held = peak, gain, held
