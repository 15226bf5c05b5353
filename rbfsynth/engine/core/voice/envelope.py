"""A voice's gain on each side: its fade in, its release, and its place between the speakers."""

import math

from rbfsynth.engine.compiler.marks import inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core.dsp.ramp import Ramp, advance, aim, hold
from rbfsynth.engine.core.voice.note import Note

_SHORTEST_FADE = 0.002  # seconds


class Envelope(Record):
    gain: Ramp
    left: Ramp
    right: Ramp
    level: float  # evens out the keys
    fade_in: float  # seconds
    release_from: float  # an age; infinite until the release
    release_time: float  # likewise
    release_left: float  # from 1 down to 0


@inlined
def start_envelope(envelope: Envelope, note: Note, fade_in: float) -> None:
    hold(envelope.gain, 0.0)
    hold(envelope.left, note.left)
    hold(envelope.right, note.right)
    envelope.fade_in, envelope.release_left = max(fade_in, _SHORTEST_FADE), 1.0
    envelope.release_from = envelope.release_time = math.inf


@inlined
def aim_sides(envelope: Envelope, note: Note, frames: int, share: float) -> None:
    aim(envelope.left, note.left, frames, share)
    aim(envelope.right, note.right, frames, share)


@inlined
def aim_gain(envelope: Envelope, gate: float, frames: int, age: float, seconds: float) -> None:
    gain = envelope.level * gate * min((age + seconds) / envelope.fade_in, 1.0)
    aim(envelope.gain, gain * max(_left_after(envelope, age, seconds), 0.0) ** 3, frames, 1.0)


@inlined
def advance_envelope(envelope: Envelope, frames: int, age: float, seconds: float) -> None:
    advance(envelope.gain, frames)
    advance(envelope.left, frames)
    advance(envelope.right, frames)
    envelope.release_left = _left_after(envelope, age, seconds)


@inlined
def gains_over(envelope: Envelope, frames: int) -> tuple[float, float, float, float]:
    """Each side's gain and its step, as a straight line between the span's ends."""
    start, end = envelope.gain.value, envelope.gain.value + envelope.gain.step * frames
    left, right, per_frame = envelope.left.value * start, envelope.right.value * start, 1 / frames
    left_step = ((envelope.left.value + envelope.left.step * frames) * end - left) * per_frame
    right_step = ((envelope.right.value + envelope.right.step * frames) * end - right) * per_frame
    return left, left_step, right, right_step


@inlined
def _left_after(envelope: Envelope, age: float, seconds: float) -> float:
    fading = min(max(age + seconds - envelope.release_from, 0.0), seconds)
    return envelope.release_left - fading / envelope.release_time
