"""A filter given as coefficients, at the output's sample rate."""

import math
from typing import TYPE_CHECKING

from rbfsynth.arrays import Floats
from rbfsynth.engine.compiler.addresses import Table, floats_of, samples_of
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core.dsp.curve import slope_at_zero
from rbfsynth.engine.core.voice.loop import MAX_DELAY, Loop
from rbfsynth.engine.core.voice.pitch import hertz_of
from rbfsynth.notes import KEYS

if TYPE_CHECKING:
    from rbfsynth.engine.core.instrument.instrument import Instrument

LOWEST_OMEGA, OMEGAS = 1e-5, 4000  # the tables' frequencies rise from this to π in equal ratios
_STEP = math.log(math.pi / LOWEST_OMEGA) / (OMEGAS - 1)
_RESONANT = 1.002
_LEAST_MARGIN = 0.1  # of the best key's; with less, a note is too faint and slow to be playable


class Design(Record):
    taps: Table  # an odd count, oldest first, with unit gain at 0 Hz
    feedback: Table
    delays: Table  # that make each frequency the fundamental: for one trip a period, then for two
    gains: Table
    best_gains: Table  # at each frequency or above


@compiled
def prepare(design: Design, instrument: "Instrument") -> None:
    keys, trips, slope = instrument.keys, instrument.trips, slope_at_zero(instrument.map)
    delays = floats_of(design.delays)[(trips - 1) * OMEGAS : trips * OMEGAS]
    best = 0.0
    for key in range(KEYS):
        omega = 2 * math.pi * hertz_of(key) / instrument.rate
        wanted = _between(delays, math.log(omega / LOWEST_OMEGA) / _STEP)
        delay = min(max(int(wanted + 0.5), 1), MAX_DELAY)
        place = _place_of(delays, delay)
        omega = LOWEST_OMEGA * math.exp(place * _STEP)
        gain = keys.gain[key] = max(_between(floats_of(design.gains), place), 1e-9)
        above = _between(floats_of(design.best_gains), place + math.log(2) / _STEP)
        keys.resonant[key], keys.trip[key] = above > _RESONANT * gain, 2 * math.pi / trips / omega
        keys.delay[key] = delay
        if wanted >= 0.5 and omega <= math.pi / 2:
            best = max(best, -slope * gain - 1)
        elif key:
            keys.delay[key] = 0  # it cannot be played
    keys.highest = 0
    for key in range(KEYS):
        if keys.delay[key] and (best == 0 or -slope * keys.gain[key] - 1 >= _LEAST_MARGIN * best):
            keys.highest = key
    for key in range(keys.highest + 1, KEYS):
        keys.delay[key], keys.trip[key] = keys.delay[key - 1], keys.trip[key - 1]
        keys.gain[key], keys.resonant[key] = keys.gain[key - 1], keys.resonant[key - 1]


@inlined
def width_at(design: Design, hertz: float, brightness: float) -> float:
    return 0.0


@compiled
def size(
    design: Design, loop: Loop, instrument: "Instrument", key: int, hertz: float, brightness: float
) -> None:
    taps, feedback = samples_of(design.taps), floats_of(design.feedback)
    loop.delay, loop.trip = instrument.keys.delay[key], instrument.keys.trip[key]
    loop.tap_count, loop.pole_count, loop.history = len(taps), len(feedback), loop.delay + len(taps)
    loop.width = math.sqrt(2 * max(-math.log(loop.gain), 1e-6)) / (2 * math.pi)
    loop.harmonics = math.inf
    for index in range(len(taps)):
        loop.taps[index] = taps[index]
    for index in range(len(feedback)):
        loop.feedback[index] = feedback[index]


@inlined
def shape(design: Design, loop: Loop, hertz: float, brightness: float, tolerance: float) -> None:
    """The coefficients stay as they were typed."""


@compiled
def _between(values: Floats, place: float) -> float:
    place = min(max(place, 0.0), OMEGAS - 1.0)
    at = min(int(place), OMEGAS - 2)
    return float(values[at] + (place - at) * (values[at + 1] - values[at]))


@inlined
def _place_of(falling: Floats, value: float) -> float:
    low, high = 0, OMEGAS - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if falling[middle] >= value else (low, middle)
    share = (falling[low] - value) / max(falling[low] - falling[high], 1e-12)
    return float(low + min(max(share, 0.0), 1.0))
