"""What the player asks of one note."""

from typing import Annotated

from rbfsynth.arrays import Floats
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core.instrument.parameters import PARAMETER_COUNT

UNMOVED = -1.0  # a controller's position before its first message; after that, from 0 to 1
FULL_FORCE = 1.27  # at velocity 127


class Note(Record):
    # From the note's own messages.
    number: int  # which the players of a section share
    player: int
    detune: float  # semitones
    seat: float  # from -1 on the left to 1
    trim: float  # the gain of its General MIDI program
    head_start: float  # seconds for which another voice played it, before this one took over
    key: int
    pitch: float  # a key, with a fraction
    velocity: float  # from 0 to 1, as controllers are
    key_pressure: float
    hears_breath: bool
    # From the channel, for as long as it speaks for this note.
    bend: float
    breath: float
    pressure: float
    timbre: float
    # What follows from both.
    values: Annotated[Floats, PARAMETER_COUNT]
    last_values: Annotated[Floats, PARAMETER_COUNT]
    force: float  # 1 at velocity 100
    drive: float  # S1's distance past the threshold, over the written one
    shift: float  # semitones
    modulation: float  # semitones of vibrato from the wheel
    damper: float  # how firmly it lies on a struck string, from 0 to 1
    damper_fell: bool
    left: float
    right: float
