"""The filter in the loop. Each one sets a loop's delay and taps, and has all that is named here."""

from typing import Any

from rbfsynth.engine.compiler.marks import Models
from rbfsynth.engine.core.voice.filters import fixed, gaussian, string, typed

FILTERS = Models(gaussian, string, typed, fixed)

FilterDesign: Any = FILTERS.record("Design")  # its part of a patch

prepare = FILTERS.switch("prepare")  # fills in an instrument's `keys`
width_at = FILTERS.switch("width_at")  # in periods; 0 where that is not known
size = FILTERS.switch("size")  # as a note starts; sets the length of a trip
shape = FILTERS.switch("shape")  # then, and whenever pitch or brightness moves
