"""A voice sounds a span of frames at a time: it aims its ramps and runs its loop far enough ahead.

Spans follow from events alone, so the samples do not depend on how the caller cuts its blocks.
"""

import math

from rbfsynth.engine.compiler.marks import apart, inlined
from rbfsynth.engine.core.dsp.ramp import aim
from rbfsynth.engine.core.instrument.instrument import Instrument, patch_of
from rbfsynth.engine.core.instrument.levels import level_key
from rbfsynth.engine.core.instrument.parameters import VIBRATO_RATE
from rbfsynth.engine.core.instrument.patch import Patch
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
    take_change,
)
from rbfsynth.engine.core.voice.wander import move_on
from rbfsynth.notes import KEYS

# Seconds. A loop whose own wave is heard runs a span ahead, which delays a change of its map.
_CALM_SPANS = 512 / 48000, 1024 / 48000
_GENTLE_SPAN, _SUDDEN_SPAN, _BUSY_SPAN = 384 / 48000, 256 / 48000, 64 / 48000
_VIBRATO_STEP, _SLIGHT_VIBRATO = 1 / 24, 0.15  # of its cycle in one straight line, and semitones
_NEAR_ENOUGH = 0.3  # semitones; while a note bends, its zones and filter lag by at most this
_MIDDLE_C = 60


@apart
def plan_span(voice: Voice, instrument: Instrument, scratch: Scratch) -> None:
    rate, span, note, patch = instrument.rate, voice.span, voice.note, patch_of(instrument)
    if span.played:
        close_span(voice, rate)
    if voice.pitch.glide:  # a filter that follows the key must do so in small steps
        steps = patch.whole_period and not patch.zones.unfolded
        take_change(voice, 1.0 * steps, 1e-9, steps, rate)
    frames = span.frames = _frames_to_plan(voice, patch, rate)
    seconds, moving, span.follows_change = frames / rate, span.change > 0, span.change > 0
    wander, age, span.change = voice.wander, span.age + seconds, 0.0
    share = 1.0 if age >= span.busy_until else seconds / (seconds + SMOOTHING)
    move_on(wander, patch.wander, note, age, seconds)
    key = aim_pitch(voice.pitch, note, frames, seconds, share)
    is_stale = not abs(key - span.read_at) <= _NEAR_ENOUGH * moving
    if math.isnan(span.read_at):
        voice.unfolded.pace, voice.unfolded.steady_for = voice.top_pace, 0.0
    if is_stale:
        span.read_at = key if share == 1 else math.nan
        read_zones(instrument, key, 100 * note.force, scratch.row)
        follow_note(voice.morph, voice.loop, note, instrument, scratch.row, share)
        voice.envelope.level = _level(voice, instrument, scratch, key) * gain_of(voice.morph.gain)
    colour = 0.0 if patch.zones.unfolded else wander.colour
    if voice.morph.onset_treble:
        colour += onset_after(voice, age) * voice.morph.onset_treble
    if is_stale or colour:
        shape_filter(voice.morph, voice.loop, instrument, hertz_of(key), colour, 1e-3 * (share < 1))
    gate = exciters.follow(patch.exciter, voice.exciter, voice, instrument, seconds)
    if gate < 0 or voice.envelope.release_left <= 0:
        voice.state = FINISHED
        return

    hertz = hertz_of(key + vibrato_after(voice.pitch, note, seconds, age, share) + wander.pitch)
    speed, wanted = voice.resampler.speed, speed_for(voice, hertz, rate)
    if wanted > 2 * speed.value:  # the rest of a leap follows at once
        wanted, span.change = 2 * speed.value, 1.0
    aim(speed, wanted, frames, 1.0)
    gate *= gain_of(wander.level) if wander.level else 1.0
    aim_sides(voice.envelope, note, frames, share)
    is_heard = hertz < rate / 2 or patch.strikes.is_kit  # a drum's thump lies lower
    aim_gain(voice.envelope, gate if is_heard else 0.0, frames, span.age, seconds)

    if patch.zones.unfolded:
        loudness = run_unfolded(voice, instrument, scratch, key, hertz)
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
def _frames_to_plan(voice: Voice, patch: Patch, rate: float) -> int:
    span, depth, unfolded = voice.span, voice.pitch.vibrato_depth, patch.zones.unfolded
    seconds = _CALM_SPANS[int(unfolded and voice.unfolded.pace < voice.top_pace)]
    if span.age < span.busy_until:
        seconds = _BUSY_SPAN
    elif span.change:
        seconds = _GENTLE_SPAN if span.follows_change and span.change < 1 else _SUDDEN_SPAN
    if depth:
        step = _VIBRATO_STEP * (2 if unfolded and depth < _SLIGHT_VIBRATO else 1)
        seconds = min(seconds, step / voice.note.values[VIBRATO_RATE])
    # A growing note's first spans are shorter, to follow its curve.
    young = max(span.age, voice.envelope.fade_in) / (1 if patch.strikes.courses.count else 2)
    seconds = min(seconds, young, voice.envelope.release_time / 8)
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
    if wander.amount and breath.made_for != instrument.patch_at and span.age >= breath.not_before:
        breath.made_for, velocity = instrument.patch_at, 100 * voice.note.force
        make_breath(
            breath, zones, voice.pitch.key.value, velocity, wander.seed, scratch, instrument.rate
        )
    if breath.made_for:
        onset = onset_after(voice, span.age + span.frames / instrument.rate)
        level = RMS * wander.amount * steady * gain_of(voice.morph.breath - breath.stated)
        aim_breath(breath, level, RMS * wander.amount * onset, wander.seed, span.frames)
