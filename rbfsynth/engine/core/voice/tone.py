"""One-pole filters after the loop: a DC blocker, and a shelf for brightness."""

import math

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record

_DC_CORNER, SHELF_CORNER = 0.05, 2.5  # multiples of the fundamental
_SHELF_OCTAVES = 4.0
SHELF_DECIBELS = 20 * math.log10(2) * _SHELF_OCTAVES  # over the range of brightness


class Tone(Record):
    dc: float
    low: float
    treble: float  # the shelf's gain, as last applied


@inlined
def reset_tone(tone: Tone, brightness: float) -> None:
    tone.dc, tone.low, tone.treble = 0.0, 0.0, treble_for(brightness)


@inlined
def treble_for(brightness: float) -> float:
    return float(2.0 ** (_SHELF_OCTAVES * (brightness - 0.5)))


@compiled
def filter_tone(
    tone: Tone, wave: Samples, count: int, period: float, treble: float, dc: bool
) -> None:
    dc_share = 1 - math.exp(-2 * math.pi * _DC_CORNER / period) if dc else 0.0
    low_share = 1 - math.exp(-2 * math.pi * SHELF_CORNER / period)
    offset, low, gain, step = tone.dc, tone.low, tone.treble, (treble - tone.treble) / count
    for cell in range(count):
        centred = wave[cell] - offset
        offset += dc_share * centred
        low += low_share * (centred - low)
        gain += step
        wave[cell] = low + gain * (centred - low)
    tone.dc, tone.low, tone.treble = offset, low, treble
