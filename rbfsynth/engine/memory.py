"""One engine's memory, ready to play."""

import numpy as np

from rbfsynth.engine.realtime.channel import BEND, CHANNELS, UNMOVED, Channel
from rbfsynth.engine.realtime.part import Part
from rbfsynth.engine.realtime.records import allocate
from rbfsynth.engine.realtime.reverb import tune_reverb
from rbfsynth.engine.realtime.state import MAX_VOICES, PARTS, Engine, slots_for
from rbfsynth.engine.realtime.voice import Voice
from rbfsynth.engine.realtime.workshop import furnish
from rbfsynth.errors import whole_number

MIN_RATE, MAX_RATE = 8_000, 192_000


class Memory:
    def __init__(self, rate: int, voices: int) -> None:
        self.rate = whole_number("The sample rate", rate, MIN_RATE, MAX_RATE)
        self.polyphony = whole_number("voices", voices, 1, MAX_VOICES)
        self._engine, self._parts = allocate(Engine, 1), allocate(Part, PARTS)
        self._channels = allocate(Channel, CHANNELS)
        self._channels.controls[:, :BEND] = UNMOVED
        self.voices = allocate(Voice, slots_for(self.polyphony))
        self.address: int = self._engine.ctypes.data
        engine = self._engine[0]
        engine.voices_at, engine.slot_count = self.voices.ctypes.data, len(self.voices)
        engine.channels_at, engine.parts_at = self._channels.ctypes.data, self._parts.ctypes.data
        engine.polyphony = self.polyphony
        engine.slots[:] = np.arange(len(engine.slots))
        furnish(engine.workshop, self.rate)
        tune_reverb(engine.reverb, self.rate)

    def touch(self) -> None:
        """Have the system provide every page now, not on first use in an audio callback."""
        for records in (self._engine, self._parts, self.voices):
            touch(records)


def touch(array: np.ndarray) -> None:
    np.asarray(array).reshape(-1).view(np.uint8)[::4096] += 0
