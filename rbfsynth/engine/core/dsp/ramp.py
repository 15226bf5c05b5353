"""Values that change smoothly."""

from rbfsynth.engine.compiler.marks import inlined
from rbfsynth.engine.compiler.records import Record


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
