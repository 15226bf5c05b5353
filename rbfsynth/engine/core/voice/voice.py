"""One sounding note: its parts, and how it starts, changes and ends."""

import math

from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core.dsp.noise import NOISE_LENGTH, scrambled
from rbfsynth.engine.core.dsp.ramp import advance, hold
from rbfsynth.engine.core.instrument.instrument import Instrument, patch_of
from rbfsynth.engine.core.instrument.levels import level_key
from rbfsynth.engine.core.instrument.zones import ATTACK_OCTAVES, ONSET_TREBLE
from rbfsynth.engine.core.voice import exciters, filters
from rbfsynth.engine.core.voice.breath import Breath, advance_breath, start_breath
from rbfsynth.engine.core.voice.centring import Centring, reset_centring
from rbfsynth.engine.core.voice.envelope import Envelope, advance_envelope, start_envelope
from rbfsynth.engine.core.voice.exciters import ExciterState
from rbfsynth.engine.core.voice.exciters.orbit import factor_for
from rbfsynth.engine.core.voice.loop import Loop
from rbfsynth.engine.core.voice.morph import (
    BEYOND,
    Morph,
    filter_brightness,
    follow_note,
    read_zones,
    shape_filter,
    sweep_of,
)
from rbfsynth.engine.core.voice.note import Note
from rbfsynth.engine.core.voice.period import Period, expect_period
from rbfsynth.engine.core.voice.pitch import Pitch, advance_pitch, hertz_of, key_near, start_pitch
from rbfsynth.engine.core.voice.resampler import (
    MAX_SPEED,
    Resampler,
    advance_resampler,
    reset_resampler,
)
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.engine.core.voice.shaper import Shaper, mean_output, size_shaper
from rbfsynth.engine.core.voice.thump import Thump, advance_thump
from rbfsynth.engine.core.voice.tone import Tone, reset_tone
from rbfsynth.engine.core.voice.unfolded import BRISK, Unfolded, start_unfolded
from rbfsynth.engine.core.voice.wander import ONSET, VIBRATO, Wander, start_wander, variation

# A voice only ever goes forward through these states, though a slur takes it back to the first.
HELD = 0  # by its key
SUSTAINED = 1  # by a pedal
RELEASED = 2
STOLEN = 3  # it fades out, and no longer counts towards the polyphony
FINISHED = 4

SMOOTHING = 0.004  # seconds
_SETTLING = 12 * SMOOTHING
_PERIOD_MEMORY = 0.04  # seconds
_VIBRATO_VARIES, _ATTACK_VARIES = 0.04, 0.07  # from note to note, where the preset wanders


class Span(Record):
    """The frames that the voice has planned."""

    frames: int
    played: int
    age: float  # of the note in seconds, at the span's start
    busy_until: float  # the age at which the last sudden change of the loop has settled
    change: float  # what the player has moved since the span began; 1 is too much to wait with
    follows_change: bool
    read_at: float  # the key for which the zones were last read, or NaN if more has changed


class Voice(Record):
    state: int
    channel: int
    slot: int  # of its instrument
    part: int
    random: int
    top_pace: float  # the most periods that its loop runs in a second
    span: Span
    note: Note
    pitch: Pitch
    envelope: Envelope
    morph: Morph
    exciter: ExciterState
    period: Period
    shaper: Shaper
    centring: Centring
    tone: Tone
    wander: Wander
    resampler: Resampler
    unfolded: Unfolded
    breath: Breath
    thump: Thump
    loop: Loop


@inlined
def speed_for(voice: Voice, hertz: float, rate: float) -> float:
    return min(voice.period.cells * voice.shaper.factor * hertz / rate, MAX_SPEED)


@compiled
def start_voice(voice: Voice, instrument: Instrument, scratch: Scratch) -> None:
    """Call with its note expressed, and its glide and phase set."""
    patch, note, loop, morph = patch_of(instrument), voice.note, voice.loop, voice.morph
    voice.state, span, rate = HELD, voice.span, instrument.rate
    span.frames, span.played, span.age, span.busy_until = 0, 0, 0.0, 0.0
    span.change, span.follows_change, span.read_at = 0.0, False, math.nan
    key, hertz = key_near(note.pitch), hertz_of(note.pitch + note.shift)
    start_pitch(voice.pitch, note)

    loop.trips, loop.map.side, morph.edition = instrument.trips, 0, 0
    loop.gain, loop.resonant = instrument.keys.gain[key], instrument.keys.resonant[key] != 0
    read_zones(instrument, voice.pitch.key.value, 100 * note.force, scratch.row)
    follow_note(morph, loop, note, instrument, scratch.row, 1.0)
    morph.attack_scale = 2.0 ** scratch.row[ATTACK_OCTAVES]
    morph.onset_treble = scratch.row[ONSET_TREBLE]
    start_wander(voice.wander, note, voice.random)
    if patch.wander.present:
        voice.pitch.vibrato_phase = scrambled(voice.random + VIBRATO, 1) / NOISE_LENGTH
        voice.pitch.vibrato_pace = variation(voice.wander, VIBRATO, _VIBRATO_VARIES)
        morph.attack_scale *= variation(voice.wander, ONSET, _ATTACK_VARIES)
    brightest = (
        filter_brightness(instrument, morph.brightness, max(note.drive, 1.0)) + morph.opening
    )
    # An unfolded map needs no more cells than the very highest note has.
    voice.top_pace, sized_for = (BRISK, 1e5) if patch.zones.unfolded else (math.inf, hertz)
    filters.size(patch.filter, patch.filter_design, loop, instrument, key, sized_for, brightest)
    shape_filter(morph, loop, instrument, hertz_of(voice.pitch.key.value), 0.0, 0.0)
    period = loop.trips * loop.trip
    expect_period(voice.period, period, max(2.0, _PERIOD_MEMORY * hertz))
    voice.thump.sounds = False
    fade_in = exciters.start(patch.exciter, voice.exciter, voice, instrument)

    voice.shaper.factor, offset = 1, 0.0
    if instrument.output.side:
        level_key(instrument, scratch, key)
        sweep = sweep_of(morph, instrument)
        cells = math.inf if sweep == BEYOND else instrument.levels.cells[key, sweep]
        size_shaper(voice.shaper, period, hertz, cells, rate)
        offset = mean_output(instrument.output, 1.41 * loop.loudness)
    if patch.orbit.length:
        voice.shaper.factor = factor_for(patch.orbit, hertz, rate)
    reset_centring(voice.centring, int(period) * voice.shaper.factor, offset)
    reset_tone(voice.tone, morph.brightness if patch.shelved else 0.5)
    reset_resampler(voice.resampler)
    start_unfolded(voice.unfolded, voice.pitch.phase)
    start_breath(voice.breath)
    hold(voice.resampler.speed, speed_for(voice, hertz_of(voice.pitch.key.value), rate))
    start_envelope(voice.envelope, note, fade_in)


@inlined
def take_change(voice: Voice, of_loop: float, of_rest: float, steps: bool, rate: float) -> None:
    """A change acts from the next frame, unless it is one small step of a moving controller.

    1 is a sudden change. `steps`: the loop's own wave is heard, so its map must move in small ones.
    """
    span = voice.span
    span.change += of_loop + of_rest
    if of_loop:
        span.read_at = math.nan
    if steps and of_loop >= 1:
        span.busy_until = span.age + span.played / rate + _SETTLING
    if span.change >= 1 or (span.change and not span.follows_change):
        close_span(voice, rate)


@compiled
def fade_out(voice: Voice, seconds: float, earliest: float, rate: float) -> None:
    """The fade waits until the note is `earliest` seconds old."""
    close_span(voice, rate)
    voice.state, envelope = max(voice.state, RELEASED), voice.envelope
    envelope.release_time = min(envelope.release_time, seconds)
    envelope.release_from = max(earliest, voice.span.age)


@compiled
def close_span(voice: Voice, rate: float) -> None:
    span = voice.span
    frames, seconds = span.played, span.played / rate
    cells = advance_resampler(voice.resampler, frames)
    periods = cells / (voice.period.cells * voice.shaper.factor)
    voice.pitch.phase += periods
    angle = voice.unfolded.angle + periods + voice.unfolded.turn * frames
    voice.unfolded.angle = angle - math.floor(angle)
    advance(voice.unfolded.fade, frames)
    advance(voice.unfolded.loudness, frames)
    advance_breath(voice.breath, frames)
    advance_thump(voice.thump, frames)
    advance_pitch(voice.pitch, voice.note, frames, seconds)
    advance_envelope(voice.envelope, frames, span.age, seconds)
    span.age += seconds
    span.frames = span.played = 0
