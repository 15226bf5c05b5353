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
from rbfsynth.engine.compiler.vectors import LANES, keep_first, load, splat, store, total
from rbfsynth.engine.core.mix.part import Bus

DECAY_SECONDS = 1.6  # to fall by 60 dB, at low frequencies
_DELAYS, _DIFFUSERS = 16, 4
_LINES = _DELAYS + _DIFFUSERS
_DIFFUSER_SECONDS = (0.0031, 0.0047, 0.0079, 0.0127)
_SHORTEST, _LONGEST = 0.033, 0.15
_CHUNK = 128  # frames at most, which each line goes through at once
_MARGIN = _CHUNK + 2 * LANES  # after each ring, where its start repeats
_FEED = 0.47  # makes the reverb as loud as its input
_DAMPING = 2.4  # the outer taps, for each second of delay, at 48 kHz
_DIFFUSION = 0.6
_INAUDIBLE = 3e-11  # power, about -105 dBFS
_LINGER = 0.2  # seconds; longer than any delay
LONGEST_TAIL = DECAY_SECONDS * 105 / 60 + _LINGER  # from full scale down to that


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
    diffused: Annotated[Samples, _CHUNK]
    mixed: Annotated[Samples, _DELAYS * _CHUNK]


@table
def _layout() -> Floats:
    """Each line's length in seconds, and the gain at which the input enters it."""
    random = np.random.default_rng(7)
    seconds = np.geomspace(_SHORTEST, _LONGEST, _DELAYS) * random.uniform(0.97, 1.03, _DELAYS)
    feeds = _FEED * random.choice([-1, 1], _DELAYS)
    return np.array([np.r_[seconds, _DIFFUSER_SECONDS], np.pad(feeds, (0, _DIFFUSERS))])


@compiled
def _ring_size(rate: float) -> int:
    size = 512
    while size < 1.04 * _LONGEST * rate + 2 * _MARGIN:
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
def _tap(reverb: Reverb, line: int, further: int) -> int:
    at = (reverb.head - reverb.delay[line] - further) & (reverb.size - 1)
    return int(line * (reverb.size + _MARGIN) + at)


@compiled
def reverberate(reverb: Reverb, send: Samples, main: Bus, frames: int) -> None:
    """Add the reverb of `send` to `main`. Once it is inaudible it sleeps, short of denormals."""
    rings, done = samples_at(reverb.lines_at, _LINES * (reverb.size + _MARGIN)), 0
    longest = min(_CHUNK, (reverb.delay[_DELAYS] - reverb.spacing) & -LANES)
    while done < frames:
        count, power = min(frames - done, longest, reverb.size - reverb.head), splat(0)
        for at in range(0, count, LANES):
            x = keep_first(load(send, done + at), count - at)
            store(reverb.diffused, at, x)
            power += x * x
        if total(power) > 0 or reverb.awake_for > 0:
            _go_round(reverb, rings, count)
            for at in range(0, count, LANES):
                left = keep_first(load(reverb.mixed, _CHUNK + at), count - at)
                right = keep_first(load(reverb.mixed, 2 * _CHUNK + at), count - at)
                store(main.left, done + at, load(main.left, done + at) + left)
                store(main.right, done + at, load(main.right, done + at) + right)
                power += left * left
            audible = total(power) > _INAUDIBLE * count
            reverb.awake_for = reverb.linger if audible else reverb.awake_for - count
        done += count


@inlined
def _go_round(reverb: Reverb, rings: Samples, count: int) -> None:
    mixed, diffused, head, stride = (
        reverb.mixed,
        reverb.diffused,
        reverb.head,
        reverb.size + _MARGIN,
    )
    for line in range(_DELAYS, _LINES):
        past = _tap(reverb, line, 0)
        for at in range(0, count, LANES):
            delayed = load(rings, past + at)
            x = load(diffused, at) + delayed * _DIFFUSION
            store(rings, line * stride + head + at, x + 1e-20)
            store(diffused, at, delayed - x * _DIFFUSION)
    for line in range(_DELAYS):
        older, middle = _tap(reverb, line, reverb.spacing), _tap(reverb, line, 0)
        newer = _tap(reverb, line, -reverb.spacing)
        inner, outer = splat(reverb.middle[line]), splat(reverb.outer[line])
        for at in range(0, count, LANES):
            sides = load(rings, older + at) + load(rings, newer + at)
            store(mixed, line * _CHUNK + at, load(rings, middle + at) * inner + sides * outer)
    _hadamard(mixed, count)
    for line in range(_DELAYS):
        # Crossed, since a symmetric matrix makes some modes far stronger than the rest.
        crossed, feed = (5 * line + 3) % _DELAYS * _CHUNK, splat(reverb.feed[line])
        for at in range(0, count, LANES):
            store(
                rings,
                line * stride + head + at,
                load(mixed, crossed + at) + load(diffused, at) * feed,
            )
    # The start is repeated so that no read has to wrap. A last vector may have spilled onto it.
    for line in range(_LINES if head < _MARGIN or head + count + LANES > reverb.size else 0):
        for at in range(line * stride, line * stride + _MARGIN, LANES):
            store(rings, at + reverb.size, load(rings, at))
    reverb.head = (head + count) & (reverb.size - 1)


@inlined
def _hadamard(rows: Samples, count: int) -> None:
    """In two stages, each of which mixes four rows."""
    for group in range(8):
        first, apart = (4 * group, 1) if group < 4 else (group - 4, 4)
        first, apart = first * _CHUNK, apart * _CHUNK
        for at in range(first, first + count, LANES):
            a, b = load(rows, at), load(rows, at + apart)
            c, d = load(rows, at + 2 * apart), load(rows, at + 3 * apart)
            store(rows, at, (a + b) + (c + d))
            store(rows, at + apart, (a - b) + (c - d))
            store(rows, at + 2 * apart, (a + b) - (c + d))
            store(rows, at + 3 * apart, (a - b) - (c - d))
