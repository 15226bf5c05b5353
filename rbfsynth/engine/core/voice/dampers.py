"""What stops a struck note: its damper, another blow, or a drum that chokes it."""

import math

from rbfsynth.engine.compiler.marks import inlined
from rbfsynth.engine.core.instrument.parameters import RELEASE
from rbfsynth.engine.core.instrument.strikes import Strikes, course_of
from rbfsynth.engine.core.voice.voice import RELEASED, SUSTAINED, Voice, close_span, fade_out

SHORTEST_NOTE = 0.03  # seconds, so that a note of no length is heard
_RESTING, _CLEAR = 16, 64  # the pedal's positions between which the dampers graze the strings
_LONGEST_RING, _LAST_FADE = 6.0, 4.0  # seconds, for a note with no damper
UNDAMPED_SECONDS = _LONGEST_RING + _LAST_FADE
_CHOKE = 0.04
_STRING_OVERLAP, _DRUM_OVERLAP, _LONGEST_OVERLAP = 0.15, 1.0, 3.0  # seconds


@inlined
def damp(voice: Voice, strikes: Strikes, pedal: int, rate: float) -> None:
    """For a note whose key is up."""
    note = voice.note
    if note.key > strikes.dampers:
        if voice.state < RELEASED:
            fade_out(voice, _LAST_FADE, _LONGEST_RING, rate)
    elif pedal <= _RESTING:
        if voice.envelope.release_time > note.values[RELEASE]:
            note.damper_fell = voice.state < RELEASED
            fade_out(voice, note.values[RELEASE], SHORTEST_NOTE, rate)
    else:
        damper = (max(_CLEAR - pedal, 0) / (_CLEAR - _RESTING)) ** 2.5
        # The pedal came late, and nothing else has stopped the note since.
        is_caught = note.damper_fell and voice.envelope.release_time == note.values[RELEASE]
        if is_caught or damper != note.damper:
            close_span(voice, rate)
            note.damper = damper
        if is_caught:
            voice.state = SUSTAINED
            voice.envelope.release_from = voice.envelope.release_time = math.inf


@inlined
def strike_again(
    voice: Voice,
    strikes: Strikes,
    key: int,
    course: int,
    velocity: float,
    slur_from: int,
    rate: float,
) -> None:
    """The new blow takes over from an old one on its key, the sooner the harder it is."""
    choke, seconds = course_of(strikes, course).choke, math.inf
    is_choked = choke > 0 and choke == course_of(strikes, voice.exciter.strike.key).choke
    if is_choked or voice.note.key == slur_from:  # a slur is struck too, or the line would die
        seconds = _CHOKE
    elif voice.note.key == key:
        seconds = _DRUM_OVERLAP if strikes.is_kit else _STRING_OVERLAP
        seconds = min(seconds * max(voice.note.velocity / velocity, 1.0) ** 3, _LONGEST_OVERLAP)
    voice.note.damper_fell &= seconds == math.inf
    if seconds < voice.envelope.release_time:
        fade_out(voice, seconds, 0.0, rate)
