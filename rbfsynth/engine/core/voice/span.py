"""A voice sounds a span of frames at a time: it aims its ramps and runs its loop far enough ahead.

Spans follow from events alone, so the samples do not depend on how the caller cuts its blocks.
"""

import math

from rbfsynth.engine.compiler.marks import apart, inlined
from rbfsynth.engine.core.dsp.ramp import aim
from rbfsynth.engine.core.instrument.instrument import Instrument, patch_of
from rbfsynth.engine.core.instrument.levels import level_key
from rbfsynth.engine.core.instrument.parameters import VIBRATO_RATE
from rbfsynth.engine.core.instrument.zones import gain_of
from rbfsynth.engine.core.voice import exciters
from rbfsynth.engine.core.voice.breath import aim_breath, make_breath
from rbfsynth.engine.core.voice.envelope import aim_gain, aim_sides
from rbfsynth.engine.core.voice.loop import RMS
from rbfsynth.engine.core.voice.morph import follow_note, read_zones, shape_filter
from rbfsynth.engine.core.voice.pitch import aim_pitch, hertz_of, vibrato_after
from rbfsynth.engine.core.voice.resampler import MAX_SPAN_CELLS
from rbfsynth.engine.core.voice.running import onset_after, run_resampled, run_unfolded, treble_of
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.engine.core.voice.voice import (
    FINISHED,
    SMOOTHING,
    Voice,
    close_span,
    speed_for,
    stay_busy,
)
from rbfsynth.engine.core.voice.wander import move_on
from rbfsynth.notes import KEYS

_CALM_SPAN, _BUSY_SPAN = 512 / 48000, 64 / 48000  # seconds
_VIBRATO_STEP = 1 / 24  # of its cycle, in one straight line
_MIDDLE_C = 60


@apart
def plan_span(voice: Voice, instrument: Instrument, scratch: Scratch) -> None:
    rate, span, note = instrument.rate, voice.span, voice.note
    close_span(voice, rate)
    if voice.pitch.glide:
        stay_busy(span)
    frames = span.frames = _frames_to_plan(voice, rate)
    seconds = frames / rate
    share = 1.0 if span.age + seconds >= span.busy_until else seconds / (seconds + SMOOTHING)
    busy = span.age < span.busy_until
    patch, wander, age = patch_of(instrument), voice.wander, span.age + seconds
    move_on(wander, patch.wander, note, age, seconds)
    if busy:
        read_zones(instrument, voice.pitch.key.value, 100 * note.force, scratch.row)
        follow_note(voice.morph, voice.loop, note, instrument, scratch.row, share)
    colour = 0.0 if patch.zones.unfolded else wander.colour
    if voice.morph.onset_treble:
        colour += onset_after(voice, age) * voice.morph.onset_treble
    if busy or colour:
        hertz = hertz_of(voice.pitch.key.value)
        shape_filter(voice.morph, voice.loop, instrument, hertz, colour, 1e-3 * (share < 1))
    gate = exciters.follow(patch.exciter, voice.exciter, voice, instrument, seconds)
    if gate < 0 or voice.envelope.release_left <= 0:
        voice.state = FINISHED
        return

    key = aim_pitch(voice.pitch, note, frames, seconds, share)
    if busy or span.age == 0:
        voice.envelope.level = _level(voice, instrument, scratch, key) * gain_of(voice.morph.gain)
    hertz = hertz_of(key + vibrato_after(voice.pitch, note, seconds, age, share) + wander.pitch)
    speed = voice.resampler.speed
    aim(speed, min(speed_for(voice, hertz, rate), 2 * speed.value), frames, 1.0)
    gate *= gain_of(wander.level) if wander.level else 1.0
    aim_sides(voice.envelope, note, frames, share)
    aim_gain(voice.envelope, gate if hertz < rate / 2 else 0.0, frames, span.age, seconds)

    if patch.zones.unfolded:
        loudness = run_unfolded(voice, instrument, scratch, key)
        aim(voice.unfolded.loudness, loudness, frames, 1.0)
    elif not voice.loop.tap_count or run_resampled(voice, instrument, scratch):
        loudness = voice.loop.loudness / RMS
    else:
        loudness = math.nan
    if math.isnan(loudness):
        voice.state = FINISHED
    elif patch.zones.has_breath:
        _plan_breath(voice, instrument, scratch, loudness)


@inlined
def _frames_to_plan(voice: Voice, rate: float) -> int:
    span, seconds = voice.span, _BUSY_SPAN
    if span.age >= span.busy_until:
        seconds = min(_CALM_SPAN, max(span.age, voice.envelope.fade_in) / 2)
    if voice.pitch.vibrato_depth:
        seconds = min(seconds, _VIBRATO_STEP / voice.note.values[VIBRATO_RATE])
    seconds = min(seconds, voice.envelope.release_time / 8)
    fastest = 2 * voice.resampler.speed.value
    return max(min(int(seconds * rate + 0.5), int(MAX_SPAN_CELLS / fastest)), 1)


@inlined
def _level(voice: Voice, instrument: Instrument, scratch: Scratch, pitch: float) -> float:
    """Makes up for what the body and the shelf add or take, as the note moves through them."""
    place, levels = min(max(pitch, 0.0), KEYS - 1.001), instrument.levels
    key, treble = int(place), treble_of(voice, instrument)
    for each in (key, key + 1, _MIDDLE_C):
        level_key(instrument, scratch, each)
    level = levels.level[key] + (place - key) * (levels.level[key + 1] - levels.level[key])
    return float(level / math.sqrt(1 + levels.treble_share[_MIDDLE_C] * (treble**2 - 1)))


@inlined
def _plan_breath(voice: Voice, instrument: Instrument, scratch: Scratch, steady: float) -> None:
    """`steady` is the tone's level, over that of a settled note."""
    breath, wander, span, zones = voice.breath, voice.wander, voice.span, patch_of(instrument).zones
    if wander.amount and not breath.made:
        velocity = 100 * voice.note.force
        make_breath(
            breath, zones, voice.pitch.key.value, velocity, wander.seed, scratch, instrument.rate
        )
    if breath.made:
        onset = onset_after(voice, span.age + span.frames / instrument.rate)
        level = RMS * wander.amount * steady * gain_of(voice.morph.breath - breath.stated)
        aim_breath(breath, level, RMS * wander.amount * onset, wander.seed, span.frames)
