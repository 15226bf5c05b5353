"""A voice sounds a span of frames at a time: it aims its ramps and runs its loop far enough ahead.

Spans follow from events alone, so the samples do not depend on how the caller cuts its blocks.
"""

import math

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import apart, compiled, inlined
from rbfsynth.engine.compiler.vectors import LANES
from rbfsynth.engine.core.dsp.noise import NOISE_LENGTH, breath_noise, next_random
from rbfsynth.engine.core.dsp.ramp import aim
from rbfsynth.engine.core.instrument.instrument import Instrument, patch_of
from rbfsynth.engine.core.instrument.levels import level_key
from rbfsynth.engine.core.instrument.parameters import NOISE, VIBRATO_RATE
from rbfsynth.engine.core.voice import exciters
from rbfsynth.engine.core.voice.centring import centre
from rbfsynth.engine.core.voice.envelope import aim_gain, aim_sides
from rbfsynth.engine.core.voice.loop import MAX_RUN, has_died, run_loop
from rbfsynth.engine.core.voice.morph import BEYOND, follow_note, sweep_of
from rbfsynth.engine.core.voice.period import measure_period
from rbfsynth.engine.core.voice.pitch import aim_pitch, hertz_of, key_near, vibrato_after
from rbfsynth.engine.core.voice.resampler import MAX_SPAN_CELLS, cells_wanted, feed
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.engine.core.voice.shaper import BEFORE, shape, upsample
from rbfsynth.engine.core.voice.tone import filter_tone, treble_for
from rbfsynth.engine.core.voice.voice import (
    FINISHED,
    SMOOTHING,
    Voice,
    close_span,
    speed_for,
    stay_busy,
)
from rbfsynth.notes import KEYS

_CALM_SPAN, _BUSY_SPAN = 512 / 48000, 64 / 48000  # seconds
_VIBRATO_STEP = 1 / 24  # of its cycle, in one straight line
_HISS, _BREATH = 0.02, 0.2  # at full noise, in the loop and at the output map, over the wave's RMS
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
    if busy:
        hertz = hertz_of(voice.pitch.key.value)
        follow_note(voice.morph, voice.loop, note, instrument, hertz, share)
    exciter = patch_of(instrument).exciter
    gate = exciters.follow(exciter, voice.exciter, voice, instrument, seconds)
    if gate < 0 or voice.envelope.release_left <= 0:
        voice.state = FINISHED
        return

    key = aim_pitch(voice.pitch, note, frames, seconds, share)
    if busy or span.age == 0:
        voice.envelope.level = _level(voice, instrument, scratch, key)
    hertz = hertz_of(key + vibrato_after(voice.pitch, note, seconds, span.age + seconds, share))
    speed = voice.resampler.speed
    aim(speed, min(speed_for(voice, hertz, rate), 2 * speed.value), frames, 1.0)
    aim_sides(voice.envelope, note, frames, share)
    aim_gain(voice.envelope, gate if hertz < rate / 2 else 0.0, frames, span.age, seconds)

    count = cells_wanted(voice.resampler, frames, _bandwidth(voice, instrument, scratch))
    if count:
        count = _run_ahead(voice, instrument, scratch, count)
    if not feed(voice.resampler, count, frames):  # it has blown up, and must not reach a bus
        voice.state = FINISHED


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
    key, treble = int(place), _treble(voice, instrument)
    for each in (key, key + 1, _MIDDLE_C):
        level_key(instrument, scratch, each)
    level = levels.level[key] + (place - key) * (levels.level[key + 1] - levels.level[key])
    return float(level / math.sqrt(1 + levels.treble_share[_MIDDLE_C] * (treble**2 - 1)))


@inlined
def _treble(voice: Voice, instrument: Instrument) -> float:
    return treble_for(voice.morph.brightness) if patch_of(instrument).shelved else 1.0


@inlined
def _bandwidth(voice: Voice, instrument: Instrument, scratch: Scratch) -> float:
    """Of the wave, in cycles per cell."""
    if not patch_of(instrument).whole_period:
        return 0.5
    harmonics = voice.loop.harmonics
    if instrument.output.side:
        key, sweep = key_near(voice.note.pitch), sweep_of(voice.morph, instrument)
        level_key(instrument, scratch, key)
        harmonics = math.inf if sweep == BEYOND else instrument.levels.harmonics[key, sweep]
    return min(0.49, harmonics / (voice.period.cells * voice.shaper.factor))


@inlined
def _run_ahead(voice: Voice, instrument: Instrument, scratch: Scratch, wanted: int) -> int:
    """Put at least `wanted` cells after those that the resampler has, and return how many."""
    patch, loop, factor = patch_of(instrument), voice.loop, voice.shaper.factor
    wave = voice.resampler.raw[voice.resampler.filled :]
    count = LANES * math.ceil(wanted / (LANES * factor))
    noise, loop.noise_at = voice.note.values[NOISE] * loop.loudness * loop.throttle, 0
    if noise:
        voice.random = next_random(voice.random)
        loop.noise_at = (voice.random >> 8) % NOISE_LENGTH
    loop.hiss, breath = _HISS * noise, breath_noise()[loop.noise_at :]
    cells = scratch.coarse[BEFORE:] if factor > 1 else wave
    _run_excited(voice, patch.exciter, scratch, cells, count)
    if patch.measures_period and not has_died(loop):
        measure_period(voice.period, cells, count)
    if factor > 1:
        upsample(voice.shaper, scratch.coarse, count, wave)
        count *= factor
    if instrument.output.side:
        level = _BREATH * noise / instrument.output_slope
        shape(instrument.output, scratch.lookups, wave, count, breath, level)
    # Once it has an offset to take out, a voice goes on doing so, or the wave would jump.
    if patch.whole_period and (instrument.makes_dc or voice.centring.offset.value):
        centre(voice.centring, wave, count)
    treble, tone = _treble(voice, instrument), voice.tone
    blocks_dc = not patch.whole_period and (instrument.makes_dc or tone.dc != 0)
    if blocks_dc or treble != 1 or tone.treble != 1:
        filter_tone(tone, wave, count, voice.period.cells * factor, treble, blocks_dc)
    return count


@compiled
def _run_excited(voice: Voice, exciter: int, scratch: Scratch, wave: Samples, count: int) -> None:
    loop, done = voice.loop, 0
    while done < count:
        cells = min(count - done, loop.stretch_left, MAX_RUN)
        run_loop(loop, scratch.lookups, wave, done, cells)
        done += cells
        loop.stretch_left -= cells
        if loop.stretch_left == 0:
            loop.loudness = loop.gain * math.sqrt(loop.energy / loop.stretch)
            exciters.steer(exciter, voice.exciter, loop)
