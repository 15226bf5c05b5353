"""A loaded patch: its parameters as they stand, and all that follows from them and the rate."""

from typing import Annotated, Any

from rbfsynth.arrays import Floats, Integers, Samples
from rbfsynth.engine.compiler.marks import finder, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core.dsp.curve import Curve
from rbfsynth.engine.core.instrument.parameters import PARAMETER_COUNT
from rbfsynth.engine.core.instrument.patch import Patch
from rbfsynth.engine.core.mix.body import Resonances
from rbfsynth.engine.core.voice.filters.key_loops import KeyLoops
from rbfsynth.notes import KEYS

HARMONICS = 128
WIDTHS = 16


class Spectra(Record):
    """Of the settled wave, for a ladder of filter widths. Each is worked out when first needed."""

    narrowest: float
    step: float  # the logarithm of each width over the last; 0 where all keys have one width
    edition: Annotated[Integers, WIDTHS]
    sweep: Annotated[Floats, WIDTHS]  # the amplitude at the map's input
    powers: Annotated[Samples, WIDTHS, 2, HARMONICS]  # as written, and at full velocity


class KeyLevels(Record):
    """Likewise for each key. See `levels`."""

    edition: Annotated[Integers, KEYS]
    level: Annotated[Floats, KEYS]
    treble_share: Annotated[Floats, KEYS]  # of the power, above the corner of the shelf
    cells: Annotated[Floats, KEYS, 2]  # that a period needs: as written, and at full velocity
    harmonics: Annotated[Floats, KEYS, 2]  # that matter, likewise
    has_gains: Annotated[Integers, KEYS]
    gains: Annotated[Samples, KEYS, HARMONICS]  # the body's, in power


class Instrument(Record):
    patch_at: int  # 0 for an empty slot
    rate: float
    values: Annotated[Floats, PARAMETER_COUNT]
    stale: bool  # the slopes have changed, and the rest has yet to follow
    edition: int  # counts the changes to the map
    told: Annotated[Integers, KEYS]  # the edition for which the key's notices were posted
    rest: float
    scale: float
    trips: int  # in a period: two where the map inverts
    makes_dc: bool
    is_straight: bool  # its map
    hardest_shift: float  # of S1, at full velocity
    output_slope: float  # the output map's RMS slope
    keys: KeyLoops
    body: Resonances
    map: Curve
    per_s1: Curve
    per_s2: Curve
    output: Curve
    spectra: Spectra
    levels: KeyLevels


_patch_at = finder(Patch)


@inlined
def patch_of(instrument: Instrument) -> Any:
    return _patch_at(instrument.patch_at, 1, 0)
