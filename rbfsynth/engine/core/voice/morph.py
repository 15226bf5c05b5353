"""A voice's own map and filter, which follow the player's changes smoothly."""

import math

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, load, splat, store
from rbfsynth.engine.core.dsp.curve import slope_at_zero
from rbfsynth.engine.core.instrument import zones
from rbfsynth.engine.core.instrument.instrument import Instrument, patch_of
from rbfsynth.engine.core.instrument.parameters import BRIGHTNESS, S1, S2
from rbfsynth.engine.core.voice import filters
from rbfsynth.engine.core.voice.loop import Loop
from rbfsynth.engine.core.voice.note import Note

AS_WRITTEN, FULL_VELOCITY, BEYOND = range(3)  # how far a voice's wave may sweep
_OPENING = 0.3  # of brightness, for each factor of e in the drive
_OPENING_PER_DECIBEL = 1 / 12  # moves a harmonic at the cutoff by about that much


class Morph(Record):
    edition: int  # of the instrument's map, once the voice's has arrived there; 0 on the way
    s1_shift: float  # from the instrument's slopes
    s2_shift: float
    brightness: float
    drive: float
    # From the zones.
    opening: float  # adds to the filter's brightness
    gain: float  # dB
    breath: float  # dB
    attack_scale: float  # these two stay as they were at the start
    onset_treble: float


@inlined
def filter_brightness(instrument: Instrument, brightness: float, drive: float) -> float:
    """S1 alone changes the wave's edges too little, so the drive opens the filter too."""
    return 0.5 if patch_of(instrument).shelved else brightness + _OPENING * math.log(drive)


@compiled
def read_zones(instrument: Instrument, key: float, velocity: float, row: Samples) -> None:
    """Write the plain numbers at the start of a row."""
    store(row, 0, splat(0))
    if patch_of(instrument).zones.keys.count:
        zones.blend(patch_of(instrument).zones, key, velocity, row, LANES)


@inlined
def sweep_of(morph: Morph, instrument: Instrument) -> int:
    """A wave that sweeps further is brighter behind an output map, and needs a faster clock."""
    if morph.s2_shift != 0 or morph.s1_shift < instrument.hardest_shift - 1e-6:
        return BEYOND
    return FULL_VELOCITY if morph.s1_shift < -1e-6 else AS_WRITTEN


@compiled
def follow_note(
    morph: Morph, loop: Loop, note: Note, instrument: Instrument, row: Samples, share: float
) -> None:
    """Move `share` of the way to what the note and its zones, in `row`, ask for."""
    patch, written = patch_of(instrument), instrument.map
    s1_shift = (note.values[S1] - instrument.values[S1] + row[zones.S1_SHIFT]) * patch.dc_gain
    s2_shift = (note.values[S2] - instrument.values[S2] + row[zones.S2_SHIFT]) * patch.dc_gain
    if not loop.resonant:
        # The drive scales the margin past the threshold, so that it can never stop the loop.
        s1_shift += min(slope_at_zero(written) + s1_shift + 1 / loop.gain, 0.0) * (note.drive - 1)
    moved = s1_shift != morph.s1_shift or s2_shift != morph.s2_shift
    # A string's loop cannot become one that inverts, so it rings on with the map that it has.
    if (moved or morph.edition != instrument.edition) and loop.trips == instrument.trips:
        morph.s1_shift, morph.s2_shift = s1_shift, s2_shift
        morph.edition = instrument.edition if share == 1 else 0
        own, per_s1, per_s2 = loop.map, instrument.per_s1, instrument.per_s2
        loop.is_straight = instrument.is_straight and share == 1 and s1_shift == 0 == s2_shift
        mix = share if own.side == written.side else 1.0
        own.side, own.density = written.side, written.density * mix + own.density * (1 - mix)
        for at in range(0, 4 * (2 * written.side + 1), LANES):
            target = load(written.coefficients, at) + load(per_s1.coefficients, at) * s1_shift
            if s2_shift or mix < 1:
                target += load(per_s2.coefficients, at) * s2_shift
                target = target * mix + load(own.coefficients, at) * (1 - mix)
            store(own.coefficients, at, target)
    morph.brightness = morph.brightness * (1 - share) + note.values[BRIGHTNESS] * share
    morph.drive = morph.drive * (1 - share) + note.drive * share
    morph.opening = morph.opening * (1 - share) + row[zones.OPENING] * share
    morph.gain = morph.gain * (1 - share) + row[zones.GAIN] * share
    morph.breath = morph.breath * (1 - share) + row[zones.BREATH_LEVEL] * share


@compiled
def shape_filter(
    morph: Morph, loop: Loop, instrument: Instrument, hertz: float, colour: float, tolerance: float
) -> None:
    """`colour` is what the wander and the onset add to the high harmonics, in dB."""
    patch = patch_of(instrument)
    brightness = filter_brightness(instrument, morph.brightness, morph.drive) + morph.opening
    brightness += _OPENING_PER_DECIBEL * colour
    filters.shape(patch.filter, patch.filter_design, loop, hertz, brightness, tolerance)
