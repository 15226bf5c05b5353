"""One hall for all parts: four all-passes, then sixteen delays mixed by a Hadamard matrix.

The delays add up to over a second, so there is a mode in every hertz, and the modes overlap
instead of ringing. Nothing is modulated, so the reverb leaves pitch alone.
"""

from typing import Annotated, Any

import numpy as np

from rbfsynth.arrays import Floats, Integers, Samples
from rbfsynth.engine.realtime.jit import compiled, inlined
from rbfsynth.engine.realtime.part import Bus
from rbfsynth.engine.realtime.records import Record
from rbfsynth.engine.realtime.simd import LANES, Lanes, keep_first, total
from rbfsynth.engine.realtime.simd_memory import load, store

DECAY_SECONDS = 1.6  # to fall by 60 dB, at low frequencies
_DELAYS, _DIFFUSERS = 16, 4
_LINES = _DELAYS + _DIFFUSERS
_DIFFUSER_SECONDS = (0.0031, 0.0047, 0.0079, 0.0127)
_SHORTEST, _LONGEST = 0.033, 0.15
_RING = 32768  # holds the longest delay at the highest rate
_DIFFUSION = 0.6
_INAUDIBLE = 3e-11  # power, about -105 dBFS
_LINGER = 0.2  # seconds; longer than any delay


class Reverb(Record):
    head: int
    size: int  # of each ring
    awake_for: int  # frames
    linger: int
    spacing: int  # of the damping filter's three taps
    delay: Annotated[Integers, _LINES]
    middle: Annotated[Floats, _DELAYS]  # those taps
    outer: Annotated[Floats, _DELAYS]
    feed: Annotated[Floats, _DELAYS]
    mixed: Annotated[Samples, _DELAYS * LANES]
    lines: Annotated[Samples, _LINES, _RING + 3 * LANES]


def tune_reverb(reverb: Any, rate: int) -> None:
    """Not compiled. The input is left plus right, and each output has the power of one of them."""
    random = np.random.default_rng(7)
    seconds = np.geomspace(_SHORTEST, _LONGEST, _DELAYS) * random.uniform(0.97, 1.03, _DELAYS)
    reverb.delay[:] = np.rint(np.r_[seconds, _DIFFUSER_SECONDS] * rate)
    reverb.size, reverb.linger = 1 << int(reverb.delay.max() + 32).bit_length(), _LINGER * rate
    reverb.spacing = max(round(rate / 48000), 1)
    gain = 10 ** (-3 * seconds / DECAY_SECONDS) / np.sqrt(_DELAYS)
    damping = np.minimum(2.4 * seconds * (rate / 48000 / reverb.spacing) ** 2, 0.25)
    reverb.middle[:], reverb.outer[:] = gain * (1 - 2 * damping), gain * damping
    reverb.feed[:] = 0.47 * random.choice([-1, 1], _DELAYS)


@inlined
def _tap(reverb: Reverb, line: int, further: int) -> Lanes:
    at = (reverb.head - reverb.delay[line] - further) & (reverb.size - 1)
    return load(reverb.lines[line], LANES + at)


@inlined
def _write(reverb: Reverb, line: int, value: Lanes) -> None:
    """The ring's ends are mirrored, so that a vector never has to be split."""
    at = LANES + reverb.head
    store(reverb.lines[line], at, value)
    if reverb.head < LANES:
        store(reverb.lines[line], at + reverb.size, value)
    elif reverb.head > reverb.size - LANES:
        store(reverb.lines[line], at - reverb.size, value)


@compiled
def reverberate(reverb: Reverb, send: Samples, main: Bus, frames: int) -> None:
    """Add the reverb of `send` to `main`. Once it is inaudible it sleeps, short of denormals."""
    mixed = reverb.mixed
    for at in range(0, frames, LANES):
        fresh = min(LANES, frames - at)
        x = keep_first(load(send, at), fresh)
        power = total(x * x)
        if power > 0 or reverb.awake_for > 0:
            for line in range(_DELAYS, _LINES):
                delayed = _tap(reverb, line, 0)
                x += delayed * _DIFFUSION
                _write(reverb, line, x + 1e-20)
                x = delayed - x * _DIFFUSION
            for line in range(_DELAYS):
                sides = _tap(reverb, line, reverb.spacing) + _tap(reverb, line, -reverb.spacing)
                damped = _tap(reverb, line, 0) * reverb.middle[line] + sides * reverb.outer[line]
                store(mixed, line * LANES, damped)
            _hadamard(mixed)
            for line in range(_DELAYS):
                # Crossed, since a symmetric matrix makes some modes far stronger than the rest.
                crossed = (5 * line + 3) % _DELAYS
                _write(reverb, line, load(mixed, crossed * LANES) + x * reverb.feed[line])
            left, right = load(mixed, LANES), load(mixed, 2 * LANES)
            store(main.left, at, load(main.left, at) + left)
            store(main.right, at, load(main.right, at) + right)
            reverb.head = (reverb.head + fresh) & (reverb.size - 1)
            audible = power + total(keep_first(left * left, fresh)) > _INAUDIBLE * fresh
            reverb.awake_for = reverb.linger if audible else reverb.awake_for - fresh


@inlined
def _hadamard(vectors: Samples) -> None:
    for stage in range(4):
        distance = 1 << stage
        for pair in range(_DELAYS // 2):
            first = (pair + (pair & -distance)) * LANES
            a, b = load(vectors, first), load(vectors, first + distance * LANES)
            store(vectors, first, a + b)
            store(vectors, first + distance * LANES, a - b)
