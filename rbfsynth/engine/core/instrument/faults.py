"""Finds why an instrument, or one of its keys, will not sound as written."""

from rbfsynth.engine.compiler.marks import apart
from rbfsynth.engine.core import notices
from rbfsynth.engine.core.dsp.curve import slope_at_zero
from rbfsynth.engine.core.instrument.instrument import Instrument, patch_of
from rbfsynth.engine.core.instrument.parameters import S1
from rbfsynth.engine.core.instrument.spectra import predict
from rbfsynth.engine.core.instrument.strikes import course_of
from rbfsynth.engine.core.instrument.zones import S1_SHIFT
from rbfsynth.engine.core.notices import EVERY_KEY, Notices, post
from rbfsynth.engine.core.voice import exciters
from rbfsynth.engine.core.voice.morph import read_zones
from rbfsynth.engine.core.voice.pitch import hertz_of
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.notes import KEYS

_MIDDLE_C = 60
_LEAST_SWEEP, _MOST_SWEEP = 0.1, 2.0  # of the swing that an output map is designed for


@apart
def post_faults(
    out: Notices, instrument: Instrument, scratch: Scratch, slot: int, key: int
) -> bool:
    """Returns whether there was room for them."""
    patch, keys, best = patch_of(instrument), instrument.keys, 0.0
    for each in range(KEYS):
        best = max(best, keys.gain[each])
    read_zones(instrument, key, 100.0, scratch.row)
    slope = slope_at_zero(instrument.map) / patch.dc_gain + scratch.row[S1_SHIFT]
    subject, gain, at_rest = EVERY_KEY, best, slope * patch.dc_gain
    if patch.zone_reach[S1] or not exciters.fault(patch.exciter, instrument.map, at_rest * best):
        subject, gain = key, keys.gain[key]
    kind = exciters.fault(patch.exciter, instrument.map, at_rest * gain)
    if kind:
        return post(out, kind, slot, 0, subject, (slope, gain * patch.dc_gain, instrument.rest))
    kind, figure = notices.NONE, 0.0
    if patch.strikes.is_kit:
        kind = notices.NONE if course_of(patch.strikes, key).strings else notices.NO_DRUM
    elif hertz_of(key) >= instrument.rate / 2:
        kind = notices.ABOVE_NYQUIST
    elif key > keys.highest:
        kind, figure = notices.ABOVE_FILTER, keys.highest
    elif keys.resonant[key]:
        kind = notices.MAY_OVERBLOW
    if kind and not post(out, kind, slot, 0, key, (figure, 0.0, 0.0)):
        return False
    if patch.output.powers.count:
        sweep = predict(instrument, scratch, _MIDDLE_C) * instrument.scale
        if not _LEAST_SWEEP < sweep / patch.output.swing < _MOST_SWEEP:
            return post(out, notices.WRONG_SWING, slot, 0, EVERY_KEY, (sweep, 0.0, 0.0))
    return True
