"""A designed orbit, as a patch holds it. It is in the preset's own units."""

from rbfsynth.engine.compiler.addresses import Table
from rbfsynth.engine.compiler.records import Record

VALUE, PER_S2, COLUMNS = 1, 3, 5  # of a knot, after its x. A slope follows each of the first two.


class Orbit(Record):
    length: int  # of the period; 0 where the preset has no orbit
    delay: int
    taps: Table
    feedback: Table
    knots: Table
    inputs: Table  # a stretch of the settled loop, at the map's input and output
    outputs: Table
    between: Table  # [cell, LANES], which interpolate the wave
    mean: float  # of the output, and the gain that levels it
    gain: float
    noise: float  # the most that is added to the map's input, at full `noise`
