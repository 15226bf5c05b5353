"""Runs a voice's loop far enough ahead for a span, and passes its wave to the output stage."""

import math

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.vectors import LANES
from rbfsynth.engine.core.dsp.noise import NOISE_LENGTH, breath_noise, next_random
from rbfsynth.engine.core.instrument.instrument import Instrument, patch_of
from rbfsynth.engine.core.instrument.levels import level_key
from rbfsynth.engine.core.instrument.parameters import ATTACK, NOISE
from rbfsynth.engine.core.voice import exciters
from rbfsynth.engine.core.voice.centring import centre
from rbfsynth.engine.core.voice.exciters.orbit import run_orbit
from rbfsynth.engine.core.voice.loop import MAX_RUN, has_died, run_loop
from rbfsynth.engine.core.voice.morph import BEYOND, sweep_of
from rbfsynth.engine.core.voice.period import measure_period
from rbfsynth.engine.core.voice.pitch import key_near
from rbfsynth.engine.core.voice.resampler import cells_wanted, feed
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.engine.core.voice.shaper import BEFORE, shape, upsample
from rbfsynth.engine.core.voice.tone import filter_tone, treble_for
from rbfsynth.engine.core.voice.unfolded import (
    PERIOD,
    dynamic_of,
    follow_colour,
    read_phasor,
    settle,
)
from rbfsynth.engine.core.voice.voice import (
    Voice,
)

_HISS, _BREATH = 0.02, 0.2  # at full noise, in the loop and at the output map, over the wave's RMS
SHORTEST_ONSET, ONSET_SHARE = 0.03, 0.5  # it falls by e in this, and this share of the attack
_LOUDEST = 1e6


@inlined
def onset_after(voice: Voice, age: float) -> float:
    """How much of the onset's colour is left."""
    attack = voice.note.values[ATTACK] * voice.morph.attack_scale
    left = (age + voice.note.head_start) / (SHORTEST_ONSET + ONSET_SHARE * attack)
    return math.exp(-left) if left < 8 else 0.0


@inlined
def run_resampled(voice: Voice, instrument: Instrument, scratch: Scratch) -> bool:
    """The loop's own wave is heard, through any output map of one input. Returns whether it is
    fit to be heard: a voice that has blown up must not reach a bus."""
    frames = voice.span.frames
    count = cells_wanted(voice.resampler, frames, _bandwidth(voice, instrument, scratch))
    if count:
        count = _run_ahead(voice, instrument, scratch, count)
    return feed(voice.resampler, count, frames)


@inlined
def run_unfolded(
    voice: Voice, instrument: Instrument, scratch: Scratch, key: float, hertz: float
) -> float:
    """The loop's angle and amplitude are heard, through the unfolded map. Returns the amplitude
    over the usual one, or NaN if the voice has blown up."""
    patch, unfolded, span = patch_of(instrument), voice.unfolded, voice.span
    unfolded.cells_owed += PERIOD * min(hertz, unfolded.pace) * span.frames / instrument.rate
    count = LANES * math.ceil(unfolded.cells_owed / LANES)
    if count > 0:
        _stir_noise(voice, True)
        _run_excited(voice, patch.exciter, scratch, scratch.coarse, count)
        unfolded.cells_run = (unfolded.cells_run + count) % PERIOD
        unfolded.cells_owed -= count
    amplitude = read_phasor(unfolded, voice.loop, span.frames)
    if not amplitude < _LOUDEST:
        return math.nan
    amplitude = settle(unfolded, amplitude, voice.loop.hiss, hertz, span.frames / instrument.rate)
    wanted, age = unfolded.wanted, span.age + span.frames / instrument.rate
    wanted.key, wanted.dynamic = key, dynamic_of(patch.zones, amplitude)
    wanted.brightness, wanted.age = voice.morph.brightness, age + voice.note.head_start
    wanted.patch_at = instrument.patch_at
    wanted.onset, wanted.wander = (
        onset_after(voice, age),
        voice.wander.amount * patch.wander.harmonics,
    )
    follow_colour(unfolded, patch.zones, voice.wander, scratch, instrument.rate, span.frames)
    return float(amplitude / patch.zones.usual_amplitude)


@compiled
def _stir_noise(voice: Voice, hisses: bool) -> float:
    """Hiss would keep a struck loop ringing."""
    loop = voice.loop
    noise, loop.noise_at = voice.note.values[NOISE] * loop.loudness * loop.throttle, 0
    if noise:
        voice.random = next_random(voice.random)
        loop.noise_at = (voice.random >> 8) % NOISE_LENGTH
    loop.hiss = _HISS * noise * hisses
    return float(noise)


@inlined
def treble_of(voice: Voice, instrument: Instrument) -> float:
    patch = patch_of(instrument)
    return treble_for(voice.morph.brightness) if patch.shelved and not patch.zones.unfolded else 1.0


@inlined
def _bandwidth(voice: Voice, instrument: Instrument, scratch: Scratch) -> float:
    """Of the wave, in cycles per cell."""
    harmonics = voice.loop.harmonics
    if not patch_of(instrument).whole_period:
        return min(0.5, harmonics / (voice.period.cells * voice.shaper.factor))
    if instrument.output.side:
        key, sweep = key_near(voice.note.pitch), sweep_of(voice.morph, instrument)
        level_key(instrument, scratch, key)
        harmonics = math.inf if sweep == BEYOND else instrument.levels.harmonics[key, sweep]
    return min(0.49, harmonics / (voice.period.cells * voice.shaper.factor))


@inlined
def _run_and_shape(
    voice: Voice, instrument: Instrument, scratch: Scratch, wave: Samples, wanted: int
) -> int:
    patch, loop, factor = patch_of(instrument), voice.loop, voice.shaper.factor
    count = LANES * math.ceil(wanted / (LANES * factor))
    noise = _stir_noise(voice, not patch.strikes.courses.count)
    breath = breath_noise()[loop.noise_at :]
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
    return count


@inlined
def _run_ahead(voice: Voice, instrument: Instrument, scratch: Scratch, count: int) -> int:
    """Put at least `count` cells after those that the resampler has, and return how many."""
    patch, factor = patch_of(instrument), voice.shaper.factor
    wave = voice.resampler.raw[voice.resampler.filled :]
    if patch.orbit.length:
        run_orbit(voice, instrument, wave, count)
    else:
        count = _run_and_shape(voice, instrument, scratch, wave, count)
    # Once it has an offset to take out, a voice goes on doing so, or the wave would jump.
    if patch.whole_period and (instrument.makes_dc or voice.centring.offset.value):
        centre(voice.centring, wave, count)
    treble, tone = treble_of(voice, instrument), voice.tone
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
