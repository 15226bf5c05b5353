"""An instrument's body: up to eight resonators side by side, one in each lane."""

from typing import Annotated

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.realtime.jit import compiled
from rbfsynth.engine.realtime.records import Record
from rbfsynth.engine.realtime.simd import LANES, splat, total
from rbfsynth.engine.realtime.simd_memory import load, store

_AT_REST = 1e-15  # the states' power


class Resonances(Record):
    """State-variable band-passes, which keep their precision at low frequencies in float32."""

    present: bool
    tangent: Annotated[Samples, LANES]  # tan(π · frequency / rate)
    scale: Annotated[Samples, LANES]  # 1 / (1 + tangent · (tangent + 1 / q))
    weight: Annotated[Samples, LANES]


@compiled
def resonate(body: Resonances, state: Samples, signal: Samples, frames: int) -> bool:
    """Colour `signal` in place. `state` holds two vectors. Returns whether the body still rings."""
    tangent, scale, weight = load(body.tangent, 0), load(body.scale, 0), load(body.weight, 0)
    band_state, low_state, feed = load(state, 0), load(state, LANES), tangent * scale
    for frame in range(np.uintp(frames)):
        band = scale * band_state + feed * (signal[frame] - low_state)
        band_state = band * 2 - band_state
        low_state += (tangent * 2) * band
        signal[frame] += total(band * weight)
    rings = total(band_state * band_state + low_state * low_state) > _AT_REST
    store(state, 0, band_state if rings else splat(0))
    store(state, LANES, low_state if rings else splat(0))
    return bool(rings)
