"""A note that a hammer, a pick or a mallet starts: one blow fills the line, and the filter alone
then decides how each partial dies."""

import math
from typing import TYPE_CHECKING

from rbfsynth.engine.compiler.addresses import floats_of, samples_of
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, Lanes, counting_from, floor, load, splat, store
from rbfsynth.engine.core import notices
from rbfsynth.engine.core.dsp.additive import amplitudes_of
from rbfsynth.engine.core.dsp.curve import Curve, between_knots, slope_at_zero
from rbfsynth.engine.core.dsp.noise import NOISE_LENGTH, random_normal, scrambled
from rbfsynth.engine.core.instrument.instrument import patch_of
from rbfsynth.engine.core.instrument.parameters import ATTACK, DECAY, NOISE, RELEASE
from rbfsynth.engine.core.instrument.strikes import BANDS, course_of
from rbfsynth.engine.core.instrument.zones import gain_of
from rbfsynth.engine.core.voice.exciters import pluck
from rbfsynth.engine.core.voice.loop import Loop, begin_stretch
from rbfsynth.engine.core.voice.pitch import hertz_of, key_near
from rbfsynth.engine.core.voice.resampler import reset_resampler
from rbfsynth.engine.core.voice.thump import aim_thump, start_thump
from rbfsynth.engine.core.voice.tone import treble_for
from rbfsynth.preset.limits import STATED_NOISE

if TYPE_CHECKING:
    from rbfsynth.engine.core.instrument.instrument import Instrument
    from rbfsynth.engine.core.voice.voice import Voice

_SOFTEST, _PER_FORCE = 0.04, 0.08  # the line's RMS, whose peaks stay within the map's points
_VARIES = 0.7  # dB, of each partial and octave from blow to blow
_INAUDIBLE = 10 ** (-66 / 20)  # of a firm note's first level
_FAINTEST = -64.0  # dB under the strongest; a weaker partial is not worth setting going
_ALIAS_FREE = 0.45  # cycles per frame
_LATE = 0.0039  # seconds; a key's other strings wait a little, to spread a large chord's work
_SLACK = 4.0  # of the loudness, over that of the first trip

first_guess, hardest_shift, respond = pluck.first_guess, pluck.hardest_shift, pluck.respond


class State(Record):
    key: int
    swing: float  # the line's size, over the stated levels
    attack: float
    waits_until: float  # the age at which it is struck; infinite after that
    waiting_taps: int
    damped: float  # dB that the damper and `decay` have taken
    ceiling: float
    restraint: float  # holds back a map that is steeper away from the origin


@inlined
def trips(slope: float) -> int:
    return 1 if slope > -1e-6 else 2


@inlined
def fault(fitted: Curve, gain: float) -> int:
    return notices.NONE


@inlined
def start(state: State, voice: "Voice", instrument: "Instrument") -> float:
    note, loop = voice.note, voice.loop
    state.key, state.swing = key_near(note.pitch), _SOFTEST + _PER_FORCE * note.force
    state.attack = (
        note.values[ATTACK] * course_of(patch_of(instrument).strikes, state.key).attack_scale
    )
    state.restraint, state.damped, state.waiting_taps, loop.tap_count = 1.0, 0.0, loop.tap_count, 0
    state.waits_until = _LATE * (1 + note.number % 2) * (note.player > 0)
    loop.throttle, loop.bias, loop.spare, loop.loudness = 1.0, 0.0, 0.0, 0.0
    return state.attack


@inlined
def _strike(state: State, voice: "Voice", instrument: "Instrument") -> None:
    note, loop, strikes = voice.note, voice.loop, patch_of(instrument).strikes
    course, numbers = course_of(strikes, state.key), samples_of(strikes.numbers)
    layer, share = between_knots(floats_of(strikes.velocities), 100 * note.force)
    row, seed = BANDS + course.partials, note.number * 7919
    soft, cycles_at = course.first + (layer + 1) * row, (strikes.velocities.count + 1) * row
    levels, varies = voice.resampler.limited, _VARIES * note.values[NOISE] / STATED_NOISE
    strongest = -math.inf
    for at in range(row):
        levels[at] = numbers[soft + at] + share * (numbers[soft + row + at] - numbers[soft + at])
        strongest = max(strongest, levels[at])
    if note.player == 0:
        start_thump(voice.thump, levels, numbers[course.first :], seed, varies, instrument.rate)

    clock, power = loop.trips * loop.trip * hertz_of(note.pitch + note.shift), 0.0
    # Another string starts a quarter turn away, so that the powers add, and then catches up.
    lead = math.copysign(0.25, course.detune[0] - note.detune) * (note.player > 0)
    lead += voice.span.age * hertz_of(voice.pitch.key.value)
    quieter = 20 * math.log10(course.aftersound[note.player]) if note.player else 0.0
    faintest = strongest + _FAINTEST - quieter
    for at in range(0, loop.history + LANES, LANES):
        store(loop.line, at, splat(0))
    for at in range(BANDS, row):
        cycles = numbers[course.first + cycles_at + at - BANDS]
        if cycles * clock < _ALIAS_FREE * instrument.rate and levels[at] > faintest:
            amplitude = state.swing * gain_of(levels[at] + varies * random_normal(seed, at))
            # The first rises from rest. Were the rest in step between strings, they would flange.
            turn = lead if at == BANDS else scrambled(seed + note.player, at) / NOISE_LENGTH
            _add_partial(loop, amplitude, cycles, turn, numbers[course.first + at] / clock)
            power += amplitude**2 / 2
    loop.head, loop.full_level, loop.loudness = loop.history, math.sqrt(power), math.sqrt(power)
    state.ceiling, state.waits_until = _SLACK * loop.loudness, math.inf
    loop.tap_count = state.waiting_taps
    begin_stretch(loop, False)
    reset_resampler(voice.resampler)


@compiled
def follow(state: State, voice: "Voice", instrument: "Instrument", seconds: float) -> float:
    if voice.span.age >= state.waits_until:
        _strike(state, voice, instrument)
    elif state.waits_until < math.inf:
        return 0.0
    note, loop, age = voice.note, voice.loop, voice.span.age + seconds
    course, hertz = (
        course_of(patch_of(instrument).strikes, state.key),
        hertz_of(voice.pitch.key.value),
    )
    # A steeper map would grow, and one that inverts would move every partial.
    slope = slope_at_zero(loop.map)
    loop.throttle = math.copysign(state.restraint / max(abs(slope), 1.0), slope)
    hastened = max(60 / pluck.decay_time(note.values[DECAY], hertz) - course.least_loss, 0.0)
    state.damped += seconds * (hastened + 60 * note.damper / note.values[RELEASE])
    strings = course.aftersound[note.player]
    if note.player == 0 and course.prompt:
        strings = math.sqrt(strings**2 + (course.prompt * gain_of(-course.prompt_loss * age)) ** 2)
    gate = strings * gain_of(-state.damped) / state.swing
    if gate * loop.loudness * min(note.force + 0.3, 1.0) < _INAUDIBLE:
        loop.tap_count = 0
    if voice.thump.sounds:  # it swells through the attack, and only then dies
        swell = min(age / state.attack, 1.0) * state.swing / strings
        treble, pitch = treble_for(voice.morph.brightness), hertz / instrument.rate
        dying = max(age - state.attack, 0.0)
        aim_thump(voice.thump, dying, swell, treble, pitch, voice.span.frames)
    heard = loop.tap_count or (voice.thump.sounds and gate * state.swing > _INAUDIBLE * strings)
    return float(gate) if heard else -1.0


@inlined
def steer(state: State, loop: Loop) -> None:
    if loop.loudness > state.ceiling:
        state.restraint *= 0.97
    state.ceiling = min(state.ceiling, _SLACK * loop.loudness)
    begin_stretch(loop, False)


@inlined
def _add_partial(loop: Loop, amplitude: float, cycles: float, turn: float, loss: float) -> None:
    """As if it had been ringing all along. `loss` is in dB for each cell."""
    loss = min(loss, 40 / loop.history)
    size = amplitudes_of((loop.history - counting_from(0)) * loss) * amplitude
    first, step = turn - loop.history * cycles, 2 * LANES * cycles
    turns, left = counting_from(0) * cycles + (first - int(first)), gain_of(-LANES * loss)
    # Two phasors, a vector apart, so that neither waits for the other.
    x, y, later = size * _sine(turns + 0.25), size * _sine(turns), turns + LANES * cycles
    u, v = size * left * _sine(later + 0.25), size * left * _sine(later)
    cosine, sine = _sine(splat(step + 0.25)) * left**2, _sine(splat(step)) * left**2
    for at in range(0, loop.history, 2 * LANES):
        store(loop.line, at, load(loop.line, at) + y)
        store(loop.line, at + LANES, load(loop.line, at + LANES) + v)
        x, y = x * cosine - y * sine, x * sine + y * cosine
        u, v = u * cosine - v * sine, u * sine + v * cosine


@inlined
def _sine(turns: Lanes) -> Lanes:
    """To within 2e-5."""
    x = turns - floor(turns + 0.5)
    square = x * x
    return (
        x
        * (0.25 - square)
        * (25.132286 + square * (-64.79915 + square * (66.31929 + square * -32.87944)))
    )
