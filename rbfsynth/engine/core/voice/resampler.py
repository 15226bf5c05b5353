"""Carries a voice from its own clock to the output's: a band limit, then a cubic B-spline."""

import math
from typing import Annotated

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined, table
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import (
    LANES,
    WHOLE_ZERO,
    WIDEST,
    Lanes,
    floor,
    load_four,
    pick,
    splat,
    store,
    wide_load,
)
from rbfsynth.engine.core.dsp.fir import filter_long, filter_short, slide_to_start
from rbfsynth.engine.core.dsp.lookups import MAX_LOOKUPS
from rbfsynth.engine.core.dsp.ramp import Ramp, advance

MAX_SPAN_CELLS = 2048
MAX_SPEED = 64.0
_STEPS_PER_OCTAVE = 8
_BAND_LIMITS = 4 * _STEPS_PER_OCTAVE + 2
_SIDE_PER_SPEED = 10  # taps on each side, for 72 dB between 0.39 and 0.61 of the output's rate
_MAX_SIDE = _SIDE_PER_SPEED * 16
MAX_WANTED = MAX_SPAN_CELLS + _MAX_SIDE + 12 * WIDEST  # with what a faster shaper rounds up
assert MAX_WANTED <= MAX_LOOKUPS
_ALIAS_FREE = 0.6  # of the output's rate: anything below folds back above 0.4
_BLOWN_UP = 1e12  # a span's energy
_SLIDE_AT = _MAX_SIDE + 384


class Resampler(Record):
    position: float  # in `raw`, at the start of the span
    speed: Ramp  # cells per frame
    filled: int
    band_limit: int
    limited: Annotated[Samples, MAX_SPAN_CELLS + 8 * WIDEST]  # this span's cells, from one before
    raw: Annotated[Samples, _SLIDE_AT + 2 * MAX_WANTED]


@inlined
def _side(band_limit: int) -> int:
    if band_limit == 0:
        return 1
    return int(_SIDE_PER_SPEED * 2.0 ** ((band_limit - 1) / _STEPS_PER_OCTAVE))


@table
def _band_limits() -> Samples:
    """One low-pass for each step of speed, each undoing the B-spline's droop in its pass band."""
    filters = np.zeros((_BAND_LIMITS, 2 * _MAX_SIDE + 1), np.float32)
    filters[0, :3] = -1 / 6, 4 / 3, -1 / 6  # enough for a wave that is smooth already
    for index in range(1, _BAND_LIMITS):
        side, cutoff = _side(index), min(0.45, 0.5 * 2.0 ** ((1 - index) / _STEPS_PER_OCTAVE))
        frequencies = (np.arange(64) + 0.5) / 64 * cutoff
        waves = np.cos(2 * np.pi * np.outer(np.arange(side + 1), frequencies))
        half = waves @ np.sinc(frequencies) ** -4
        taps = np.r_[half[:0:-1], half] * np.kaiser(2 * side + 1, 7.0)
        filters[index, : len(taps)] = taps / taps.sum()
    return filters


@compiled
def reset_resampler(resampler: Resampler) -> None:
    resampler.position = resampler.filled = _MAX_SIDE + LANES
    for at in range(0, resampler.filled, LANES):
        store(resampler.raw, at, splat(0))


@inlined
def distance(resampler: Resampler, frames: int) -> float:
    return frames * (resampler.speed.value + 0.5 * frames * resampler.speed.step)


@inlined
def advance_resampler(resampler: Resampler, frames: int) -> float:
    cells = distance(resampler, frames)
    resampler.position += cells
    advance(resampler.speed, frames)
    return cells


@compiled
def cells_wanted(resampler: Resampler, frames: int, bandwidth: float) -> int:
    """How many more cells `frames` need. `bandwidth` is the wave's, in cycles per cell."""
    if resampler.position > _SLIDE_AT:
        spent = int(resampler.position) - _MAX_SIDE - LANES
        slide_to_start(resampler.raw, resampler.filled, resampler.filled - spent)
        resampler.filled -= spent
        resampler.position -= spent
    speed = resampler.speed.value
    resampler.band_limit = 0
    if bandwidth >= 0.5 or bandwidth * speed > _ALIAS_FREE:
        steps = int(_STEPS_PER_OCTAVE * math.log2(max(speed, 1.0)) + 0.5)
        resampler.band_limit = min(1 + steps, _BAND_LIMITS - 1)
    last = int(resampler.position + distance(resampler, frames)) + 3 + _side(resampler.band_limit)
    return max(0, (last - resampler.filled + LANES) // LANES * LANES)


@compiled
def feed(resampler: Resampler, count: int, frames: int) -> bool:
    """Take in `count` cells put at `raw[filled:]`, and band-limit what `frames` will read.

    Returns whether the result is finite, and of a plausible size.
    """
    side, taps = _side(resampler.band_limit), _band_limits()[resampler.band_limit]
    resampler.filled += count
    oldest, cells = int(resampler.position) - 1 - side, int(distance(resampler, frames)) + 6
    if side == 1:
        return filter_short(resampler.raw, oldest, taps, resampler.limited, cells) < _BLOWN_UP
    return (
        filter_long(resampler.raw, oldest, taps, 2 * side + 1, resampler.limited, cells) < _BLOWN_UP
    )


@inlined
def spline(cells: Samples, position: Lanes) -> Lanes:
    """The cubic B-spline through `cells`, at `position` + 1."""
    cell = floor(position)
    a, b, c, d = load_four(cells, cell + WHOLE_ZERO)
    return b_spline(a, b, c, d, position - cell)


@inlined
def spline_nearby(cells: Samples, first: int, position: Lanes) -> Lanes:
    """As `spline`, from `first` on, and faster. No position may reach `WIDE`."""
    cell = floor(position)
    a, b, c, d = four_nearby(cells, first, cell)
    return b_spline(a, b, c, d, position - cell)


@inlined
def four_nearby(cells: Samples, first: int, cell: Lanes) -> tuple[Lanes, ...]:
    a, b = pick(wide_load(cells, first), cell), pick(wide_load(cells, first + 1), cell)
    return a, b, pick(wide_load(cells, first + 2), cell), pick(wide_load(cells, first + 3), cell)


@inlined
def b_spline(a: Lanes, b: Lanes, c: Lanes, d: Lanes, t: Lanes) -> Lanes:
    bend = (a + c) * 0.5 - b
    twist = (d - a) * (1 / 6) + (b - c) * 0.5
    return b + bend * (1 / 3) + t * ((c - a) * 0.5 + t * (bend + t * twist))
