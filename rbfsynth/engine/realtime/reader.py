"""Carries a voice from its own clock to the output's: a band limit, then a cubic B-spline."""

import math
from functools import cache
from typing import Annotated

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.realtime.blocks import Ramp, advance, slide_to_start
from rbfsynth.engine.realtime.fir import filter_long, filter_short
from rbfsynth.engine.realtime.jit import compiled, inlined
from rbfsynth.engine.realtime.records import Record
from rbfsynth.engine.realtime.simd import LANES, WIDEST, Lanes, floor, pick, splat
from rbfsynth.engine.realtime.simd_memory import WHOLE_ZERO, load_four, store, wide_load

MAX_SPAN_CELLS = 2048
MAX_SPEED = 64.0
_STEPS_PER_OCTAVE = 8
BAND_LIMITS = 4 * _STEPS_PER_OCTAVE + 2
_SIDE_PER_SPEED = 10  # taps on each side, for 72 dB between 0.39 and 0.61 of the output's rate
_MAX_SIDE = _SIDE_PER_SPEED * 16
BAND_LIMIT_TAPS = 2 * _MAX_SIDE + 1
MAX_WANTED = MAX_SPAN_CELLS + _MAX_SIDE + 12 * WIDEST  # with what a faster shaper rounds up
_HARMLESS = 0.6  # of the output's rate: anything below folds back above 0.4
_INSANE = 1e12  # a span's energy
_SLIDE_AT = _MAX_SIDE + 384


class Reader(Record):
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


@cache
def band_limits() -> Samples:
    """One low-pass for each step of speed, each undoing the B-spline's droop in its pass band."""
    filters = np.zeros((BAND_LIMITS, BAND_LIMIT_TAPS), np.float32)
    filters[0, :3] = -1 / 6, 4 / 3, -1 / 6  # enough for a wave that is smooth already
    for index in range(1, BAND_LIMITS):
        side, cutoff = _side(index), min(0.45, 0.5 * 2.0 ** ((1 - index) / _STEPS_PER_OCTAVE))
        frequencies = (np.arange(64) + 0.5) / 64 * cutoff
        waves = np.cos(2 * np.pi * np.outer(np.arange(side + 1), frequencies))
        half = waves @ np.sinc(frequencies) ** -4
        taps = np.r_[half[:0:-1], half] * np.kaiser(2 * side + 1, 7.0)
        filters[index, : len(taps)] = taps / taps.sum()
    return filters


@compiled
def reset_reader(reader: Reader) -> None:
    reader.position = reader.filled = _MAX_SIDE + LANES
    for at in range(0, reader.filled, LANES):
        store(reader.raw, at, splat(0))


@inlined
def _distance(reader: Reader, frames: int) -> float:
    return frames * (reader.speed.value + 0.5 * frames * reader.speed.step)


@inlined
def advance_reader(reader: Reader, frames: int) -> float:
    cells = _distance(reader, frames)
    reader.position += cells
    advance(reader.speed, frames)
    return cells


@compiled
def cells_wanted(reader: Reader, frames: int, bandwidth: float) -> int:
    """How many more cells `frames` need. `bandwidth` is the wave's, in cycles per cell."""
    if reader.position > _SLIDE_AT:
        spent = int(reader.position) - _MAX_SIDE - LANES
        slide_to_start(reader.raw, reader.filled, reader.filled - spent)
        reader.filled -= spent
        reader.position -= spent
    speed = reader.speed.value
    reader.band_limit = 0
    if bandwidth >= 0.5 or bandwidth * speed > _HARMLESS:
        steps = int(_STEPS_PER_OCTAVE * math.log2(max(speed, 1.0)) + 0.5)
        reader.band_limit = min(1 + steps, BAND_LIMITS - 1)
    last = int(reader.position + _distance(reader, frames)) + 3 + _side(reader.band_limit)
    return max(0, (last - reader.filled + LANES) // LANES * LANES)


@compiled
def feed(reader: Reader, count: int, filters: Samples, frames: int) -> bool:
    """Take in `count` cells put at `raw[filled:]`, and band-limit what `frames` will read.

    Returns whether the result is sane.
    """
    side, taps = _side(reader.band_limit), filters[reader.band_limit]
    reader.filled += count
    oldest, cells = int(reader.position) - 1 - side, int(_distance(reader, frames)) + 6
    if side == 1:
        return filter_short(reader.raw, oldest, taps, reader.limited, cells) < _INSANE
    return filter_long(reader.raw, oldest, taps, 2 * side + 1, reader.limited, cells) < _INSANE


@inlined
def spline(cells: Samples, position: Lanes) -> Lanes:
    """The cubic B-spline through `cells`, at `position` + 1."""
    cell = floor(position)
    a, b, c, d = load_four(cells, cell + WHOLE_ZERO)
    return _blend(a, b, c, d, position - cell)


@inlined
def spline_nearby(cells: Samples, first: int, position: Lanes) -> Lanes:
    """As `spline`, from `first` on, and faster. No position may reach `WIDE`."""
    cell = floor(position)
    a, b, c, d = four_nearby(cells, first, cell)
    return _blend(a, b, c, d, position - cell)


@inlined
def four_nearby(cells: Samples, first: int, cell: Lanes) -> tuple[Lanes, ...]:
    a, b = pick(wide_load(cells, first), cell), pick(wide_load(cells, first + 1), cell)
    return a, b, pick(wide_load(cells, first + 2), cell), pick(wide_load(cells, first + 3), cell)


@inlined
def _blend(a: Lanes, b: Lanes, c: Lanes, d: Lanes, t: Lanes) -> Lanes:
    bend = (a + c) * 0.5 - b
    twist = (d - a) * (1 / 6) + (b - c) * 0.5
    return b + bend * (1 / 3) + t * ((c - a) * 0.5 + t * (bend + t * twist))
