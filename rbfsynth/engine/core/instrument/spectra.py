"""Predicts the harmonics of a settled note, by sending one period round and round the loop."""

import math

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.vectors import LANES, load, load_row, splat, store, total
from rbfsynth.engine.core.dsp.curve import cubic, evaluate, grid_of, locate
from rbfsynth.engine.core.dsp.fft import fft
from rbfsynth.engine.core.dsp.fir import filter_long
from rbfsynth.engine.core.instrument.instrument import HARMONICS, WIDTHS, Instrument, patch_of
from rbfsynth.engine.core.instrument.zones import OPENING
from rbfsynth.engine.core.voice import exciters, filters
from rbfsynth.engine.core.voice.morph import read_zones
from rbfsynth.engine.core.voice.pitch import hertz_of
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.notes import KEYS

_CELLS = 128  # in a period
_FINE = 2 * HARMONICS  # likewise, behind the output map
_MOST_TRIPS = 40
_SETTLED = 1e-9  # the energy of one trip's change
_NARROWEST = 0.008  # periods


@compiled
def _width(instrument: Instrument, scratch: Scratch, key: int) -> float:
    patch = patch_of(instrument)
    read_zones(instrument, key, 100.0, scratch.row)
    width = filters.width_at(
        patch.filter, patch.filter_design, hertz_of(key), 0.5 + scratch.row[OPENING]
    )
    return int(1000 * max(width, _NARROWEST) + 0.5) / 1000


@inlined
def span_widths(instrument: Instrument, scratch: Scratch) -> None:
    narrowest, widest = math.inf, 0.0
    for key in range(KEYS):
        width = _width(instrument, scratch, key)
        narrowest, widest = min(narrowest, width), max(widest, width)
    instrument.spectra.narrowest = narrowest
    instrument.spectra.step = math.log(widest / narrowest) / (WIDTHS - 1)


@compiled
def predict(instrument: Instrument, scratch: Scratch, key: int) -> float:
    """Put the key's powers in `scratch.powers`, and return the amplitude at the map's input."""
    spectra, place = instrument.spectra, 0.0
    if spectra.step:
        place = math.log(_width(instrument, scratch, key) / spectra.narrowest) / spectra.step
    below = min(int(place), WIDTHS - 2)
    share, above = place - below, below + (place > below)
    for rung in range(below, above + 1):
        if spectra.edition[rung] != instrument.edition:
            _work_out(instrument, scratch, rung)
    for row in range(2 if instrument.output.side else 1):
        low, high, powers = spectra.powers[below, row], spectra.powers[above, row], scratch.powers
        for harmonic in range(HARMONICS):
            powers[row, harmonic] = low[harmonic]
            if share and low[harmonic] + high[harmonic] > 1e-12:
                powers[row, harmonic] *= (high[harmonic] / low[harmonic]) ** share
    return float(spectra.sweep[below] + share * (spectra.sweep[above] - spectra.sweep[below]))


@inlined
def _work_out(instrument: Instrument, scratch: Scratch, rung: int) -> None:
    spectra, period = instrument.spectra, scratch.period[:_CELLS]
    spectra.edition[rung] = instrument.edition
    for row in range(2 if instrument.output.side else 1):
        if exciters.first_guess(patch_of(instrument).exciter, period, instrument.trips):
            width = spectra.narrowest * math.exp(rung * spectra.step)
            _settle(instrument, scratch, width, instrument.hardest_shift if row else 0.0)
        if row == 0:
            low, high = math.inf, -math.inf
            for value in period:
                low, high = min(low, value), max(high, value)
            spectra.sweep[rung] = (high - low) / 2
        _analyse(instrument, scratch, spectra.powers[rung, row])


@inlined
def _settle(instrument: Instrument, scratch: Scratch, width: float, s1_shift: float) -> None:
    """A trip is the map, then a Gaussian with unit gain at the fundamental, half a period later."""
    period, mapped, taps = scratch.period, scratch.real, scratch.imaginary
    side = min(int(5 * width * _CELLS) + 1, _CELLS // 2)
    count, gain = min(2 * side + 1, _CELLS), 0.0
    for index in range(count):
        x = (index - side) / _CELLS
        taps[index] = math.exp(-0.5 * (x / width) ** 2)
        taps[index] += math.exp(-0.5 * ((1 - abs(x)) / width) ** 2)  # the next period's share
        gain += taps[index] * math.cos(2 * math.pi * x)
    for index in range(count):
        taps[index] /= gain
    grid, fitted, per_s1 = grid_of(instrument.map), instrument.map, instrument.per_s1
    for _ in range(_MOST_TRIPS):
        for at in range(0, _CELLS, LANES):
            place, offset = locate(grid, load(period, at))
            y = cubic(load_row(fitted.coefficients, place), offset)
            y += cubic(load_row(per_s1.coefficients, place), offset) * s1_shift
            store(mapped, at, y)
            store(mapped, at + _CELLS, y)
            store(mapped, at + 2 * _CELLS, y)
            store(period, at + _CELLS, load(period, at))
        filter_long(mapped, _CELLS // 2 - side, taps, count, period, _CELLS)
        if patch_of(instrument).zones.keys.count:  # older presets keep the levels that they had
            _damp_offset(period)
        change = splat(0)
        for at in range(0, _CELLS, LANES):
            moved = load(period, at) - load(period, at + _CELLS)
            change += moved * moved
        if total(change) < _SETTLED:
            return


@inlined
def _damp_offset(period: Samples) -> None:
    """Under a wide filter, a lopsided map's offset would flip from trip to trip, and grow."""
    moved = splat(0)
    for at in range(0, _CELLS, LANES):
        moved += load(period, at) - load(period, at + _CELLS)
    for at in range(0, _CELLS, LANES):
        store(period, at, load(period, at) - total(moved) / (2 * _CELLS))


@inlined
def _analyse(instrument: Instrument, scratch: Scratch, powers: Samples) -> None:
    real, imaginary, output = scratch.real, scratch.imaginary, instrument.output
    for at in range(_FINE):
        real[at], imaginary[at] = 0 if at % 2 else 2 * scratch.period[at // 2], 0
    fft(real, imaginary, _FINE)
    for at in range(_CELLS // 2 + 1, _FINE - _CELLS // 2):  # the images of the coarse period
        real[at] = imaginary[at] = 0
    if output.side:
        fft(imaginary, real, _FINE)  # with the parts swapped, this is the inverse
        for at in range(0, _FINE, LANES):
            store(real, at, evaluate(output, grid_of(output), load(real, at) * (1 / _FINE)))
            store(imaginary, at, splat(0))
        fft(real, imaginary, _FINE)
    for at in range(HARMONICS):
        powers[at] = 2 * (real[at + 1] ** 2 + imaginary[at + 1] ** 2) / _FINE**2 + 1e-20
