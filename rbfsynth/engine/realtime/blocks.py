"""Small pieces that several DSP blocks share."""

from rbfsynth.arrays import Samples
from rbfsynth.engine.realtime.jit import inlined
from rbfsynth.engine.realtime.records import Record
from rbfsynth.engine.realtime.simd import LANES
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
def slide_to_start(buffer: Samples, end: int, keep: int) -> None:
    """Move the `keep` samples before `end` to the start. Rings would split vectors in two."""
    for at in range(0, keep, LANES):
        store(buffer, at, load(buffer, end - keep + at))
