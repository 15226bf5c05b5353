"""A designed orbit. Its loop has the same length on every key, and only its clock changes.

The note starts on the orbit, as a loop seldom finds one from silence. The loop is short and its map
may turn sharply between close points, so it runs a cell at a time, in float64, on uneven knots.
What is heard is what the map puts out.
"""

import math
from typing import TYPE_CHECKING, Annotated

from rbfsynth.arrays import Floats, Samples
from rbfsynth.engine.compiler.addresses import floats_of, samples_of
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, load, splat, store
from rbfsynth.engine.core import notices
from rbfsynth.engine.core.dsp.curve import Curve
from rbfsynth.engine.core.dsp.noise import next_random
from rbfsynth.engine.core.instrument.instrument import patch_of
from rbfsynth.engine.core.instrument.orbit import COLUMNS, PER_S2, VALUE, Orbit
from rbfsynth.engine.core.instrument.parameters import ATTACK, NOISE, S2
from rbfsynth.engine.core.voice.exciters import growth
from rbfsynth.engine.core.voice.loop import RMS, Loop
from rbfsynth.engine.core.voice.note import Note
from rbfsynth.preset.limits import MAX_ORBIT, MAX_POLES

if TYPE_CHECKING:
    from rbfsynth.engine.core.instrument.instrument import Instrument
    from rbfsynth.engine.core.voice.voice import Voice

RING = 2 * MAX_ORBIT
_MOST_SPEED = 14.0  # cells per frame; a faster loop has no images that could be heard
_NUDGE = 0.3  # of the noise. Without it, an orbit that S2 has made unstable would long stay.


class State(Record):
    head: int
    s2_shift: float
    past: Annotated[Floats, MAX_POLES]  # the filter's last outputs, newest first
    ring: Annotated[Floats, RING]  # the map's


@inlined
def trips(slope: float) -> int:
    return 1


@inlined
def fault(fitted: Curve, gain: float) -> int:
    return notices.NONE


@inlined
def first_guess(period: Samples, trips: int) -> bool:
    return not growth.first_guess(period, trips)


@inlined
def hardest_shift(slope: float) -> float:
    return 0.0


@inlined
def respond(note: Note, breath: float, pressure: float) -> float:
    """Force moves only the level."""
    growth.respond(note, breath, pressure)
    note.drive = 1.0
    return pressure


@compiled
def start(state: State, voice: "Voice", instrument: "Instrument") -> float:
    orbit, phase = patch_of(instrument).orbit, voice.pitch.phase
    inputs, outputs = floats_of(orbit.inputs), floats_of(orbit.outputs)
    first = int((phase - math.floor(phase)) * orbit.length)
    for at in range(RING):
        state.ring[at] = outputs[first + at]
    for pole in range(MAX_POLES):
        state.past[pole] = inputs[first + RING - 1 - pole]
    state.head, state.s2_shift, voice.loop.loudness, voice.loop.full_level = 0, 0.0, RMS, RMS
    return float(voice.note.values[ATTACK] * voice.morph.attack_scale / 0.9)


@inlined
def follow(state: State, voice: "Voice", instrument: "Instrument", seconds: float) -> float:
    return 1.0


@inlined
def steer(state: State, loop: Loop) -> None:
    """The shared loop does not run."""


@inlined
def factor_for(orbit: Orbit, hertz: float, rate: float) -> int:
    """Cells out for each cell of the loop."""
    return LANES if LANES * orbit.length * hertz <= _MOST_SPEED * rate else 1


@compiled
def run_orbit(voice: "Voice", instrument: "Instrument", wave: Samples, count: int) -> None:
    """Write `count` cells, a whole number of vectors."""
    patch, state, factor = patch_of(instrument), voice.exciter.orbit, voice.shaper.factor
    orbit, shift = patch.orbit, instrument.values[S2] - patch.values[S2] + voice.morph.s2_shift
    noise = orbit.noise * max(voice.note.values[NOISE], _NUDGE * (shift != state.s2_shift))
    state.s2_shift, between = shift, samples_of(orbit.between)
    for at in range(0, count, factor):
        voice.random = next_random(voice.random)
        x = _filtered(state, orbit) + noise * (voice.random / 2**30 - 1)
        state.ring[state.head & RING - 1] = y = _mapped(floats_of(orbit.knots), x, shift)
        if factor == 1:
            wave[at] = (y - orbit.mean) * orbit.gain
        else:
            fine = splat(0)
            for back in range(2 * orbit.length):
                cell = (state.ring[state.head - back & RING - 1] - orbit.mean) * orbit.gain
                fine += load(between, LANES * back) * cell
            store(wave, at, fine)
        state.head += 1


@inlined
def _filtered(state: State, orbit: Orbit) -> float:
    taps, feedback, x = floats_of(orbit.taps), floats_of(orbit.feedback), 0.0
    for tap in range(len(taps)):
        x += taps[tap] * state.ring[state.head - orbit.delay - tap & RING - 1]
    for pole in range(len(feedback) - 1, -1, -1):
        x -= feedback[pole] * state.past[pole]
        state.past[pole] = state.past[pole - 1] if pole else x
    return x


@inlined
def _mapped(knots: Floats, x: float, s2_shift: float) -> float:
    """By the cubic that meets the value and the slope at the knot on each side."""
    low, high = 0, len(knots) // COLUMNS - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if knots[COLUMNS * middle] <= x else (low, middle)
    left, right = knots[COLUMNS * low :], knots[COLUMNS * high :]
    width = right[0] - left[0]
    t = min(max((x - left[0]) / width, 0.0), 1.0)
    first = left[VALUE] + s2_shift * left[PER_S2]
    rise = right[VALUE] + s2_shift * right[PER_S2] - first
    early = (left[VALUE + 1] + s2_shift * left[PER_S2 + 1]) * width - rise
    late = (right[VALUE + 1] + s2_shift * right[PER_S2 + 1]) * width - rise
    return float(first + t * (rise + (1 - t) * (early - t * (early + late))))
