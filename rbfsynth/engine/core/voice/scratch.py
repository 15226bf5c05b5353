"""Space that all voices share, for use within one call."""

from typing import Annotated

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, WIDEST
from rbfsynth.engine.core.dsp.additive import LARGEST_TABLE
from rbfsynth.engine.core.dsp.curve import Curve
from rbfsynth.engine.core.dsp.lookups import Lookups
from rbfsynth.engine.core.instrument.instrument import HARMONICS
from rbfsynth.engine.core.instrument.zones import ROW
from rbfsynth.engine.core.mix.part import BUS_FRAMES
from rbfsynth.engine.core.voice.resampler import MAX_WANTED


class Scratch(Record):
    coarse: Annotated[Samples, MAX_WANTED + 8 * LANES]  # the loop's cells, before the output map
    lookups: Lookups
    sound: Annotated[Samples, BUS_FRAMES + WIDEST]  # of one voice, before it is panned
    curve: Curve
    period: Annotated[Samples, 2 * HARMONICS]
    real: Annotated[Samples, 3 * HARMONICS]
    imaginary: Annotated[Samples, 2 * HARMONICS]
    row: Annotated[Samples, ROW]  # of blended zones
    amplitudes: Annotated[Samples, 2, LARGEST_TABLE // 2]
    powers: Annotated[Samples, 2, HARMONICS]
