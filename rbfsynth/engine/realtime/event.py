"""What the engine can be told. `engine.midi` turns MIDI into this."""

from typing import NamedTuple

from rbfsynth.engine.realtime.records import Record

# Each kind, and the fields that it reads beside `channel`.
NOTE_ON = 0  # number (the key), value (velocity), pitch, patch; to glide: source, interval, seconds
NOTE_OFF = 1  # number
KEY_PRESSURE = 2  # number, value
RETUNE = 3  # number, pitch
CONTROL = 4  # number (a place in `Channel.controls`), value
SOUND_OFF = 5
LOAD = 6  # patch, source (the address of its new record)
HAND_OVER = 7  # source, patch: held notes cross-fade from the one patch to the other

ALL = -1  # as a key or a channel
NO_KEY = -2


class Event(Record):
    frame: int  # counted from the engine's start
    kind: int
    channel: int
    number: int
    value: float  # from 0 to 1
    pitch: float  # a key, with a fraction
    patch: int
    source: int  # a key whose voice, if it sounds, plays this note too
    interval: float  # semitones from this note to where a new voice starts
    seconds: float


class Order(NamedTuple):
    """An `Event` in Python, before it has a frame."""

    kind: int
    channel: int = ALL
    number: int = ALL
    value: float = 0.0
    pitch: float = 0.0
    patch: int = 0
    source: int = NO_KEY
    interval: float = 0.0
    seconds: float = 0.0
