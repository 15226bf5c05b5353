"""How a loop is set going, and kept going or let die. Each exciter has all that is named here."""

from typing import Any

from rbfsynth.engine.compiler.marks import Models
from rbfsynth.engine.core.voice.exciters import growth, orbit, pluck, strike

EXCITERS = Models(growth, pluck, strike, orbit)

ExciterState: Any = EXCITERS.record("State")

# Of an instrument.
trips = EXCITERS.switch("trips")  # in a period, for the map's slope at rest
fault = EXCITERS.switch("fault")  # the notice that a map deserves at a trip's gain, if any
first_guess = EXCITERS.switch("first_guess")  # writes a period; says whether the loop changes it
hardest_shift = EXCITERS.switch("hardest_shift")  # of S1; infinite if no wave is typical

# Of a voice.
respond = EXCITERS.switch("respond")  # sets force and drive, and returns the pressure that counts
start = EXCITERS.switch("start")  # fills the delay line, and returns the seconds of the fade in
follow = EXCITERS.switch("follow")  # before each span; returns a gain, or below 0 to end the note
steer = EXCITERS.switch("steer")  # after each stretch; sets the throttle and begins the next
