"""One sounding note: its state, and how it starts, changes and ends."""

import math

from rbfsynth.engine.realtime.attack import Attack, begin_attack, strike
from rbfsynth.engine.realtime.blocks import Ramp, advance, hold
from rbfsynth.engine.realtime.centring import Centring, reset_centring
from rbfsynth.engine.realtime.curve import slope_at_zero
from rbfsynth.engine.realtime.expression import Expression, key_near
from rbfsynth.engine.realtime.jit import compiled, inlined
from rbfsynth.engine.realtime.loop import Loop
from rbfsynth.engine.realtime.loop_filter import (
    relative_width,
    shape_musical,
    size_musical,
    size_typed,
)
from rbfsynth.engine.realtime.patch import ATTACK, BRIGHTNESS, DECAY, S1, S2, VIBRATO_RATE, Patch
from rbfsynth.engine.realtime.period import Period, expect_period
from rbfsynth.engine.realtime.reader import MAX_SPEED, Reader, advance_reader, reset_reader
from rbfsynth.engine.realtime.records import Record
from rbfsynth.engine.realtime.shaper import Shaper, mean_output, size_shaper
from rbfsynth.engine.realtime.simd import LANES
from rbfsynth.engine.realtime.simd_memory import load, store
from rbfsynth.engine.realtime.tone import Tone, reset_tone

SMOOTHING = 0.004  # seconds
_SETTLING = 12 * SMOOTHING
_SHORTEST_FADE = 0.002
_PERIOD_MEMORY = 0.04  # seconds


class Voice(Record):
    channel: int
    patch: int
    key: int
    random: int
    caught: bool  # by the sostenuto pedal
    released: bool
    stolen: bool
    finished: bool
    typed: bool
    resonant: bool
    shaped: bool  # by an output map
    span: int
    played: int  # frames of the span
    age: float  # seconds, at the start of the span
    phase: float  # in periods, likewise
    busy_until: float  # the age at which the last change has settled
    fade_in: float  # seconds
    release_from: float  # an age
    release_left: float  # from 1 down to 0
    release_time: float
    glide: float  # semitones still to go
    glide_rate: float  # semitones per second
    morphing: bool  # the map is on its way to the slopes below
    s1_shift: float
    s2_shift: float
    width: float  # of the filter, in periods
    brightness: float
    drive: float
    level: float
    gate: float  # falls from 1 to 0 while S1 is short of the threshold
    depth: float  # of the vibrato, in semitones
    swing: float  # its phase, in cycles
    pitch: Ramp  # a key, with a fraction
    envelope: Ramp
    left: Ramp
    right: Ramp
    note: Expression
    attack: Attack
    period: Period
    shaper: Shaper
    centring: Centring
    tone: Tone
    reader: Reader
    loop: Loop


@inlined
def hertz_of(pitch: float) -> float:
    return 440.0 * math.exp((pitch - 69) * (math.log(2) / 12))


@inlined
def speed_for(voice: Voice, hertz: float, rate: float) -> float:
    return min(voice.period.cells * voice.shaper.factor * hertz / rate, MAX_SPEED)


@compiled
def start_voice(voice: Voice, patch: Patch, rate: float) -> None:
    """Call with the channel, patch, key, glide, phase, random seed and expression already set."""
    note, loop = voice.note, voice.loop
    voice.caught = voice.released = voice.stolen = voice.finished = False
    voice.span, voice.played, voice.age, voice.release_left = 0, 0, 0.0, 1.0
    voice.typed, voice.shaped = patch.typed.tap_count > 0, patch.output.side > 0
    voice.brightness, voice.depth, voice.busy_until = note.values[BRIGHTNESS], 0.0, 0.0
    key, hertz = key_near(note.pitch), hertz_of(note.pitch + note.shift)
    voice.resonant = voice.typed and patch.typed.resonant[key] != 0
    loop.trips, loop.map.side, voice.morphing = patch.trips, 0, True
    if voice.typed:
        size_typed(loop, patch.typed, key)
        voice.width = _equivalent_width(loop.gain)
    else:
        size_musical(loop, _width(voice, patch, hertz, max(note.drive, 1.0)), hertz)
        voice.width = math.inf
    hold(voice.pitch, note.pitch + note.shift + voice.glide)
    follow_patch(voice, patch, 1.0)
    period, voice.shaper.factor = loop.trips * loop.trip, 1
    if voice.shaped:
        size_shaper(voice.shaper, period, hertz, patch.output_cells[overdrive(voice, patch), key])
    expect_period(voice.period, period, max(2.0, _PERIOD_MEMORY * hertz))
    reset_tone(voice.tone, voice.brightness if voice.typed or voice.shaped else 0.5)
    reset_reader(voice.reader)
    hold(voice.reader.speed, speed_for(voice, hertz_of(voice.pitch.value), rate))
    hold(voice.left, note.left)
    hold(voice.right, note.right)
    hold(voice.envelope, 0.0)
    voice.swing, voice.gate = 0.0, 1.0 if patch.decays or faint_gain(voice) > 1 else 0.0
    voice.fade_in = max(_SHORTEST_FADE, excite(voice, patch))
    offset = mean_output(patch.output, 1.41 * voice.attack.loudness) if voice.shaped else 0.0
    reset_centring(voice.centring, int(period) * voice.shaper.factor, offset)


@inlined
def faint_gain(voice: Voice) -> float:
    """Of one trip, for a faint wave. The threshold is where this is 1."""
    return -slope_at_zero(voice.loop.map) * voice.loop.gain


@inlined
def overdrive(voice: Voice, patch: Patch) -> int:
    """The row of the output's needs: a wave that sweeps further than written is brighter."""
    if patch.decays or voice.s2_shift != 0 or voice.s1_shift < patch.hardest_shift - 1e-6:
        return 2
    return int(voice.s1_shift < -1e-6)


@inlined
def _equivalent_width(gain: float) -> float:
    """Of the Gaussian that loses as much at the fundamental as a typed filter does."""
    return math.sqrt(2 * max(-math.log(gain), 1e-6)) / (2 * math.pi)


@inlined
def _width(voice: Voice, patch: Patch, hertz: float, drive: float) -> float:
    """An output map is designed for one shape of wave, so brightness then works a shelf instead.

    Without one, S1 alone changes the wave's edges too little, so the drive opens the filter too.
    """
    opening = 0.0 if patch.decays else 0.3 * math.log(drive)
    return relative_width(patch, hertz, 0.5 if voice.shaped else voice.brightness + opening)


@compiled
def excite(voice: Voice, patch: Patch) -> float:
    """Returns how long the output should take to fade in, which hides the seed's abrupt start."""
    note, loop, hertz = voice.note, voice.loop, hertz_of(voice.note.pitch + voice.note.shift)
    if patch.decays:
        strike(voice.attack, loop, note.force, ring_trips(voice, hertz))
        return float(note.values[ATTACK])
    # The attack is as written at the written slope, and quicker when the loop is driven harder.
    written = max(-slope_at_zero(patch.map) * loop.gain, 1.01)
    driven = max(faint_gain(voice), 1.01)
    seconds = note.values[ATTACK] * min(math.sqrt(math.log(written) / math.log(driven)), 2.0)
    # Only a saturated wave keeps a resonant filter's higher modes down, so that starts at once.
    # An output map's level does not follow its input's, so the fade has the last word there too.
    trips = 0.5 if voice.resonant else (1.2 if voice.shaped else 2.0) * seconds * hertz
    seed = begin_attack(voice.attack, loop, voice.width, trips, 2 * math.pi * voice.phase)
    return float(seconds / 0.9 if voice.resonant or voice.shaped else seconds * seed)


@inlined
def ring_trips(voice: Voice, hertz: float) -> float:
    """In which a decaying note falls by 60 dB. The time halves with every two octaves up."""
    return float(voice.loop.trips * voice.note.values[DECAY] * math.sqrt(261.63 * hertz))


@compiled
def follow_patch(voice: Voice, patch: Patch, share: float) -> None:
    """Move the voice's map and filter `share` of the way to where they should be."""
    note, loop, written = voice.note, voice.loop, patch.map
    s1_shift = (note.values[S1] - patch.values[S1]) * patch.dc_gain
    s2_shift = (note.values[S2] - patch.values[S2]) * patch.dc_gain
    if not (patch.decays or voice.resonant):
        # The drive scales the margin past the threshold, so that it can never stop the loop.
        s1_shift += min(slope_at_zero(written) + s1_shift + 1 / loop.gain, 0.0) * (note.drive - 1)
    if voice.morphing or s1_shift != voice.s1_shift or s2_shift != voice.s2_shift:
        voice.s1_shift, voice.s2_shift, voice.morphing = s1_shift, s2_shift, share < 1
        mix = share if loop.map.side == written.side else 1.0
        loop.map.side, loop.map.density = written.side, written.density
        for at in range(0, 4 * (2 * written.side + 1), LANES):
            target = load(written.coefficients, at) + load(patch.per_s1, at) * s1_shift
            target += load(patch.per_s2, at) * s2_shift
            now = load(loop.map.coefficients, at)
            store(loop.map.coefficients, at, target * mix + now * (1 - mix))
    voice.brightness = voice.brightness * (1 - share) + note.values[BRIGHTNESS] * share
    voice.drive = voice.drive * (1 - share) + note.drive * share
    if not voice.typed:
        width = _width(voice, patch, hertz_of(voice.pitch.value), voice.drive)
        if abs(width - voice.width) > (1e-3 * width if share < 1 else 0.0):
            voice.width = width
            shape_musical(loop, width)


@inlined
def interrupt(voice: Voice, rate: float) -> None:
    """End the span here, so that whatever has just changed takes effect from the next frame."""
    close_span(voice, rate)
    stay_busy(voice)


@inlined
def stay_busy(voice: Voice) -> None:
    voice.busy_until = voice.age + _SETTLING


@compiled
def fade_out(voice: Voice, seconds: float, earliest: float, rate: float) -> None:
    """The fade waits until the note is `earliest` seconds old."""
    close_span(voice, rate)
    voice.release_time = min(voice.release_time, seconds) if voice.released else seconds
    voice.released, voice.release_from = True, max(earliest, voice.age)


@inlined
def release_left_after(voice: Voice, seconds: float) -> float:
    fading = min(max(voice.age + seconds - voice.release_from, 0.0), seconds)
    return voice.release_left - fading / voice.release_time if voice.released else 1.0


@compiled
def close_span(voice: Voice, rate: float) -> None:
    frames = voice.played
    cells = advance_reader(voice.reader, frames)
    voice.phase += cells / (voice.period.cells * voice.shaper.factor)
    advance(voice.pitch, frames)
    advance(voice.envelope, frames)
    advance(voice.left, frames)
    advance(voice.right, frames)
    voice.release_left = release_left_after(voice, frames / rate)
    voice.glide = glide_after(voice, frames / rate)
    voice.age += frames / rate
    voice.swing += voice.note.values[VIBRATO_RATE] * frames / rate
    voice.span = voice.played = 0


@inlined
def glide_after(voice: Voice, seconds: float) -> float:
    covered = voice.glide_rate * seconds
    return voice.glide - min(max(voice.glide, -covered), covered)
