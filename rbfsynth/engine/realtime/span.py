"""A voice sounds a span of frames at a time: it aims its ramps and runs its loop far enough ahead.

Spans follow from events alone, so the samples do not depend on how the caller cuts its blocks.
"""

import math

from rbfsynth.engine.realtime.attack import has_died, run_under_ceiling, set_decay
from rbfsynth.engine.realtime.blocks import aim
from rbfsynth.engine.realtime.centring import centre
from rbfsynth.engine.realtime.expression import key_near
from rbfsynth.engine.realtime.jit import compiled, inlined
from rbfsynth.engine.realtime.loop import NOISE_LENGTH
from rbfsynth.engine.realtime.patch import NOISE, VIBRATO, VIBRATO_RATE, Patch
from rbfsynth.engine.realtime.period import measure_period
from rbfsynth.engine.realtime.reader import MAX_SPAN_CELLS, cells_wanted, feed
from rbfsynth.engine.realtime.shaper import BEFORE, shape, upsample
from rbfsynth.engine.realtime.simd import LANES
from rbfsynth.engine.realtime.tone import filter_tone, treble_for
from rbfsynth.engine.realtime.voice import (
    SMOOTHING,
    Voice,
    close_span,
    excite,
    faint_gain,
    follow_patch,
    glide_after,
    hertz_of,
    overdrive,
    release_left_after,
    ring_trips,
    speed_for,
    stay_busy,
)
from rbfsynth.engine.realtime.workshop import Workshop
from rbfsynth.notes import KEYS

_CALM_SPAN, _BUSY_SPAN = 512 / 48000, 64 / 48000  # seconds
_GATE_OPENS, _GATE_CLOSES = 0.02, 0.08  # seconds
_SWING_STEP = 1 / 24  # of a vibrato's cycle, in one straight line
_VIBRATO_ONSET = 0.3  # seconds
_HISS, _BREATH = 0.02, 0.2  # at full noise, in the loop and at the output map, over the wave's RMS


@compiled
def plan_span(voice: Voice, patch: Patch, workshop: Workshop) -> None:
    rate = workshop.rate
    close_span(voice, rate)
    if voice.release_left <= 0 or (patch.decays and has_died(voice.attack)):
        voice.finished = True
        return
    if voice.glide:
        stay_busy(voice)
    busy = voice.age < voice.busy_until
    seconds = _BUSY_SPAN if busy else min(_CALM_SPAN, max(voice.age, voice.fade_in) / 2)
    if voice.depth:
        seconds = min(seconds, _SWING_STEP / voice.note.values[VIBRATO_RATE])
    if voice.released:
        seconds = min(seconds, voice.release_time / 8)
    fastest = 2 * voice.reader.speed.value
    frames = voice.span = max(min(int(seconds * rate + 0.5), int(MAX_SPAN_CELLS / fastest)), 1)
    seconds = frames / rate
    share = 1.0 if voice.age + seconds >= voice.busy_until else seconds / (seconds + SMOOTHING)
    if busy:
        follow_patch(voice, patch, share)
        if patch.decays:
            set_decay(voice.attack, ring_trips(voice, hertz_of(voice.pitch.value)))
    if not patch.decays:
        _follow_threshold(voice, patch, seconds)
    _aim_ramps(voice, patch, rate, share)
    count = cells_wanted(voice.reader, frames, _bandwidth(voice, patch))
    if count:
        count = _run_ahead(voice, patch, workshop, count)
    # A voice that has blown up ends here, before it reaches a bus.
    voice.finished = not feed(voice.reader, count, workshop.band_limits, frames)


@inlined
def _follow_threshold(voice: Voice, patch: Patch, seconds: float) -> None:
    """Short of the threshold, some maps would keep a loud wave going, or latch. None is heard."""
    gain = faint_gain(voice)
    if gain > 1.001 and (voice.gate == 0 or has_died(voice.attack)):
        excite(voice, patch)
    step = seconds / (_GATE_OPENS if gain > 1 else -_GATE_CLOSES)
    voice.gate = min(max(voice.gate + step, 0.0), 1.0)


@inlined
def _aim_ramps(voice: Voice, patch: Patch, rate: float, share: float) -> None:
    note, frames, seconds = voice.note, voice.span, voice.span / rate
    age = voice.age + seconds
    pitch = aim(voice.pitch, note.pitch + note.shift + glide_after(voice, seconds), frames, share)
    if voice.age == 0 or voice.age < voice.busy_until:
        voice.level = _level(voice, patch, pitch)
    depth = note.values[VIBRATO] / 100 * min(age / _VIBRATO_ONSET, 1.0) + note.wobble
    voice.depth += (depth - voice.depth) * share
    if voice.depth:
        swing = voice.swing + note.values[VIBRATO_RATE] * seconds
        pitch += voice.depth * math.sin(2 * math.pi * swing)
    speed, hertz = voice.reader.speed, hertz_of(pitch)
    aim(speed, min(speed_for(voice, hertz, rate), 2 * speed.value), frames, 1.0)
    aim(voice.left, note.left, frames, share)
    aim(voice.right, note.right, frames, share)
    envelope = voice.level * voice.gate * min(age / voice.fade_in, 1.0) if hertz < rate / 2 else 0.0
    aim(voice.envelope, envelope * max(release_left_after(voice, seconds), 0.0) ** 3, frames, 1.0)


@inlined
def _level(voice: Voice, patch: Patch, pitch: float) -> float:
    """Makes up for what the body and the shelf add or take, as the note moves through them."""
    place = min(max(pitch, 0.0), KEYS - 1.001)
    key = int(place)
    level = patch.levels[key] + (place - key) * (patch.levels[key + 1] - patch.levels[key])
    return float(level / math.sqrt(1 + patch.treble_share * (_treble(voice) ** 2 - 1)))


@inlined
def _treble(voice: Voice) -> float:
    return treble_for(voice.brightness) if voice.typed or voice.shaped else 1.0


@inlined
def _bandwidth(voice: Voice, patch: Patch) -> float:
    """Of the wave, in cycles per cell."""
    if voice.typed:
        return 0.5
    reach = 0.57 / voice.width
    if voice.shaped:
        reach = patch.output_reach[overdrive(voice, patch), key_near(voice.note.pitch)]
    return min(0.49, reach / (voice.period.cells * voice.shaper.factor))


@inlined
def _run_ahead(voice: Voice, patch: Patch, workshop: Workshop, wanted: int) -> int:
    """Put at least `wanted` cells after those that the reader has, and return how many."""
    loop, wave, factor = voice.loop, voice.reader.raw[voice.reader.filled :], voice.shaper.factor
    count = LANES * math.ceil(wanted / (LANES * factor))
    noise, loop.noise_at = voice.note.values[NOISE] * voice.attack.loudness * loop.throttle, 0
    if noise:
        voice.random = (voice.random * 1103515245 + 12345) & 0x7FFFFFFF
        loop.noise_at = (voice.random >> 8) % NOISE_LENGTH
    loop.hiss, breath = _HISS * noise, workshop.breath[loop.noise_at :]
    cells = workshop.coarse[BEFORE:] if factor > 1 else wave
    run_under_ceiling(voice.attack, loop, workshop.lookups, workshop.noise, cells, count)
    # A decaying wave is all but linear, and its harmonics drift past one another.
    if voice.typed and not (patch.chaotic or patch.decays or has_died(voice.attack)):
        measure_period(voice.period, cells, count)
    if factor > 1:
        upsample(voice.shaper, workshop.coarse, count, wave)
        count *= factor
    if voice.shaped:
        level = _BREATH * noise / patch.output_slope
        shape(patch.output, workshop.lookups, wave, count, breath, level)
    if patch.makes_dc and not voice.typed:
        centre(voice.centring, wave, count)
    treble, blocks_dc = _treble(voice), patch.makes_dc and voice.typed
    if blocks_dc or treble != 1 or voice.tone.treble != 1:
        filter_tone(voice.tone, wave, count, voice.period.cells * factor, treble, blocks_dc)
    return count
