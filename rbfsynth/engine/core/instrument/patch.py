"""A fitted preset as plain data. It holds no pointers, and is the same at every sample rate.

Its maps are in the engine's units: centred on where the loop rests, and peaking near 1.
"""

from typing import Annotated

from rbfsynth.arrays import Floats, Integers
from rbfsynth.engine.compiler.addresses import Table
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core.instrument.orbit import Orbit
from rbfsynth.engine.core.instrument.parameters import PARAMETER_COUNT
from rbfsynth.engine.core.instrument.stored_curve import StoredCurve
from rbfsynth.engine.core.instrument.strikes import Strikes
from rbfsynth.engine.core.instrument.zones import Zones
from rbfsynth.engine.core.mix.body import BodyDesign
from rbfsynth.engine.core.voice.filters import FilterDesign
from rbfsynth.engine.core.voice.wander import WanderDesign
from rbfsynth.preset.controllers import CONTROLLERS
from rbfsynth.preset.limits import MAX_ROUTES


class Routes(Record):
    length: int
    controller: Annotated[Integers, MAX_ROUTES]
    parameter: Annotated[Integers, MAX_ROUTES]
    low: Annotated[Floats, MAX_ROUTES]
    high: Annotated[Floats, MAX_ROUTES]
    taken: Annotated[Integers, CONTROLLERS]


class MapFamily(Record):
    """The maps for all values of S1 and S2, as weighted sums of a few. In the preset's units."""

    rank: int  # how many; 0 where the host will not move the slopes
    side: int
    density: float
    size: float  # of the values, which are stored over this
    s1: Table  # the slopes at which the weights are given
    s2: Table
    weights: Table  # [s1, s2, rank]
    basis: Table  # [rank, coefficient], padded to whole vectors
    points: Table  # the x of each constraint


class OutputDesign(Record):
    curve: StoredCurve  # its side is 0 where there is no output map
    powers: Table  # of the harmonics that it was designed for, if it was
    swing: float  # of the sine that it was designed for, in the preset's units


class Section(Record):
    players: int  # voices to a note
    detune: float  # of the outermost, in semitones
    width: float


class Patch(Record):
    values: Annotated[Floats, PARAMETER_COUNT]
    routes: Routes
    exciter: int
    filter: int
    filter_design: FilterDesign
    dc_gain: float  # of the filter, which is moved into the map
    whole_period: bool  # a period is a whole number of cells, whatever the map
    measures_period: bool
    shelved: bool  # brightness works a shelf after the loop, and leaves the filter alone
    rest: float  # the engine's 0 and 1, in the preset's units
    scale: float
    map: StoredCurve
    per_s1: StoredCurve  # the map's change for each unit of a slope
    per_s2: StoredCurve
    family: MapFamily
    output: OutputDesign
    body: BodyDesign
    zones: Zones
    zone_reach: Annotated[Floats, 2]  # the furthest that they shift S1 and S2
    strikes: Strikes
    orbit: Orbit
    wander: WanderDesign
    section: Section
