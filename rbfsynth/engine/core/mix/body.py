"""An instrument's body: up to eight resonators side by side, one in each lane."""

import math
from typing import Annotated

import numpy as np

from rbfsynth.arrays import Floats, Samples
from rbfsynth.engine.compiler.marks import compiled
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, load, splat, store, total

_AT_REST = 1e-15  # the states' power
_HIGHEST = 0.48  # of the sample rate; a resonance above this is left out


class BodyDesign(Record):
    count: int
    frequency: Annotated[Floats, LANES]
    boost: Annotated[Floats, LANES]  # a gain
    damping: Annotated[Floats, LANES]  # 1 / q


class Resonances(Record):
    """State-variable band-passes, which keep their precision at low frequencies in float32."""

    present: bool
    tangent: Annotated[Samples, LANES]  # tan(π · frequency / rate)
    scale: Annotated[Samples, LANES]  # 1 / (1 + tangent · (tangent + 1 / q))
    weight: Annotated[Samples, LANES]


@compiled
def tune_body(body: Resonances, design: BodyDesign, rate: float) -> None:
    body.present = False
    for lane in range(LANES):
        body.tangent[lane] = body.scale[lane] = body.weight[lane] = 0
        if lane < design.count and design.frequency[lane] < _HIGHEST * rate:
            tangent = math.tan(math.pi * design.frequency[lane] / rate)
            body.present, body.tangent[lane] = True, tangent
            body.scale[lane] = 1 / (1 + tangent * (tangent + design.damping[lane]))
            body.weight[lane] = design.damping[lane] * (design.boost[lane] - 1)


@compiled
def power_gain(body: Resonances, design: BodyDesign, cycles: float) -> float:
    """At `cycles` per frame."""
    tangent, real, imaginary = math.tan(math.pi * cycles), 1.0, 0.0
    for lane in range(design.count):
        if body.weight[lane]:
            damping, ratio = design.damping[lane], tangent / body.tangent[lane]
            detuning = ratio - 1 / ratio
            share = body.weight[lane] / (damping * damping + detuning * detuning)
            real, imaginary = real + share * damping, imaginary - share * detuning
    return real * real + imaginary * imaginary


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
