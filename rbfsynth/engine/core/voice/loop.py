"""The feedback loop: delay line, low-pass filter, map.

A voice's loop runs on a clock of its own, whose ticks are called cells. The key sets the delay
line's length in whole cells; the resampler sets the clock, which supplies the
fraction. So no interpolator sits in the loop to colour it or to pull its pitch.
"""

from typing import Annotated

from rbfsynth.arrays import Floats, Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, keep_first, load, splat, store, total
from rbfsynth.engine.core.dsp.curve import Curve, grid_of, slope_at_zero
from rbfsynth.engine.core.dsp.fir import convolve, slide_to_start
from rbfsynth.engine.core.dsp.lookups import Lookups, look_up, prepare
from rbfsynth.engine.core.dsp.noise import NOISE_LENGTH, white_noise
from rbfsynth.preset.limits import MAX_POLES, MAX_TAPS

MAX_RUN = 256  # cells in one call of `run_loop`
MAX_DELAY = 4096
RMS = 0.9  # about that of the loop's rounded square wave. Output maps are levelled to it.
_NOISE_FLOOR = 1e-10  # far below hearing, far above denormals
_DEAD = 1e-4  # of the full level
_SLACK = 512  # cells between slides of the delay line


class Loop(Record):
    delay: int  # from the cell being computed back to the filter's newest tap
    trip: float  # cells for a sine at the fundamental to go round once
    trips: int  # in a period: two where the map inverts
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
    map: Curve
    line: Annotated[Samples, MAX_DELAY + MAX_TAPS + _SLACK + MAX_RUN + 3 * LANES]


@compiled
def run_loop(loop: Loop, lookups: Lookups, wave: Samples, at: int, count: int) -> None:
    """Compute `count` cells, and write the map's input to `wave[at:]`."""
    if loop.head > loop.history + _SLACK:
        slide_to_start(loop.line, loop.head, loop.history)
        loop.head = loop.history
    if loop.noise_at > NOISE_LENGTH - MAX_RUN - LANES:
        loop.noise_at = 0
    head, noise_at, taps, poles = loop.head, loop.noise_at, loop.tap_count, loop.pole_count
    oldest, grid, bias = head - (loop.delay + taps - 1), grid_of(loop.map), splat(loop.bias)
    throttle, hiss = splat(loop.throttle), splat(loop.hiss + _NOISE_FLOOR)
    energy, area, noise = splat(0), splat(0), white_noise()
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
