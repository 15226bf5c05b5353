"""Brings an instrument up to date with its patch, the sample rate and its slopes."""

import math

from rbfsynth.engine.compiler.marks import apart, inlined
from rbfsynth.engine.core.dsp.curve import Curve, slope_at_zero, value_and_slope
from rbfsynth.engine.core.instrument.instrument import Instrument, patch_of
from rbfsynth.engine.core.instrument.levels import start_levels
from rbfsynth.engine.core.instrument.parameters import PARAMETER_COUNT, S1, S2
from rbfsynth.engine.core.instrument.slopes import move_slopes, routed_reach
from rbfsynth.engine.core.instrument.stored_curve import unpack
from rbfsynth.engine.core.mix.body import tune_body
from rbfsynth.engine.core.voice import exciters, filters
from rbfsynth.engine.core.voice.loop import STRAIGHT
from rbfsynth.engine.core.voice.scratch import Scratch

_LOPSIDED = 1e-6
_BENT = 2e-3  # a fit to points on a line strays by less, which a long ring would still add up
_HUMP = 0.3  # a rising slope; a map with humps can settle on a lopsided wave even if it is odd


@apart
def load_instrument(instrument: Instrument, patch_at: int, rate: float, scratch: Scratch) -> None:
    instrument.patch_at, instrument.rate, instrument.stale = patch_at, rate, True
    patch = patch_of(instrument)
    for parameter in range(PARAMETER_COUNT):
        instrument.values[parameter] = patch.values[parameter]
    tune_body(instrument.body, patch.body, rate)
    start_levels(instrument, scratch)


@inlined
def prepare(instrument: Instrument, scratch: Scratch) -> None:
    """Call before any use. The work waits until now, as most instruments of a bank are silent."""
    if instrument.stale:
        _rebuild(instrument, scratch)


@apart
def _rebuild(instrument: Instrument, scratch: Scratch) -> None:
    patch, values = patch_of(instrument), instrument.values
    instrument.stale, instrument.edition = False, instrument.edition + 1
    instrument.rest, instrument.scale = patch.rest, patch.scale
    unpack(instrument.map, patch.map)
    unpack(instrument.per_s1, patch.per_s1)
    unpack(instrument.per_s2, patch.per_s2)
    unpack(instrument.output, patch.output.curve)
    if patch.family.rank and (values[S1] != patch.values[S1] or values[S2] != patch.values[S2]):
        move_slopes(instrument, scratch.curve)
    slope = slope_at_zero(instrument.map)
    instrument.trips = exciters.trips(patch.exciter, slope)
    instrument.hardest_shift = exciters.hardest_shift(patch.exciter, slope)
    filters.prepare(patch.filter, patch.filter_design, instrument)
    hump = math.inf if patch.strikes.courses.count else _HUMP  # a struck wave never settles
    instrument.makes_dc = _may_make_dc(instrument.map, hump)
    instrument.makes_dc |= routed_reach(patch, S2, values[S2]) != 0 or patch.orbit.length > 0
    instrument.is_straight = patch.strikes.courses.count > 0 and _is_straight(instrument.map)
    instrument.output_slope = 1.0
    if instrument.output.side:
        instrument.makes_dc, instrument.output_slope = True, _rms_slope(instrument.output)


@inlined
def _may_make_dc(fitted: Curve, hump: float) -> bool:
    rows, last = fitted.coefficients, 2 * fitted.side
    for cell in range(last + 1):
        lopsided = abs(rows[4 * cell] + rows[4 * (last - cell)]) > _LOPSIDED
        if lopsided or rows[4 * cell + 1] * fitted.density > hump:
            return True
    return False


@inlined
def _is_straight(fitted: Curve) -> bool:
    slope, bent = slope_at_zero(fitted), 0.0
    for cell in range(-int(STRAIGHT * fitted.density) - 1, int(STRAIGHT * fitted.density) + 2):
        bent = max(
            bent,
            abs(value_and_slope(fitted, cell / fitted.density)[0] - slope * cell / fitted.density),
        )
    return bent < _BENT


@inlined
def _rms_slope(output: Curve) -> float:
    power = 0.0
    for step in range(-128, 129):
        power += value_and_slope(output, step / 128)[1] ** 2 / 257
    return math.sqrt(power) if power else 1.0
