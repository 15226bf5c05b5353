"""The feedback loop: delay line, low-pass filter, map.

A voice's loop runs on a clock of its own, whose ticks are called cells. The key sets the delay
line's length in whole cells; the resampler sets the clock, which supplies the
fraction. So no interpolator sits in the loop to colour it or to pull its pitch.
"""

import math
from typing import Annotated

from rbfsynth.arrays import Floats, Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import (
    LANES,
    Lanes,
    clamp,
    keep_first,
    largest,
    load,
    splat,
    store,
    total,
)
from rbfsynth.engine.core.dsp.curve import Curve, grid_of, slope_at_zero
from rbfsynth.engine.core.dsp.fir import convolve, convolve_eight, slide_to_start
from rbfsynth.engine.core.dsp.lookups import Lookups, look_up, prepare
from rbfsynth.engine.core.dsp.noise import NOISE_LENGTH, white_noise
from rbfsynth.preset.limits import MAX_POLES, MAX_TAPS

MAX_RUN = 256  # cells in one call of `run_loop`
MAX_DELAY = 4096
RMS = 0.9  # about that of the loop's rounded square wave. Output maps are levelled to it.
STRAIGHT = 0.9  # how far to each side a map must be a line, to count as one
_NOISE_FLOOR = 1e-10  # far below hearing, far above denormals
_DEAD = 1e-4  # of the full level
_SLACK = 512  # cells between slides of the delay line


class Loop(Record):
    delay: int  # from the cell being computed back to the filter's newest tap
    trip: float  # cells for a sine at the fundamental to go round once
    trips: int  # in a period: two where the map inverts
    turn: float  # the cosine of the angle that the fundamental covers in a cell
    gain: float  # of the filter, at the fundamental
    width: float  # the filter's standard deviation in periods, or a Gaussian's that loses as much
    harmonics: float  # how many the filter lets through; infinite where that is not known
    resonant: bool  # a higher mode would outgrow a faint fundamental
    throttle: float  # a gain before the map, by which the exciter holds the wave back
    full_level: float  # the RMS that the note grows to, or starts from
    loudness: float  # the RMS that the last stretch hands on to the next
    stretch: int  # cells between two looks at the loudness
    stretch_left: int
    spare: float  # the fraction of a cell by which stretches lag the wave
    hiss: float
    noise_at: int
    bias: float  # taken off the map's output, where DC would otherwise build up
    energy: float  # of the map's output, over this stretch
    area: float  # likewise
    head: int
    history: int  # how much of the line the filter may reach
    tap_count: int  # 0 once a struck loop has died, while its thump goes on
    pole_count: int
    feedback: Annotated[Floats, MAX_POLES]
    past: Annotated[Floats, MAX_POLES]  # the filter's last outputs, newest first
    taps: Annotated[Samples, MAX_TAPS + 1]
    is_straight: bool  # its map
    map: Curve
    line: Annotated[Samples, MAX_DELAY + MAX_TAPS + _SLACK + MAX_RUN + 8 * LANES]


@compiled
def run_loop(loop: Loop, lookups: Lookups, wave: Samples, at: int, count: int) -> None:
    """Compute `count` cells, and write the map's input to `wave[at:]`."""
    if loop.head > loop.history + _SLACK:
        slide_to_start(loop.line, loop.head, loop.history)
        loop.head = loop.history
    if loop.noise_at > NOISE_LENGTH - MAX_RUN - LANES:
        loop.noise_at = 0
    # Cells less than `delay` apart do not depend on each other. Any further lanes are redone.
    stride, done = loop.delay if loop.delay < 2 * LANES else loop.delay & -LANES, 0
    if stride >= 8 * LANES and not loop.pole_count:
        stride &= -8 * LANES
    energy, area = splat(0), splat(0)
    while done < count:
        cells = min(stride, count - done)
        _filter(loop, wave[at + done :], cells)
        energy, area = _map(loop, lookups, wave[at + done :], cells, energy, area)
        loop.head, loop.noise_at, done = loop.head + cells, loop.noise_at + cells, done + cells
    loop.energy += total(energy)
    loop.area += total(area)


@inlined
def _filter(loop: Loop, wave: Samples, count: int) -> None:
    taps, done, throttle = loop.tap_count, 0, splat(loop.throttle)
    oldest = loop.head - (loop.delay + taps - 1)
    while count - done > 4 * LANES and not loop.pole_count:
        sums = convolve_eight(loop.line, oldest + done, loop.taps, taps)
        for index in range(8):
            store(wave, done + index * LANES, sums[index] * throttle)
        done += 8 * LANES
    for cell in range(done, count, LANES):
        x = convolve(loop.line, oldest + cell, loop.taps, taps)
        if loop.pole_count:
            store(wave, cell, x)
            _recurse(loop, wave, cell, min(LANES, count - cell))
            x = load(wave, cell)
        store(wave, cell, x * throttle)


@inlined
def _map(
    loop: Loop, lookups: Lookups, wave: Samples, count: int, energy: Lanes, area: Lanes
) -> tuple[Lanes, Lanes]:
    """Feed the line, and add to the sums of its new cells' squares and values."""
    line, noise, grid = loop.line[loop.head :], white_noise()[loop.noise_at :], grid_of(loop.map)
    hiss, bias, peak = splat(loop.hiss + _NOISE_FLOOR), splat(loop.bias), splat(0)
    if loop.is_straight:  # which spares the table
        slope = splat(slope_at_zero(loop.map))
        for cell in range(0, count, LANES):
            x = load(wave, cell)
            store(line, cell, x * slope + (hiss * load(noise, cell) - bias))
            peak = clamp(x * x, peak, math.inf)
    if not (loop.is_straight and largest(peak) < STRAIGHT**2):
        for cell in range(0, count, LANES):
            prepare(lookups, cell, grid, load(wave, cell))
        for cell in range(0, count, LANES):
            store(line, cell, look_up(lookups, cell, loop.map) + (hiss * load(noise, cell) - bias))
    for cell in range(0, count, LANES):
        y = keep_first(load(line, cell), count - cell)
        energy, area = energy + y * y, area + y
    return energy, area


@inlined
def _recurse(loop: Loop, wave: Samples, at: int, count: int) -> None:
    for cell in range(at, at + count):
        output = 1.0 * wave[cell]  # in float64: poles near 1 magnify rounding
        for pole in range(loop.pole_count - 1, -1, -1):
            output -= loop.feedback[pole] * loop.past[pole]
            loop.past[pole] = loop.past[pole - 1] if pole else output
        wave[cell] = output


@inlined
def begin_stretch(loop: Loop, one_trip: bool) -> None:
    """After a stretch of one trip the wave is at zero, where the throttle can move unheard."""
    cells = loop.trip + loop.spare if one_trip else max(2 * loop.trip, MAX_RUN)
    loop.stretch = loop.stretch_left = int(cells)
    loop.spare, loop.energy, loop.area = cells - int(cells), 0.0, 0.0


@inlined
def faint_gain(loop: Loop) -> float:
    """Of one trip, for a faint wave. The threshold is where this is 1."""
    return -slope_at_zero(loop.map) * loop.gain


@inlined
def has_died(loop: Loop) -> bool:
    return loop.loudness < _DEAD * max(loop.full_level, 0.01)
