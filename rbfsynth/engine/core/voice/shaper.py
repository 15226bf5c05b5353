"""The output map. It makes harmonics that the loop's clock is too slow for, so it runs faster."""

import math
from typing import Annotated

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import (
    LANES,
    WIDE,
    counting_from,
    floor,
    store,
    total,
    wide_counting_from,
    wide_load,
)
from rbfsynth.engine.core.dsp.curve import Curve, evaluate, grid_of
from rbfsynth.engine.core.dsp.lookups import Lookups, prepare, wide_look_up
from rbfsynth.engine.core.voice.resampler import four_nearby

MAX_FACTOR = 8
BEFORE = 3  # cells that the spline needs ahead of a stretch
_WANTED_PERIOD = 256  # cells; the resampler's images of the 24th harmonic are then 78 dB below it
_FAST_ENOUGH = 140_000.0  # Hz; likewise for the highest harmonic that is heard
_MOST_SPEED = 17.5  # cells per frame, which keeps the resampler within its limit at low rates


class Shaper(Record):
    factor: int  # cells out for each cell of the loop
    scale: float  # makes up for what the spline takes from the fundamental
    last: Annotated[Samples, LANES]


@inlined
def size_shaper(shaper: Shaper, period: float, hertz: float, cells: float, rate: float) -> None:
    """For `cells` a period, or as many as can matter."""
    clock = min(_FAST_ENOUGH, _MOST_SPEED * rate)
    wanted = math.ceil(min(cells, _WANTED_PERIOD, clock / hertz) / period)
    shaper.factor = min(wanted, MAX_FACTOR)
    shaper.scale = (math.pi / period / math.sin(math.pi / period)) ** 4
    for cell in range(BEFORE):
        shaper.last[cell] = 0


@compiled
def upsample(shaper: Shaper, coarse: Samples, count: int, wave: Samples) -> None:
    """By a cubic B-spline, from `count` cells at `coarse[BEFORE:]`."""
    for cell in range(BEFORE):
        coarse[cell] = shaper.last[cell]
        shaper.last[cell] = coarse[count + cell]
    factor, sixth = shaper.factor, shaper.scale / 6
    # Every `factor`-th vector falls alike among the cells, so those share their weights.
    for start in range(0, factor * WIDE, WIDE):
        first = start // factor
        position = wide_counting_from(start - first * factor) * (1 / factor)
        cell = floor(position + 0.5 / factor)
        t = position - cell
        u = 1 - t
        for_a, for_b = u * u * u * sixth, (4 + t * t * (3 * t - 6)) * sixth
        for_d, for_c = t * t * t * sixth, (4 + u * u * (3 * u - 6)) * sixth
        at = start
        while at < count * factor:
            a, b, c, d = four_nearby(coarse, first, cell)
            store(wave, at, (a * for_a + d * for_d) + (b * for_b + c * for_c))
            at, first = at + factor * WIDE, first + WIDE


@compiled
def shape(
    output: Curve, lookups: Lookups, wave: Samples, count: int, breath: Samples, level: float
) -> None:
    grid = grid_of(output)
    for at in range(0, count, WIDE):
        prepare(lookups, at, grid, wide_load(wave, at) + wide_load(breath, at) * level)
    for at in range(0, count, WIDE):
        store(wave, at, wide_look_up(lookups, at, output))


@inlined
def mean_output(output: Curve, amplitude: float) -> float:
    """Roughly, for a sine."""
    t, grid = (counting_from(0) + 0.5) * (1 / LANES), grid_of(output)
    quarter = t * (1.5 - 0.5 * t * t) * amplitude
    both = evaluate(output, grid, quarter) + evaluate(output, grid, quarter * -1)
    return float(total(both) / (2 * LANES))
