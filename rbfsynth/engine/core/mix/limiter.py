"""Keeps the output under full scale, adds no delay, and leaves quiet music untouched."""

import math

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record

_KNEE = 0.6
_STEADY = 0.7  # the gain brings peaks under this; the room above rounds off a new one
CEILING = 0.88  # -1.1 dBFS, since lossy codecs and converters overshoot between samples
_ATTACK = 0.00015  # seconds, twice over; a gain that fell at once would put a tick on each new peak
_HOLD = 0.04  # longer than the lowest note's period, so the gain does not follow the wave
_RECOVERY = 0.25


class Limiter(Record):
    bypassed: bool  # for a host that sets one gain for a whole song
    volume: float
    deepest_cut: float  # since the host last cleared it
    peak: float
    held: int  # frames since the peak was last met
    wanted_cut: float  # a cut is 1 less the gain
    rough_cut: float
    cut: float


@inlined
def reset_limiter(limiter: Limiter) -> None:
    limiter.peak = limiter.wanted_cut = limiter.rough_cut = limiter.cut = limiter.deepest_cut = 0.0
    limiter.held = 0


@inlined
def _gain_under(ceiling: float, knee: float, level: float) -> float:
    """Bends `level` by a tanh above the knee, by way of exp, which is three times as fast."""
    room = ceiling - knee
    if level <= knee:
        return 1.0
    return (knee + room * (2 / (1 + math.exp((level - knee) * (-2 / room))) - 1)) / level


@compiled
def limit(limiter: Limiter, left: Samples, right: Samples, out: Samples, rate: float) -> None:
    """Write `left` and `right` to the two columns of `out`."""
    peak, held = limiter.peak, limiter.held
    volume, limits = np.float32(limiter.volume), not limiter.bypassed
    if not limits:  # apart, so that it is vectorised
        for frame in range(np.uintp(len(out))):
            out[frame, 0], out[frame, 1] = left[frame] * volume, right[frame] * volume
        return
    wanted, rough, cut = limiter.wanted_cut, limiter.rough_cut, limiter.cut
    hold, decay, share = int(_HOLD * rate), 1 - 1 / (_RECOVERY * rate), 1 / (1 + _ATTACK * rate)
    for frame in range(np.uintp(len(out))):  # unsigned, which spares a test on each index
        a, b = left[frame] * volume, right[frame] * volume
        level = max(abs(a), abs(b))
        if level > _KNEE or peak > _KNEE:
            held = 0 if level > 0.97 * peak else held + 1
            if level > peak or held > hold:
                peak = max(level, peak * decay)
                wanted = 1 - _gain_under(_STEADY, _KNEE, peak)
            rough += share * (wanted - rough)
            cut += share * (rough - cut)
            gain = (1 - cut) * _gain_under(CEILING, _STEADY, level * (1 - cut))
            out[frame, 0], out[frame, 1] = a * gain, b * gain
        else:
            out[frame, 0], out[frame, 1] = a, b
    limiter.peak, limiter.held = peak, held
    limiter.deepest_cut = max(limiter.deepest_cut, cut if peak > _KNEE else 0.0)
    limiter.wanted_cut, limiter.rough_cut, limiter.cut = wanted, rough, cut
