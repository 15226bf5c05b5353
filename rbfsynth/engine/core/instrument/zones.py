"""What a preset states at some keys and velocities, and the blend of it between them."""

import math
from typing import Any

import numpy as np

from rbfsynth.arrays import Floats, Samples
from rbfsynth.engine.compiler.addresses import Table, floats_of, samples_of
from rbfsynth.engine.compiler.marks import compiled, inlined, table
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import (
    LANES,
    WHOLE_ZERO,
    Lanes,
    clamp,
    floor,
    load,
    load_four,
    store,
)
from rbfsynth.engine.core.dsp.additive import LARGEST_TABLE
from rbfsynth.engine.core.dsp.curve import between_knots
from rbfsynth.preset.limits import MAX_HARMONICS

# A spectrum has a level in dB for every sixth of an octave, from key 0 up. Its place is a key too.
BINS, KEYS_PER_BIN = 72, 2

# A zone's row. The ripple is what each of the first harmonics adds to the spectrum. It moves with
# the key, and the spectra stay in place.
S1_SHIFT, S2_SHIFT, GAIN, ATTACK_OCTAVES, OPENING, BREATH_LEVEL = range(6)
ONSET_TREBLE = 6  # all that a loop with no unfolded map can make of its onset
RIPPLE = LANES
SPECTRUM = RIPPLE + MAX_HARMONICS
ONSET, BREATH, CHIFF, ROW = (SPECTRUM + BINS * n for n in range(1, 5))


class Zones(Record):
    keys: Table  # empty where the preset has no zones
    velocities: Table
    rows: Table  # [velocity, key, ROW]
    unfolded: bool  # they give the output map
    has_breath: bool
    formants: float  # the share of the spectrum that stays in place beyond the outermost keys
    brightening: float  # in dB an octave, for each step of velocity beyond the outermost
    amplitudes: Table  # of the loop, rising, at which it counts as played at...
    dynamics: Table  # ...these velocities
    usual_amplitude: float  # at velocity 100


@table
def keys_above() -> Samples:
    """Each harmonic's distance from the fundamental, in keys."""
    return (12 * np.log2(np.arange(1, LARGEST_TABLE // 2 + 1))).astype(np.float32)


@compiled
def blend(zones: Zones, key: float, velocity: float, row: Samples, length: int) -> None:
    """Write the first `length` numbers of the row for this key and velocity."""
    rows, count = samples_of(zones.rows), zones.keys.count
    left, across = _nearest(floats_of(zones.keys), key)
    soft, up = _nearest(floats_of(zones.velocities), velocity)
    first, right, loud = (soft * count + left) * ROW, ROW * (across > 0), count * ROW * (up > 0)
    for at in range(first, first + length, LANES):
        below = load(rows, at) * (1 - across) + load(rows, at + right) * across
        above = load(rows, at + loud) * (1 - across) + load(rows, at + loud + right) * across
        store(row, at - first, below * (1 - up) + above * up)


@inlined
def _nearest(knots: Floats, value: float) -> tuple[int, float]:
    if value <= knots[0] or value >= knots[-1]:
        return 0 if value <= knots[0] else len(knots) - 1, 0.0
    return between_knots(knots, value)


@inlined
def beyond(knots: Any, value: float) -> float:
    """How far `value` lies outside a table's range."""
    return float(value - min(max(value, floats_of(knots)[0]), floats_of(knots)[-1]))


@inlined
def level_at(row: Samples, spectrum: int, keys: Lanes) -> Lanes:
    """Of one of the row's spectra."""
    place = clamp(keys * (1 / KEYS_PER_BIN), 0, BINS - 4) + spectrum
    below, above, _, _ = load_four(row, floor(place) + WHOLE_ZERO)
    return below + (place - floor(place)) * (above - below)


@inlined
def steady_levels(row: Samples, fundamental: float, at: int) -> Lanes:
    """Of the harmonics from `at` + 1 on, where the fundamental's place in the spectrum is given."""
    levels = level_at(row, SPECTRUM, load(keys_above(), at) + fundamental)
    return levels + load(row, RIPPLE + at) if at < MAX_HARMONICS else levels


@inlined
def place_of(zones: Zones, key: float) -> float:
    """Of a key's fundamental in the spectra. Beyond the zones, they move along with it."""
    return key - (1 - zones.formants) * beyond(zones.keys, key)


@inlined
def gain_of(decibels: float) -> float:
    return math.exp(decibels * (math.log(10) / 20))
