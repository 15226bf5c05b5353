"""Adds a voice to its part's bus: the engine's hottest loops."""

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.vectors import (
    WHOLE_ZERO,
    WIDE,
    WIDEST,
    Lanes,
    clamp,
    floor,
    keep_first,
    store,
    wide_counting_from,
    wide_fours_at,
    wide_load,
    wide_splat,
)
from rbfsynth.engine.core.dsp.lookups import Lookups
from rbfsynth.engine.core.mix.part import Bus
from rbfsynth.engine.core.voice.breath import LENGTH
from rbfsynth.engine.core.voice.envelope import gains_over
from rbfsynth.engine.core.voice.resampler import MAX_SPAN_CELLS, b_spline, spline, spline_nearby
from rbfsynth.engine.core.voice.thump import LONGEST, OCTAVES, SHORTER, octave_noise
from rbfsynth.engine.core.voice.voice import Voice

_NEARBY = 0.99  # cells per frame, up to which a vector's cells fit in one


@compiled
def mix_voice(voice: Voice, lookups: Lookups, bus: Bus, at: int, frames: int) -> None:
    """Add the next `frames` of the span to the bus, from `at` on."""
    if voice.unfolded.count:
        _mix_unfolded(voice, lookups, bus, at, frames)
    elif voice.loop.tap_count:
        _mix_resampled(voice, bus, at, frames)
    if voice.thump.sounds:
        _mix_thump(voice, lookups.offsets, bus, at, frames)
    if voice.breath.made:
        _mix_breath(voice, bus, at, frames)
    voice.span.played += frames


@inlined
def _mix_unfolded(voice: Voice, lookups: Lookups, bus: Bus, at: int, frames: int) -> None:
    unfolded, played, clock = voice.unfolded, voice.span.played, voice.resampler.speed
    speed, bend = (
        clock.value / voice.period.cells + unfolded.turn,
        clock.step / voice.period.cells / 2,
    )
    gains, size = gains_over(voice.envelope, voice.span.frames), wide_splat(unfolded.size)
    fade, fade_step = unfolded.fade.value, unfolded.fade.step
    loudness, loudness_step = unfolded.loudness.value, unfolded.loudness.step
    old, new, lane = unfolded.weights[0], unfolded.weights[1], wide_counting_from(0)
    # Each vector starts at an exact angle, and its lanes go on from there.
    exact, frame = unfolded.angle + played * (speed + played * bend), lane + played
    exact -= 1 / unfolded.size  # a read is centred one unit on, and the units change in size
    stride = WIDE * (speed + (2 * played + WIDE) * bend)
    onward, growth = lane * (speed + (frame * 2 - lane) * bend), lane * (2 * WIDE * bend)
    for done in range(0, frames, WIDE):
        angle = onward + (exact - np.floor(exact))
        position = clamp((angle - floor(angle)) * size, 0, size)
        store(lookups.places, done, floor(position) + WHOLE_ZERO)
        store(lookups.offsets, done, position - floor(position))
        exact, stride, onward = exact + stride, stride + 2 * WIDE * WIDE * bend, onward + growth
    level, rest = loudness + frame * loudness_step, (1 - fade) - frame * fade_step
    for done in range(0, frames, WIDE):
        a, b, c, d = wide_fours_at(new, lookups.places, done)
        if fade < 1:
            e, f, g, h = wide_fours_at(old, lookups.places, done)
            a, b = a + (e - a) * rest, b + (f - b) * rest
            c, d = c + (g - c) * rest, d + (h - d) * rest
        sample = b_spline(a, b, c, d, wide_load(lookups.offsets, done)) * level
        if frames - done < WIDE:
            sample = keep_first(sample, frames - done)
        _add(bus, at + done, sample, frame, gains)
        frame, level, rest = frame + WIDE, level + WIDE * loudness_step, rest - WIDE * fade_step


@inlined
def _mix_breath(voice: Voice, bus: Bus, at: int, frames: int) -> None:
    breath, played, gains = (
        voice.breath,
        voice.span.played,
        gains_over(voice.envelope, voice.span.frames),
    )
    going, going_step, going_at = breath.going.value, breath.going.step, breath.going_at + played
    coming, coming_step, coming_at = (
        breath.coming.value,
        breath.coming.step,
        breath.coming_at + played,
    )
    chiff, chiff_step, chiff_at = breath.chiff.value, breath.chiff.step, breath.chiff_at + played
    steady, burst, frame = breath.noise[0], breath.noise[1], wide_counting_from(played)
    for done in range(0, frames, WIDE):
        sample = wide_load(steady, going_at + done & LENGTH - 1) * (going + frame * going_step)
        sample += wide_load(steady, coming_at + done & LENGTH - 1) * (coming + frame * coming_step)
        if chiff or chiff_step:
            sample += wide_load(burst, chiff_at + done & LENGTH - 1) * (chiff + frame * chiff_step)
        if frames - done < WIDE:
            sample = keep_first(sample, frames - done)
        _add(bus, at + done, sample, frame, gains)
        frame += WIDE


@inlined
def _mix_thump(voice: Voice, noise: Samples, bus: Bus, at: int, frames: int) -> None:
    thump, played = voice.thump, voice.span.played
    for done in range(0, frames, WIDE):
        store(noise, done, wide_splat(0))
    for octave in range(OCTAVES):
        if thump.gain[octave] or thump.step[octave]:
            band, step = octave_noise()[octave], thump.step[octave]
            first = (thump.first[octave] + thump.frame + played) % (LONGEST - SHORTER * octave)
            gain = wide_counting_from(played) * step + thump.gain[octave]
            for done in range(0, frames, WIDE):
                store(noise, done, wide_load(noise, done) + wide_load(band, first + done) * gain)
                gain += WIDE * step
    gains, frame = gains_over(voice.envelope, voice.span.frames), wide_counting_from(played)
    for done in range(0, frames, WIDE):
        _add(bus, at + done, keep_first(wide_load(noise, done), frames - done), frame, gains)
        frame += WIDE


@inlined
def _mix_resampled(voice: Voice, bus: Bus, at: int, frames: int) -> None:
    resampler, played, span = voice.resampler, voice.span.played, voice.span.frames
    start = resampler.position - int(resampler.position)
    speed, bend = resampler.speed.value, resampler.speed.step / 2
    gains = gains_over(voice.envelope, span)
    lane, whole_vectors = wide_counting_from(0), frames // WIDE * WIDE
    frame = lane + played
    if speed < _NEARBY and 0 < speed + 2 * bend * (span + WIDE) < _NEARBY:
        # Each vector starts at an exact position, and its lanes go on from there.
        exact = start + played * (speed + played * bend)
        stride = WIDE * (speed + (2 * played + WIDE) * bend)
        onward, growth = lane * (speed + (frame * 2 - lane) * bend), lane * (2 * WIDE * bend)
        for done in range(0, frames, WIDE):
            sample = spline_nearby(
                resampler.limited, int(exact), onward + (exact - np.floor(exact))
            )
            if done == whole_vectors:
                _add(bus, at + done, keep_first(sample, frames - done), frame, gains)
                break
            _add(bus, at + done, sample, frame, gains)
            exact, stride = exact + stride, stride + 2 * WIDE * WIDE * bend
            frame, onward = frame + WIDE, onward + growth
    else:
        for done in range(0, frames, WIDE):
            position = clamp(start + frame * (speed + frame * bend), 0, MAX_SPAN_CELLS + WIDEST)
            sample = keep_first(spline(resampler.limited, position), frames - done)
            _add(bus, at + done, sample, frame, gains)
            frame += WIDE


@inlined
def _add(bus: Bus, at: int, sample: Lanes, frame: Lanes, gains: tuple[float, ...]) -> None:
    left, left_step, right, right_step = gains
    store(bus.left, at, wide_load(bus.left, at) + sample * (left + frame * left_step))
    store(bus.right, at, wide_load(bus.right, at) + sample * (right + frame * right_step))
