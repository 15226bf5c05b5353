"""Adds a voice to its part's bus: the engine's hottest loop."""

import numpy as np

from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.vectors import (
    WIDE,
    WIDEST,
    Lanes,
    clamp,
    keep_first,
    store,
    wide_counting_from,
    wide_load,
)
from rbfsynth.engine.core.mix.part import Bus
from rbfsynth.engine.core.voice.envelope import gains_over
from rbfsynth.engine.core.voice.resampler import MAX_SPAN_CELLS, spline, spline_nearby
from rbfsynth.engine.core.voice.voice import Voice

_NEARBY = 0.99  # cells per frame, up to which a vector's cells fit in one


@compiled
def mix_voice(voice: Voice, bus: Bus, at: int, frames: int) -> None:
    """Add the next `frames` of the span to the bus, from `at` on."""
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
    voice.span.played += frames


@inlined
def _add(bus: Bus, at: int, sample: Lanes, frame: Lanes, gains: tuple[float, ...]) -> None:
    left, left_step, right, right_step = gains
    store(bus.left, at, wide_load(bus.left, at) + sample * (left + frame * left_step))
    store(bus.right, at, wide_load(bus.right, at) + sample * (right + frame * right_step))
