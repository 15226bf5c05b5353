"""Adds a voice to its part's bus: the engine's hottest loop."""

import numpy as np

from rbfsynth.engine.realtime.jit import compiled, inlined
from rbfsynth.engine.realtime.part import Bus
from rbfsynth.engine.realtime.reader import MAX_SPAN_CELLS, spline, spline_nearby
from rbfsynth.engine.realtime.simd import WIDE, WIDEST, Lanes, clamp, keep_first, wide_counting_from
from rbfsynth.engine.realtime.simd_memory import store, wide_load
from rbfsynth.engine.realtime.voice import Voice

_NEARBY = 0.99  # cells per frame, up to which a vector's cells fit in one


@compiled
def mix_voice(voice: Voice, bus: Bus, at: int, frames: int) -> None:
    """Add the next `frames` of the span to the bus, from `at` on."""
    reader, envelope, played = voice.reader, voice.envelope, voice.played
    start, speed, bend = (
        reader.position - int(reader.position),
        reader.speed.value,
        reader.speed.step / 2,
    )
    # Each side's gain is a straight line between its values at the span's ends.
    end, per_frame = envelope.value + envelope.step * voice.span, 1 / voice.span
    left, right = voice.left.value * envelope.value, voice.right.value * envelope.value
    left_step = ((voice.left.value + voice.left.step * voice.span) * end - left) * per_frame
    right_step = ((voice.right.value + voice.right.step * voice.span) * end - right) * per_frame
    gains = left, left_step, right, right_step
    lane, whole_vectors = wide_counting_from(0), frames // WIDE * WIDE
    frame = lane + played
    if speed < _NEARBY and 0 < speed + 2 * bend * (voice.span + WIDE) < _NEARBY:
        # Each vector starts at an exact position, and its lanes go on from there.
        exact = start + played * (speed + played * bend)
        stride = WIDE * (speed + (2 * played + WIDE) * bend)
        onward, growth = lane * (speed + (frame * 2 - lane) * bend), lane * (2 * WIDE * bend)
        for done in range(0, frames, WIDE):
            sample = spline_nearby(reader.limited, int(exact), onward + (exact - np.floor(exact)))
            if done == whole_vectors:
                _add(bus, at + done, keep_first(sample, frames - done), frame, gains)
                break
            _add(bus, at + done, sample, frame, gains)
            exact, stride = exact + stride, stride + 2 * WIDE * WIDE * bend
            frame, onward = frame + WIDE, onward + growth
    else:
        for done in range(0, frames, WIDE):
            position = clamp(start + frame * (speed + frame * bend), 0, MAX_SPAN_CELLS + WIDEST)
            sample = keep_first(spline(reader.limited, position), frames - done)
            _add(bus, at + done, sample, frame, gains)
            frame += WIDE
    voice.played += frames


@inlined
def _add(bus: Bus, at: int, sample: Lanes, frame: Lanes, gains: tuple[float, ...]) -> None:
    left, left_step, right, right_step = gains
    store(bus.left, at, wide_load(bus.left, at) + sample * (left + frame * left_step))
    store(bus.right, at, wide_load(bus.right, at) + sample * (right + frame * right_step))
