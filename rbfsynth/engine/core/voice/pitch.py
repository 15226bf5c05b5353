"""A voice's pitch over time: bends, glides and vibrato."""

import math

from rbfsynth.engine.compiler.marks import inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core.dsp.ramp import Ramp, advance, aim, hold
from rbfsynth.engine.core.instrument.parameters import VIBRATO, VIBRATO_RATE
from rbfsynth.engine.core.voice.note import Note
from rbfsynth.notes import KEYS

_VIBRATO_ONSET = 0.3  # seconds


class Pitch(Record):
    key: Ramp  # with a fraction, and without the vibrato
    phase: float  # of the wave, in periods, at the start of the span
    glide: float  # semitones still to go
    glide_rate: float  # semitones per second
    vibrato_depth: float  # semitones
    vibrato_phase: float  # cycles
    vibrato_pace: float  # over the stated rate


@inlined
def hertz_of(key: float) -> float:
    return 440.0 * math.exp((key - 69) * (math.log(2) / 12))


@inlined
def key_near(key: float) -> int:
    return int(min(max(key + 0.5, 0), KEYS - 1))


@inlined
def start_pitch(pitch: Pitch, note: Note) -> None:
    hold(pitch.key, note.pitch + note.shift + pitch.glide)
    pitch.vibrato_depth, pitch.vibrato_phase, pitch.vibrato_pace = 0.0, 0.0, 1.0


@inlined
def aim_pitch(pitch: Pitch, note: Note, frames: int, seconds: float, share: float) -> float:
    """Returns the key at the span's end."""
    return aim(pitch.key, note.pitch + note.shift + _glide_after(pitch, seconds), frames, share)


@inlined
def vibrato_after(pitch: Pitch, note: Note, seconds: float, age: float, share: float) -> float:
    """In semitones, at the span's end, when the note is `age` seconds old."""
    grown = min((age + note.head_start) / _VIBRATO_ONSET, 1.0)
    depth = note.values[VIBRATO] / 100 * grown + note.modulation
    pitch.vibrato_depth += (depth - pitch.vibrato_depth) * share
    if not pitch.vibrato_depth:
        return 0.0
    phase = pitch.vibrato_phase + note.values[VIBRATO_RATE] * pitch.vibrato_pace * seconds
    return pitch.vibrato_depth * math.sin(2 * math.pi * phase)


@inlined
def advance_pitch(pitch: Pitch, note: Note, frames: int, seconds: float) -> None:
    advance(pitch.key, frames)
    pitch.glide = _glide_after(pitch, seconds)
    pitch.vibrato_phase += note.values[VIBRATO_RATE] * pitch.vibrato_pace * seconds


@inlined
def _glide_after(pitch: Pitch, seconds: float) -> float:
    covered = pitch.glide_rate * seconds
    return pitch.glide - min(max(pitch.glide, -covered), covered)
