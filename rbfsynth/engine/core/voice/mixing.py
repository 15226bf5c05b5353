"""Adds a voice to its part's bus: the engine's hottest loops."""

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.vectors import (
    WIDE,
    WIDEST,
    Lanes,
    clamp,
    store,
    wide_blend_at,
    wide_counting_from,
    wide_load,
    wide_splat,
)
from rbfsynth.engine.core.mix.part import Bus
from rbfsynth.engine.core.voice.breath import LENGTH, Breath
from rbfsynth.engine.core.voice.envelope import gains_over
from rbfsynth.engine.core.voice.resampler import MAX_SPAN_CELLS, b_spline, spline, spline_nearby
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.engine.core.voice.thump import LONGEST, OCTAVES, SHORTER, Thump, octave_noise
from rbfsynth.engine.core.voice.unfolded import PERIOD
from rbfsynth.engine.core.voice.voice import Voice

_NEARBY = 0.99  # cells per frame, up to which a vector's cells fit in one
_FINE = 16  # bits of a phase below the 32 that are read
_TURN = 2.0 ** (32 + _FINE)


@compiled
def mix_voice(voice: Voice, scratch: Scratch, bus: Bus, at: int, frames: int) -> None:
    """Add the next `frames` of the span to the bus, from `at` on."""
    sound, played = scratch.sound, voice.span.played
    if voice.unfolded.count:
        _write_unfolded(voice, sound, frames)
    elif voice.loop.tap_count:
        _write_resampled(voice, sound, frames)
    else:
        for done in range(0, frames, WIDE):
            store(sound, done, wide_splat(0))
    if voice.thump.sounds:
        _add_thump(voice.thump, sound, played, frames)
    breath = voice.breath
    if breath.made_for and (breath.chiff.value or breath.chiff.step):
        _add_chiff(breath, sound, played, frames)
    # The last vector may reach past the end, so what is there is put back.
    beyond = wide_load(bus.left, at + frames), wide_load(bus.right, at + frames)
    if breath.made_for:
        _pan(voice, sound, bus, at, frames, True)
    else:
        _pan(voice, sound, bus, at, frames, False)
    store(bus.left, at + frames, beyond[0])
    store(bus.right, at + frames, beyond[1])


@inlined
def _pan(voice: Voice, sound: Samples, bus: Bus, at: int, frames: int, breathes: bool) -> None:
    """The steady breath joins in the same pass, where waiting for its memory costs least."""
    breath, played = voice.breath, voice.span.played
    left, left_step, right, right_step = gains_over(voice.envelope, voice.span.frames)
    noise, frame = breath.noise[0], wide_counting_from(played)
    going_at, coming_at = breath.going_at + played, breath.coming_at + played
    going, going_step = breath.going.value, breath.going.step
    coming, coming_step = breath.coming.value, breath.coming.step
    for done in range(0, frames, WIDE):
        sample, to = wide_load(sound, done), at + done
        if breathes:
            sample += wide_load(noise, going_at + done & LENGTH - 1) * (going + frame * going_step)
            sample += wide_load(noise, coming_at + done & LENGTH - 1) * (
                coming + frame * coming_step
            )
        store(bus.left, to, wide_load(bus.left, to) + sample * (left + frame * left_step))
        store(bus.right, to, wide_load(bus.right, to) + sample * (right + frame * right_step))
        frame += WIDE


@inlined
def _ramp(value: float, step: float, played: int) -> Lanes:
    return wide_counting_from(played) * step + value


@inlined
def _write_unfolded(voice: Voice, sound: Samples, frames: int) -> None:
    """Each vector starts at an exact angle, and its lanes go on from there."""
    unfolded, played, clock = voice.unfolded, voice.span.played, voice.resampler.speed
    speed, bend = clock.value / PERIOD + unfolded.turn, clock.step / PERIOD / 2
    # A read is centred one unit on, and the units change in size.
    exact = unfolded.angle + played * (speed + played * bend) - 1 / (1 << unfolded.bits)
    phase = int((exact - np.floor(exact)) * _TURN)
    step, growth = int((speed + 2 * played * bend) * _TURN), int(2 * WIDE * bend * _TURN)
    curve, onward = int(bend * 2.0**32), WIDE // 2 * growth
    level = _ramp(unfolded.loudness.value, unfolded.loudness.step, played)
    rest = _ramp(1 - unfolded.fade.value, -unfolded.fade.step, played)
    rise, fall = WIDE * unfolded.loudness.step, WIDE * unfolded.fade.step
    new, change, bits = unfolded.weights[0], unfolded.weights[1], unfolded.bits
    for done in range(0, frames, WIDE):
        a, b, c, d, t = wide_blend_at(new, change, rest, phase >> _FINE, step >> _FINE, curve, bits)
        store(sound, done, b_spline(a, b, c, d, t) * level)
        phase, step = phase + WIDE * step + onward, step + growth
        rest, level = rest - fall, level + rise


@inlined
def _write_resampled(voice: Voice, sound: Samples, frames: int) -> None:
    resampler, played, span = voice.resampler, voice.span.played, voice.span.frames
    start = resampler.position - int(resampler.position)
    speed, bend = resampler.speed.value, resampler.speed.step / 2
    lane = wide_counting_from(0)
    frame = lane + played
    if speed < _NEARBY and 0 < speed + 2 * bend * (span + WIDE) < _NEARBY:
        # Each vector starts at an exact position, and its lanes go on from there.
        exact = start + played * (speed + played * bend)
        stride = WIDE * (speed + (2 * played + WIDE) * bend)
        onward, growth = lane * (speed + (frame * 2 - lane) * bend), lane * (2 * WIDE * bend)
        for done in range(0, frames, WIDE):
            position = onward + (exact - np.floor(exact))
            store(sound, done, spline_nearby(resampler.limited, int(exact), position))
            exact, stride, onward = exact + stride, stride + 2 * WIDE * WIDE * bend, onward + growth
    else:
        for done in range(0, frames, WIDE):
            position = clamp(start + frame * (speed + frame * bend), 0, MAX_SPAN_CELLS + WIDEST)
            store(sound, done, spline(resampler.limited, position))
            frame += WIDE


@inlined
def _add_chiff(breath: Breath, sound: Samples, played: int, frames: int) -> None:
    chiff, step = _ramp(breath.chiff.value, breath.chiff.step, played), breath.chiff.step
    burst, first = breath.noise[1], breath.chiff_at + played
    for done in range(0, frames, WIDE):
        noise = wide_load(burst, first + done & LENGTH - 1)
        store(sound, done, wide_load(sound, done) + noise * chiff)
        chiff += WIDE * step


@inlined
def _add_thump(thump: Thump, sound: Samples, played: int, frames: int) -> None:
    for octave in range(OCTAVES):
        if thump.gain[octave] or thump.step[octave]:
            band, step = octave_noise()[octave], thump.step[octave]
            first = (thump.first[octave] + thump.frame + played) % (LONGEST - SHORTER * octave)
            gain = _ramp(thump.gain[octave], step, played)
            for done in range(0, frames, WIDE):
                store(sound, done, wide_load(sound, done) + wide_load(band, first + done) * gain)
                gain += WIDE * step
