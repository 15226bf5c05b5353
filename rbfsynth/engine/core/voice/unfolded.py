"""The unfolded output map, whose two inputs are the angle and the amplitude of the loop's wave.

Along the angle it is a periodic RBF network of cubic B-spline units, which holds any waveform. The
harmonics fix every unit, so the weights are solved directly, by an FFT. The amplitude, which S1
sets, chooses between the zones of soft and loud playing. A voice keeps two sets of weights, and
fades from one to the next.
"""

import math
from typing import Annotated

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.addresses import floats_of
from rbfsynth.engine.compiler.marks import compiled, inlined, table
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import (
    LANES,
    clamp,
    counting_from,
    load,
    splat,
    store,
    total,
)
from rbfsynth.engine.core.dsp.additive import (
    GUARD,
    LARGEST_TABLE,
    SMALLEST_TABLE,
    amplitudes_of,
    synthesize,
)
from rbfsynth.engine.core.dsp.curve import between_knots
from rbfsynth.engine.core.dsp.noise import NOISE_LENGTH, scrambled, white_noise
from rbfsynth.engine.core.dsp.ramp import Ramp, hold
from rbfsynth.engine.core.instrument.zones import (
    BREATH,
    ONSET,
    Zones,
    beyond,
    blend,
    keys_above,
    level_at,
    place_of,
    steady_levels,
)
from rbfsynth.engine.core.voice.loop import RMS, Loop
from rbfsynth.engine.core.voice.pitch import hertz_of
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.engine.core.voice.tone import SHELF_CORNER, SHELF_DECIBELS
from rbfsynth.engine.core.voice.wander import COLOUR, COLOUR_TURNS, PHASES, Wander

MOST_HARMONICS = 512
PERIOD = 32  # cells; the loop's wave is nearly a sine
# The loop need not go round as often as the note does: in Hz, while its level moves and once it
# has settled. The map then goes round more than once for each of its periods.
BRISK, _IDLE, _SETTLED = 165.0, 25.0, 0.02  # the last is a share of the level, in a second
_SETTLING = 12  # periods
_RIPPLE = 3e-4  # of the level
_HIGHEST, _HIGHEST_SHARE = 20_000.0, 0.45  # Hz, and of the sample rate
_TAPER = 0.15  # of the highest frequency, over which harmonics fade in as the pitch falls
_IMAGE_ROOM = 14.0  # units to a harmonic's cycle, which puts its image 90 dB down
_FAINT = 1e-10  # of the power; a last vector of harmonics with less is left out
_MOST_TILTED = 5.0  # octaves
_QUICK_FADE, _ONSET_FADE, _PLAYED_FADE, _CALM_FADE = 0.012, 0.03, 0.08, 0.2  # seconds
_GESTURE = 5.0  # semitones, or the like change of dynamic or brightness, that need the quick fade
_ONSET_OVER = 0.02
_LEAP = 3.0  # semitones; past this a table would alias before its fade ends


class Colour(Record):
    """All that a spectrum depends on."""

    patch_at: int
    key: float
    dynamic: float  # a velocity
    brightness: float
    onset: float  # from 1 down to 0
    age: float
    wander: float  # dB


class Unfolded(Record):
    cells_run: int  # by the loop, less whole periods
    cells_owed: float
    pace: float  # the loop's fastest, in Hz
    last: float  # the loop's amplitude, as measured
    amplitude: float  # and as heard
    steady_for: float  # periods
    phasor_x: float  # of the loop's wave against its clock, at unit length
    phasor_y: float
    angle: float  # in periods, at the start of the span
    turn: float  # what the phasor's turning adds to it each frame
    loudness: Ramp  # the loop's amplitude, over the usual one
    fade: Ramp  # from the first wave to the second
    fade_time: float
    bits: int  # it has 2**bits units
    count: int  # of harmonics
    wanted: Colour
    made: Colour
    amplitudes: Annotated[Samples, 2, MOST_HARMONICS]
    weights: Annotated[
        Samples, 2, LARGEST_TABLE + GUARD
    ]  # the second wave, and the first less that


@table
def _by_harmonic() -> Samples:
    """The share of the brightness shelf, the octaves that are tilted, and the share of wander."""
    numbers = np.arange(1, MOST_HARMONICS + 1)
    octaves = _MOST_TILTED * np.tanh(np.log2(numbers) / _MOST_TILTED)
    shelf = numbers**2 / (numbers**2 + SHELF_CORNER**2)
    return np.array([shelf, octaves, np.minimum(0.4 + 0.2 * numbers, 1.2)], np.float32)


@inlined
def start_unfolded(unfolded: Unfolded, phase: float) -> None:
    unfolded.cells_run, unfolded.cells_owed, unfolded.pace = 0, 0.0, BRISK
    unfolded.phasor_x, unfolded.phasor_y, unfolded.angle, unfolded.turn = 0.0, 0.0, phase, 0.0
    unfolded.count, unfolded.last, unfolded.amplitude, unfolded.steady_for = 0, 0.0, 0.0, 0.0
    hold(unfolded.fade, 1.0)
    hold(unfolded.loudness, 0.0)


@table
def _turns() -> Samples:
    angles = 2 * np.pi * np.arange(2 * PERIOD) / PERIOD
    return np.array([np.cos(angles), np.sin(angles)], np.float32)


@inlined
def read_phasor(unfolded: Unfolded, loop: Loop, frames: int) -> float:
    """Follow the angle of the fundamental in the loop's last period, and return its amplitude."""
    real, imaginary = splat(0), splat(0)
    for at in range(0, PERIOD, LANES):
        cells = load(loop.line, loop.head - PERIOD + at)
        real += load(_turns()[0], unfolded.cells_run + at) * cells
        imaginary -= load(_turns()[1], unfolded.cells_run + at) * cells
    x, y = 1.0 * total(real), 1.0 * total(imaginary)
    length = math.sqrt(x * x + y * y) + 1e-30
    x, y = x / length, y / length
    # It turns so little in a span that the sine will do for the angle.
    unfolded.turn = (y * unfolded.phasor_x - x * unfolded.phasor_y) / (2 * math.pi * frames)
    unfolded.phasor_x, unfolded.phasor_y = x, y
    return 2 * length / PERIOD


@inlined
def settle(
    unfolded: Unfolded, amplitude: float, hiss: float, hertz: float, seconds: float
) -> float:
    """Set the loop's pace from its amplitude after a span, and return the one to be heard.

    A settled wave still creeps across the loop's coarse cells, which must not reach the note.
    """
    moved, unfolded.last = abs(amplitude - unfolded.last) / (amplitude + 1e-9), amplitude
    ripple = _RIPPLE + hiss
    is_steady = moved < _SETTLED * seconds + ripple
    unfolded.steady_for = unfolded.steady_for + seconds * min(hertz, BRISK) if is_steady else 0.0
    unfolded.pace = _IDLE if unfolded.steady_for > _SETTLING else BRISK
    if is_steady:
        unfolded.turn = 0.0
    if (
        unfolded.pace == BRISK
        or abs(amplitude - unfolded.amplitude) > (3 * _RIPPLE + ripple) * amplitude
    ):
        unfolded.amplitude = amplitude
    return unfolded.amplitude


@inlined
def dynamic_of(zones: Zones, amplitude: float) -> float:
    amplitudes, dynamics = floats_of(zones.amplitudes), floats_of(zones.dynamics)
    at, share = between_knots(amplitudes, min(max(amplitude, amplitudes[0]), amplitudes[-1]))
    return float(dynamics[at] + share * (dynamics[at + 1] - dynamics[at]))


@compiled
def follow_colour(
    unfolded: Unfolded, zones: Zones, wander: Wander, scratch: Scratch, rate: float, frames: int
) -> None:
    """Aim the fade for this span, with new weights if `wanted` has moved away from `made`."""
    wanted, made, fade = unfolded.wanted, unfolded.made, unfolded.fade
    first, interval = unfolded.count == 0, abs(wanted.key - made.key)
    played = interval + abs(wanted.dynamic - made.dynamic) / 4
    played += 40 * abs(wanted.brightness - made.brightness)
    played += 2 * _GESTURE * (wanted.patch_at != made.patch_at)
    left = (1 - fade.value) * unfolded.fade_time
    urgent = interval > _LEAP or (played > _GESTURE and left > _ONSET_FADE)
    urgent = urgent or (played > 1 and left > _PLAYED_FADE)
    drifts = played > 0.05 or made.onset > 0 or wanted.wander > 0 or made.wander > 0
    if first or urgent or (drifts and fade.value > 0.999):
        unfolded.fade_time = _CALM_FADE
        if played > _GESTURE or interval > _LEAP or wanted.onset > 0.5:
            unfolded.fade_time = _QUICK_FADE
        elif wanted.onset > 0.15:
            unfolded.fade_time = _ONSET_FADE
        elif played > 1 or wanted.onset > _ONSET_OVER:
            unfolded.fade_time = _PLAYED_FADE
        made.key, made.dynamic, made.brightness = wanted.key, wanted.dynamic, wanted.brightness
        made.patch_at = wanted.patch_at
        made.onset = wanted.onset if wanted.onset > _ONSET_OVER else 0.0
        made.age, made.wander = wanted.age + unfolded.fade_time, wanted.wander
        _solve(unfolded, zones, wander.seed, scratch, rate)
        fade.value = 1.0 if first else 0.0
    fade.step = min(1 / (unfolded.fade_time * rate), (1 - fade.value) / frames)


@inlined
def _solve(unfolded: Unfolded, zones: Zones, seed: int, scratch: Scratch, rate: float) -> None:
    """The first wave becomes the one that sounds now, and the second the one that is wanted."""
    old, new, before = unfolded.amplitudes[0], unfolded.amplitudes[1], unfolded.count
    for at in range(0, before, LANES):
        store(old, at, load(old, at) + (load(new, at) - load(old, at)) * unfolded.fade.value)
    count = spectrum(new, zones, unfolded.made, seed, scratch.row, rate)
    for at in range(min(before, count), max(before, count), LANES):
        store(old if before < count else new, at, splat(0))
    count, power, eighths = max(before, count), splat(0), splat(0)
    while count > LANES and total(_power(old, new, count - LANES)) < _FAINT:
        count -= LANES
    for at in range(0, count, LANES):
        squares = counting_from(at + 1) * counting_from(at + 1)
        power += _power(old, new, at)
        eighths += _power(old, new, at) * (squares * squares) * (squares * squares)
    needed = (
        max(_IMAGE_ROOM * (total(eighths) / (total(power) + 1e-20)) ** 0.125, count + 1.0) + count
    )
    size, unfolded.bits, unfolded.count = 1, 0, count
    while size < min(max(needed, SMALLEST_TABLE), LARGEST_TABLE):
        size, unfolded.bits = 2 * size, unfolded.bits + 1
    for at in range(0, count, LANES):
        # A unit is a low-pass, by sinc to the fourth, so the weights have that much more.
        x = counting_from(at + 1) * (math.pi / size)
        x *= x
        lift = 1 + x * (2 / 3 + x * (11 / 45 + x * (62 / 945 + x * 0.018)))
        store(scratch.amplitudes[0], at, load(new, at) * lift)
        store(scratch.amplitudes[1], at, (load(old, at) - load(new, at)) * lift)
    synthesize(unfolded.weights, size, scratch.amplitudes, count, scrambled(seed + PHASES, 0))


@inlined
def _power(old: Samples, new: Samples, at: int) -> Samples:
    return load(old, at) * load(old, at) + load(new, at) * load(new, at)


@compiled
def spectrum(
    out: Samples, zones: Zones, colour: Colour, seed: int, row: Samples, rate: float
) -> int:
    """Write the harmonics' amplitudes, and return how many, in whole vectors."""
    blend(zones, colour.key, colour.dynamic, row, BREATH)
    highest = min(_HIGHEST, _HIGHEST_SHARE * rate) / hertz_of(colour.key)
    highest = min(max(highest, 1.2), MOST_HARMONICS)
    count, fundamental = LANES * math.ceil(int(highest) / LANES), place_of(zones, colour.key)
    tilt = zones.brightening * beyond(zones.velocities, colour.dynamic)
    shelf, shares = SHELF_DECIBELS * (colour.brightness - 0.5), _by_harmonic()
    knot, noise = int(colour.age * COLOUR_TURNS), white_noise()
    turned = math.pi / 2 * (colour.age * COLOUR_TURNS - knot)
    last = scrambled(seed + COLOUR, knot) % (NOISE_LENGTH - MOST_HARMONICS)
    following = scrambled(seed + COLOUR, knot + 1) % (NOISE_LENGTH - MOST_HARMONICS)
    going, coming, power = math.cos(turned), math.sin(turned), splat(0)
    for at in range(0, count, LANES):
        levels = steady_levels(row, fundamental, at)
        levels += load(shares[0], at) * shelf + load(shares[1], at) * tilt
        if colour.onset:
            levels += level_at(row, ONSET, load(keys_above(), at) + fundamental) * colour.onset
        taper = clamp((highest - counting_from(at + 1)) * (1 / (_TAPER * highest)), 0, 1)
        steady = amplitudes_of(clamp(levels, -200, 60)) * taper
        power += steady * steady
        chance = clamp(load(noise, last + at) * going + load(noise, following + at) * coming, -2, 2)
        store(out, at, steady * amplitudes_of(chance * load(shares[2], at) * colour.wander))
    scale = RMS * math.sqrt(2 / (total(power) + 1e-30))
    for at in range(0, count, LANES):
        store(out, at, load(out, at) * scale)
    return count
