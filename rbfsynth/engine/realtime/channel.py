"""A MIDI channel's controls, as they stand."""

from typing import Annotated

from rbfsynth.arrays import Floats
from rbfsynth.engine.realtime.records import Record
from rbfsynth.preset.controllers import CONTROLLERS

CHANNELS = 16
UNMOVED = -1.0

MASTER = CONTROLLERS  # volume. Like the controllers, it is unmoved or from 0 to 1.
# The rest start at 0.
BEND = MASTER + 1  # semitones
SHIFT = BEND + 1  # semitones of tuning, and of an MPE zone's bend
WOBBLE = SHIFT + 1  # semitones of vibrato from the modulation wheel
PER_NOTE = WOBBLE + 1  # 1 on an MPE member, whose bend and expression end with the key
CONTROLS = PER_NOTE + 1


class Channel(Record):
    controls: Annotated[Floats, CONTROLS]
