"""A filter given by `cutoff` and `harmonics`.

Its phase is linear, so a trip round the loop takes exactly the line's length, whatever the map
does. The wider it is, the slower the loop's clock may be, so its cost does not grow with its width.
"""

import math
from typing import TYPE_CHECKING

from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES
from rbfsynth.engine.core.voice.filters.key_loops import unit_gain
from rbfsynth.engine.core.voice.loop import Loop

if TYPE_CHECKING:
    from rbfsynth.engine.core.instrument.instrument import Instrument

HALF_POWER_WIDTH = math.sqrt(math.log(2)) / (2 * math.pi)  # standard deviation times cutoff
BRIGHTNESS_OCTAVES = 3.0
_NEPERS = BRIGHTNESS_OCTAVES * math.log(2)
_CELLS_PER_WIDTH = 1.2
_NARROWEST = 0.6  # cells; any narrower is no longer a low-pass
_REACH = 3.5  # standard deviations
_PASSES = 0.57  # over the width: the harmonic that is 55 dB down
_SHORTEST, _LONGEST = 32, 1008  # cells in a period
# A new wave creeps by up to half a cell until it fits the grid; coarse cells would detune it.
_SLOWEST_CLOCK, _FASTEST_CLOCK = 7_000.0, 96_000.0
_MOST_SPEED = 12.0  # cells per frame, which keeps the resampler within its limit at low rates


class Design(Record):
    width_in_periods: float  # the two parts of the standard deviation
    width_in_seconds: float


@inlined
def prepare(design: Design, instrument: "Instrument") -> None:
    """Unit gain at the fundamental puts the threshold at S1 = -1 on every key."""
    unit_gain(instrument.keys)


@inlined
def width_at(design: Design, hertz: float, brightness: float) -> float:
    return _width(design, hertz, brightness)


@compiled
def size(
    design: Design, loop: Loop, instrument: "Instrument", key: int, hertz: float, brightness: float
) -> None:
    wanted = max(_CELLS_PER_WIDTH / _width(design, hertz, brightness), _SLOWEST_CLOCK / hertz)
    wanted = min(wanted, min(_FASTEST_CLOCK, _MOST_SPEED * instrument.rate) / hertz)
    period = min(max(2 * LANES * math.ceil(wanted / (2 * LANES)), _SHORTEST), _LONGEST)
    trip = period // loop.trips
    loop.trip, loop.history, loop.pole_count, loop.width = trip, trip + period // 2, 0, math.inf
    loop.turn = math.cos(2 * math.pi / period)


@compiled
def shape(design: Design, loop: Loop, hertz: float, brightness: float, tolerance: float) -> None:
    width, period = _width(design, hertz, brightness), loop.trips * loop.trip
    if abs(width - loop.width) <= tolerance * width:
        return
    loop.width, loop.harmonics = width, _PASSES / width
    # A loop that does not invert is a string's, with no edges to smooth, and should ring on.
    sigma = max(period * width, _NARROWEST * loop.trips / 2)
    side = min(int(_REACH * sigma + 0.5), int(period) // 2 - LANES)  # leaves a vector of delay
    loop.tap_count, loop.delay = 2 * side + 1, int(loop.trip) - side
    edge = math.exp(-0.5 * ((side + 1) / sigma) ** 2)  # taken off, so that taps fade in and out
    # Both the bell and the cosine go from tap to tap by a recurrence.
    ratio, bell, cosine, before = math.exp(-0.5 / sigma**2), 1.0, 1.0, loop.turn
    fall, gain = ratio * ratio, 1 - edge
    loop.taps[side] = gain
    for offset in range(1, side + 1):
        bell, ratio = bell * ratio, ratio * fall
        cosine, before = 2 * loop.turn * cosine - before, cosine
        loop.taps[side - offset] = loop.taps[side + offset] = bell - edge
        gain += 2 * (bell - edge) * cosine
    for index in range(loop.tap_count):
        loop.taps[index] /= gain


@compiled
def _width(design: Design, hertz: float, brightness: float) -> float:
    """The standard deviation, in periods."""
    written = math.sqrt(design.width_in_periods**2 + (design.width_in_seconds * hertz) ** 2)
    return float(min(HALF_POWER_WIDTH, written * math.exp(_NEPERS * (0.5 - brightness))))
