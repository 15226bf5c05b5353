"""What the output map and the body do to each key, so that each can be made level, and pure."""

import math

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.addresses import floats_of
from rbfsynth.engine.compiler.marks import apart, compiled, inlined, table
from rbfsynth.engine.compiler.vectors import LANES, clamp, keep_first, load, splat, store, total
from rbfsynth.engine.core.dsp.additive import amplitudes_of
from rbfsynth.engine.core.instrument import zones
from rbfsynth.engine.core.instrument.instrument import HARMONICS, Instrument, patch_of
from rbfsynth.engine.core.instrument.spectra import predict, span_widths
from rbfsynth.engine.core.mix.body import power_gain
from rbfsynth.engine.core.voice.loop import RMS
from rbfsynth.engine.core.voice.pitch import hertz_of
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.engine.core.voice.tone import SHELF_CORNER
from rbfsynth.notes import KEYS

_SQUARE_WAVE_TREBLE = 0.26
_MOST_BOOST = 8.0
_AUDIBLE, _ALIASES = 0.45, 0.6  # of the sample rate
# The share of the power that may fall between the harmonics. Hard notes are the loudest, so their
# faults are the first to be heard.
_STRAY = 2e-8, 2e-10
_FEWEST_CELLS, _CELL_STEP, _CELL_CHOICES = 32, 16, 15
_SPARE_HARMONICS = 4  # as a high key's short filter shapes the loop's wave a little differently


@table
def _images() -> Samples:
    """For each choice of cells a period, the power of the resampler's image of each harmonic."""
    cells = _FEWEST_CELLS + _CELL_STEP * np.arange(_CELL_CHOICES)[:, None]
    harmonics = np.arange(1, HARMONICS + 1)
    return (np.minimum(harmonics / np.maximum(cells - harmonics, 1), 1) ** 8).astype(np.float32)


@table
def _above_shelf() -> Samples:
    squares = np.arange(1, HARMONICS + 1, dtype=np.float32) ** 2
    return squares / (squares + np.float32(SHELF_CORNER**2))


@compiled
def start_levels(instrument: Instrument, scratch: Scratch) -> None:
    span_widths(instrument, scratch)
    for key in range(KEYS):
        instrument.levels.has_gains[key] = 0


@inlined
def level_key(instrument: Instrument, scratch: Scratch, key: int) -> None:
    """Call before reading the key's entries in `instrument.levels`."""
    if instrument.levels.edition[key] != instrument.edition:
        work_out_level(instrument, scratch, key)


@apart
def work_out_level(instrument: Instrument, scratch: Scratch, key: int) -> None:
    patch, levels, shaped = patch_of(instrument), instrument.levels, instrument.output.side > 0
    levels.edition[key] = instrument.edition
    levels.level[key], levels.treble_share[key] = 1.0, _SQUARE_WAVE_TREBLE
    if not (shaped or patch.body.count):
        return
    gains, cycles = levels.gains[key], hertz_of(key) / instrument.rate
    if not levels.has_gains[key]:
        levels.has_gains[key] = 1
        for at in range(HARMONICS):
            heard = (at + 1) * cycles < _AUDIBLE
            gains[at] = power_gain(instrument.body, patch.body, (at + 1) * cycles) if heard else 0
    if patch.zones.unfolded:
        zones.blend(patch.zones, key, 100.0, scratch.row, zones.ONSET)
        for at in range(0, HARMONICS, LANES):
            steady = zones.steady_levels(scratch.row, zones.place_of(patch.zones, key), at)
            store(scratch.powers[0], at, amplitudes_of(clamp(steady * 2, -200, 60)))
    else:
        predict(instrument, scratch, key)
    powers, above = scratch.powers[0], _above_shelf()
    made, coloured, treble = splat(0), splat(0), splat(0)
    for at in range(0, HARMONICS, LANES):
        power = load(powers, at) * load(gains, at)
        made, coloured = made + load(powers, at), coloured + power
        treble += power * load(above, at)
    reached = 1.0 * total(coloured)
    levels.treble_share[key] = total(treble) / (reached + 1e-12)
    designed = floats_of(patch.output.powers)
    if len(designed):  # levelled as designed, so that S1 still moves the level
        reached = 0.0
        for at in range(len(designed)):
            reached += designed[at] * gains[at]
    wanted = RMS**2 if shaped else total(made)
    levels.level[key] = min(math.sqrt(wanted / (reached + 1e-12)), _MOST_BOOST)
    for row in range(2 if shaped else 0):
        needs = _needs(scratch.powers[row], gains, cycles, _STRAY[row])
        levels.cells[key, row], levels.harmonics[key, row] = needs


@inlined
def _needs(powers: Samples, gains: Samples, cycles: float, stray: float) -> tuple[float, float]:
    """The cells that a period needs, and its highest harmonic. Most output maps need few cells."""
    made, heard = splat(0), splat(0)
    for at in range(0, HARMONICS, LANES):
        made, heard = made + load(powers, at), heard + load(powers, at) * load(gains, at)
    allowed = stray * (min(total(made), total(heard)) + 1e-12)
    highest, beyond = HARMONICS, 0.0
    while highest and beyond + powers[highest - 1] <= allowed:
        highest, beyond = highest - 1, beyond + powers[highest - 1]
    passing, fewest, folded = min(math.ceil(_ALIASES / cycles) - 1, HARMONICS), math.inf, 0.0
    for choice in range(_CELL_CHOICES - 1, -1, -1):
        cells, imaged = _FEWEST_CELLS + _CELL_STEP * choice, splat(0)
        for at in range(0, passing, LANES):
            imaged += keep_first(load(powers, at) * load(_images()[choice], at), passing - at)
        if total(imaged) + folded / 1000 >= allowed:  # what the cells fold lands on harmonics
            break
        fewest, folded = cells, folded + total(load(powers, (cells - _CELL_STEP) // 2))
    return fewest, float(highest + _SPARE_HARMONICS)
