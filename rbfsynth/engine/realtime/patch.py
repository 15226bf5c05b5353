"""A preset as compiled code reads it. Signals are centred on the loop's rest, and peak near 1."""

from typing import Annotated

from rbfsynth.arrays import Floats, Integers, Samples
from rbfsynth.engine.realtime.body import Resonances
from rbfsynth.engine.realtime.curve import COEFFICIENTS, Curve
from rbfsynth.engine.realtime.records import Record
from rbfsynth.notes import KEYS
from rbfsynth.preset.controllers import CONTROLLERS
from rbfsynth.preset.limits import MAX_POLES, MAX_ROUTES, MAX_TAPS
from rbfsynth.preset.parameters import PARAMETERS

S1, S2, BRIGHTNESS, NOISE, VIBRATO, VIBRATO_RATE = map(
    list(PARAMETERS).index, ("s1", "s2", "brightness", "noise", "vibrato", "vibrato_rate")
)
REVERB, ATTACK, RELEASE, GAIN, DECAY, SPREAD = map(
    list(PARAMETERS).index, ("reverb", "attack", "release", "gain", "decay", "spread")
)
PARAMETER_COUNT = len(PARAMETERS)
MAX_DELAY = 4096


class TypedFilter(Record):
    """Coefficients as written, and the loop that each key makes with them."""

    tap_count: int  # 0 where the preset's filter is musical
    pole_count: int
    taps: Annotated[Samples, MAX_TAPS + 1]
    feedback: Annotated[Floats, MAX_POLES]
    delay: Annotated[Integers, KEYS]
    trip: Annotated[Floats, KEYS]  # the delay plus the filter's own
    gain: Annotated[Floats, KEYS]  # at the fundamental
    resonant: Annotated[Integers, KEYS]  # a higher mode would outgrow a faint fundamental


class Routes(Record):
    length: int
    controller: Annotated[Integers, MAX_ROUTES]
    parameter: Annotated[Integers, MAX_ROUTES]
    low: Annotated[Floats, MAX_ROUTES]
    high: Annotated[Floats, MAX_ROUTES]
    taken: Annotated[Integers, CONTROLLERS]


class Patch(Record):
    values: Annotated[Floats, PARAMETER_COUNT]
    decays: bool
    chaotic: bool
    makes_dc: bool
    trips: int  # in a period: two where the map inverts
    dc_gain: float  # of the filter, which is moved into the map
    width_in_periods: float  # the two parts of a musical filter's standard deviation
    width_in_seconds: float
    levels: Annotated[Floats, KEYS]
    treble_share: float  # of the power, above the corner of the brightness shelf
    routes: Routes
    body: Resonances
    typed: TypedFilter
    map: Curve
    # The weights are linear in the slopes, so controllers move them with no new fit.
    per_s1: Annotated[Samples, COEFFICIENTS]
    per_s2: Annotated[Samples, COEFFICIENTS]
    output: Curve  # its side is 0 where there is no output map
    output_slope: float  # its RMS slope over the wave
    # The cells a period that the output needs, and its highest harmonic: at the written drive, at
    # full velocity, and past that.
    output_cells: Annotated[Floats, 3, KEYS]
    output_reach: Annotated[Floats, 3, KEYS]
    hardest_shift: float  # of S1, at full velocity
