"""Small pieces that several DSP blocks share."""

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.realtime.jit import Record, inlined
from rbfsynth.engine.realtime.simd import LANES, Lanes, splat
from rbfsynth.engine.realtime.simd_memory import load, store


class Ramp(Record):
    """A value that moves in a straight line through a span of frames."""

    value: float
    step: float


@inlined
def hold(ramp: Ramp, value: float) -> None:
    ramp.value, ramp.step = value, 0.0


@inlined
def advance(ramp: Ramp, frames: int) -> None:
    ramp.value += ramp.step * frames


@inlined
def aim(ramp: Ramp, target: float, frames: int, share: float) -> float:
    """Cover `share` of the way to `target` in `frames`. Returns the value at the end."""
    if abs(target - ramp.value) < 1e-9:  # an endless approach would end in denormals
        hold(ramp, target)
    else:
        ramp.step = (target - ramp.value) * share / frames
    return ramp.value + ramp.step * frames


@inlined
def convolve(signal: Samples, oldest: int, taps: Samples, count: int) -> Lanes:
    """Eight outputs of an FIR filter whose taps, an odd `count`, are stored oldest first."""
    a, b, c, d = load(signal, oldest) * taps[0], splat(0), splat(0), splat(0)
    at = 1
    if count & 2:
        b, c, at = load(signal, oldest + 1) * taps[1], load(signal, oldest + 2) * taps[2], 3
    while at < count:  # four sums, since each must wait for its own last step
        a += load(signal, oldest + at) * taps[np.uintp(at)]
        b += load(signal, oldest + at + 1) * taps[np.uintp(at + 1)]
        c += load(signal, oldest + at + 2) * taps[np.uintp(at + 2)]
        d += load(signal, oldest + at + 3) * taps[np.uintp(at + 3)]
        at += 4
    return (a + b) + (c + d)


@inlined
def slide_to_start(buffer: Samples, end: int, keep: int) -> None:
    """Move the `keep` samples before `end` to the start. Rings would split vectors in two."""
    for at in range(0, keep, LANES):
        store(buffer, at, load(buffer, end - keep + at))
