"""The feedback loop: delay line, low-pass filter, map.

A voice's loop runs on a clock of its own, whose ticks are called cells. The key sets the delay
line's length in whole cells; the reader (see reader.py) sets the clock, which supplies the
fraction. So no interpolator sits in the loop to colour it or to pull its pitch.
"""

import math
from typing import Annotated

from rbfsynth.arrays import Floats, Samples
from rbfsynth.engine.realtime.blocks import slide_to_start
from rbfsynth.engine.realtime.curve import Curve, grid_of
from rbfsynth.engine.realtime.fir import convolve
from rbfsynth.engine.realtime.jit import compiled, inlined
from rbfsynth.engine.realtime.lookups import Lookups, look_up, prepare
from rbfsynth.engine.realtime.patch import MAX_DELAY
from rbfsynth.engine.realtime.records import Record
from rbfsynth.engine.realtime.simd import LANES, keep_first, splat, total
from rbfsynth.engine.realtime.simd_memory import load, store
from rbfsynth.preset.limits import MAX_POLES, MAX_TAPS

MAX_RUN = 256  # cells in one call of `run_loop`
NOISE_LENGTH = 16384
_NOISE_FLOOR = 1e-10  # far below hearing, far above denormals
_PLUCK_POINT = 0.21  # along the string; near a simple fraction, it would lose harmonics
_SLACK = 512  # cells between slides of the delay line


class Loop(Record):
    delay: int  # from the cell being computed back to the filter's newest tap
    trip: float  # cells for a sine at the fundamental to go round once
    trips: int  # in a period: two where the map inverts
    gain: float  # of the filter, at the fundamental
    throttle: float  # below 1 while the attack holds the growth back
    hiss: float
    noise_at: int
    bias: float  # taken off the map's output, where DC would otherwise build up
    energy: float  # of the map's output, since it was last cleared
    area: float  # likewise
    head: int
    history: int  # how much of the line the filter may reach
    tap_count: int
    pole_count: int
    feedback: Annotated[Floats, MAX_POLES]
    past: Annotated[Floats, MAX_POLES]  # the filter's last outputs, newest first
    taps: Annotated[Samples, MAX_TAPS + 1]
    map: Curve
    line: Annotated[Samples, MAX_DELAY + MAX_TAPS + _SLACK + MAX_RUN + 3 * LANES]


@compiled
def run_loop(
    loop: Loop, lookups: Lookups, noise: Samples, wave: Samples, at: int, count: int
) -> None:
    """Compute `count` cells, and write the map's input to `wave[at:]`."""
    if loop.head > loop.history + _SLACK:
        slide_to_start(loop.line, loop.head, loop.history)
        loop.head = loop.history
    if loop.noise_at > NOISE_LENGTH - MAX_RUN - LANES:
        loop.noise_at = 0
    head, noise_at, taps, poles = loop.head, loop.noise_at, loop.tap_count, loop.pole_count
    oldest, grid, bias = head - (loop.delay + taps - 1), grid_of(loop.map), splat(loop.bias)
    throttle, hiss = splat(loop.throttle), splat(loop.hiss + _NOISE_FLOOR)
    energy, area = splat(0), splat(0)
    # Cells less than `delay` apart do not depend on each other. Any further lanes are redone.
    stride, done = loop.delay if loop.delay < 2 * LANES else loop.delay & -LANES, 0
    while done < count:
        end = min(done + stride, count)
        for cell in range(done, end, LANES):
            x = convolve(loop.line, oldest + cell, loop.taps, taps)
            if poles:
                store(wave, at + cell, x)
                _recurse(loop, wave, at + cell, min(LANES, end - cell))
                x = load(wave, at + cell)
            x *= throttle
            store(wave, at + cell, x)
            prepare(lookups, cell, grid, x)
        for cell in range(done, end, LANES):
            y = look_up(lookups, cell, loop.map) + (hiss * load(noise, noise_at + cell) - bias)
            store(loop.line, head + cell, y)
            if end - cell < LANES:
                y = keep_first(y, end - cell)
            energy += y * y
            area += y
        done = end
    loop.head += count
    loop.noise_at += count
    loop.energy += total(energy)
    loop.area += total(area)


@inlined
def _recurse(loop: Loop, wave: Samples, at: int, count: int) -> None:
    for cell in range(at, at + count):
        output = 1.0 * wave[cell]  # in float64: poles near 1 magnify rounding
        for pole in range(loop.pole_count - 1, -1, -1):
            output -= loop.feedback[pole] * loop.past[pole]
            loop.past[pole] = loop.past[pole - 1] if pole else output
        wave[cell] = output


@compiled
def seed_loop(loop: Loop, amplitude: float, phase: float) -> None:
    """Fill the loop's past so that the wave goes on as a sine at the fundamental, from `phase`.

    Noise would do as a seed, but the loop would then often settle on a higher odd harmonic.
    """
    omega, loop.head = math.pi / loop.trip, loop.history
    for back in range(1, loop.history + 1):
        loop.line[loop.head - back] = amplitude / loop.gain * math.sin(omega * back - phase)
    for pole in range(loop.pole_count):
        loop.past[pole] = amplitude * math.sin(phase - omega * (pole + 1))


@compiled
def pluck_loop(loop: Loop, amplitude: float, softness: float) -> float:
    """Fill the loop's past with a pulse a period, as a plucked string has. Returns its RMS."""
    omega, loop.head = 2 * math.pi / (loop.trips * loop.trip), loop.history
    edge, energy, area = math.cos(math.pi * _PLUCK_POINT), 0.0, 0.0
    cells = min(int(loop.trip + 0.5), loop.history)
    for back in range(1, loop.history + 1):
        place = math.sin(omega * back)
        y = math.tanh((place - edge) / softness)
        if loop.trips == 2:
            y -= math.tanh((-place - edge) / softness)
        loop.line[loop.head - back] = y = 0.5 * amplitude * y
        energy, area = energy + y * y * (back <= cells), area + y * (back <= cells)
    mean = area / cells if loop.trips == 1 else 0.0
    for back in range(1, loop.history + 1):
        loop.line[loop.head - back] -= mean
    for pole in range(loop.pole_count):
        loop.past[pole] = 0
    return math.sqrt(max(energy / cells - mean * mean, 0.0))
