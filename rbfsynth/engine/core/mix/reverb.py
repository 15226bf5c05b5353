"""One hall for all parts: four all-passes, then sixteen delays mixed by a Hadamard matrix.

The delays add up to over a second, so there is a mode in every hertz, and the modes overlap
instead of ringing. Nothing is modulated, so the reverb leaves pitch alone.
"""

import math
from typing import Annotated

import numpy as np

from rbfsynth.arrays import Floats, Integers, Samples
from rbfsynth.engine.compiler.addresses import samples_at
from rbfsynth.engine.compiler.marks import compiled, inlined, table
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, Lanes, keep_first, load, store, total
from rbfsynth.engine.core.mix.part import Bus

DECAY_SECONDS = 1.6  # to fall by 60 dB, at low frequencies
_DELAYS, _DIFFUSERS = 16, 4
_LINES = _DELAYS + _DIFFUSERS
_DIFFUSER_SECONDS = (0.0031, 0.0047, 0.0079, 0.0127)
_SHORTEST, _LONGEST = 0.033, 0.15
_MARGIN = 3 * LANES  # around each ring
_FEED = 0.47  # makes the reverb as loud as its input
_DAMPING = 2.4  # the outer taps, for each second of delay, at 48 kHz
_DIFFUSION = 0.6
_INAUDIBLE = 3e-11  # power, about -105 dBFS
_LINGER = 0.2  # seconds; longer than any delay


class Reverb(Record):
    lines_at: int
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


@table
def _layout() -> Floats:
    """Each line's length in seconds, and the gain at which the input enters it."""
    random = np.random.default_rng(7)
    seconds = np.geomspace(_SHORTEST, _LONGEST, _DELAYS) * random.uniform(0.97, 1.03, _DELAYS)
    feeds = _FEED * random.choice([-1, 1], _DELAYS)
    return np.array([np.r_[seconds, _DIFFUSER_SECONDS], np.pad(feeds, (0, _DIFFUSERS))])


@compiled
def _ring_size(rate: float) -> int:
    size = 128
    while size < 1.04 * _LONGEST * rate + 4 * LANES:
        size *= 2
    return size


@compiled
def reverb_bytes(rate: float) -> int:
    return 4 * _LINES * (_ring_size(rate) + _MARGIN)


@compiled
def start_reverb(reverb: Reverb, lines_at: int, rate: float) -> None:
    """The input is left plus right, and each output has the power of one of them."""
    reverb.lines_at, reverb.size, reverb.linger = lines_at, _ring_size(rate), int(_LINGER * rate)
    reverb.spacing, reverb.head, reverb.awake_for = max(int(rate / 48000 + 0.5), 1), 0, 0
    for line in range(_LINES):
        seconds = _layout()[0, line]
        reverb.delay[line] = max(int(seconds * rate + 0.5), LANES + reverb.spacing)
        if line < _DELAYS:
            gain = 10 ** (-3 * seconds / DECAY_SECONDS) / math.sqrt(_DELAYS)
            damping = min(_DAMPING * seconds * (rate / 48000 / reverb.spacing) ** 2, 0.25)
            reverb.middle[line], reverb.outer[line] = gain * (1 - 2 * damping), gain * damping
            reverb.feed[line] = _layout()[1, line]


@inlined
def _tap(rings: Samples, reverb: Reverb, line: int, further: int) -> Lanes:
    at = (reverb.head - reverb.delay[line] - further) & (reverb.size - 1)
    return load(rings, line * (reverb.size + _MARGIN) + LANES + at)


@inlined
def _write(rings: Samples, reverb: Reverb, line: int, value: Lanes) -> None:
    """The ring's ends are mirrored, so that a vector never has to be split."""
    head, size = reverb.head, reverb.size
    at = line * (size + _MARGIN) + LANES + head
    store(rings, at, value)
    if head < LANES:
        store(rings, at + size, value)
    elif head > size - LANES:
        store(rings, at - size, value)


@compiled
def reverberate(reverb: Reverb, send: Samples, main: Bus, frames: int) -> None:
    """Add the reverb of `send` to `main`. Once it is inaudible it sleeps, short of denormals."""
    mixed, rings = reverb.mixed, samples_at(reverb.lines_at, _LINES * (reverb.size + _MARGIN))
    for at in range(0, frames, LANES):
        fresh = min(LANES, frames - at)
        x = keep_first(load(send, at), fresh)
        power = total(x * x)
        if power > 0 or reverb.awake_for > 0:
            for line in range(_DELAYS, _LINES):
                delayed = _tap(rings, reverb, line, 0)
                x += delayed * _DIFFUSION
                _write(rings, reverb, line, x + 1e-20)
                x = delayed - x * _DIFFUSION
            for line in range(_DELAYS):
                sides = _tap(rings, reverb, line, reverb.spacing) + _tap(
                    rings, reverb, line, -reverb.spacing
                )
                damped = (
                    _tap(rings, reverb, line, 0) * reverb.middle[line] + sides * reverb.outer[line]
                )
                store(mixed, line * LANES, damped)
            _hadamard(mixed)
            for line in range(_DELAYS):
                # Crossed, since a symmetric matrix makes some modes far stronger than the rest.
                crossed = (5 * line + 3) % _DELAYS
                _write(rings, reverb, line, load(mixed, crossed * LANES) + x * reverb.feed[line])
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
