"""Drives an engine from Python, a block at a time."""

import bisect
import ctypes
import operator
from typing import Any

import numpy as np

from rbfsynth.arrays import Floats, Samples
from rbfsynth.engine.ensemble import Ensemble
from rbfsynth.engine.lineup import Lineup
from rbfsynth.engine.memory import Memory
from rbfsynth.engine.midi.interpreter import Interpreter
from rbfsynth.engine.realtime.core import entry_point
from rbfsynth.engine.realtime.event import Event, Order
from rbfsynth.engine.realtime.records import dtype_of

_EVENT = dtype_of(Event)
_FRAME = operator.itemgetter(0)
_MOST_EVENTS = 4096  # held back from the engine; one message can make hundreds


def _address_of(array: Samples) -> int:
    """Three times as fast as `array.ctypes.data`, which shows in short blocks."""
    return ctypes.addressof(ctypes.c_char.from_buffer(array.data)) if array.size else 0


class Host:
    def __init__(
        self, lineup: Lineup, rate: int, voices: int, tuning: Floats | None = None
    ) -> None:
        self.memory = Memory(rate, voices)
        self.rate, self._run = self.memory.rate, entry_point().ctypes
        self.frame = self.sounding = self._stamp = 0
        self._waiting: list[tuple[int, bytes]] = []
        self._events: list[tuple[Any, ...]] = []
        self.ensemble = Ensemble(lineup, self.rate, self._emit)
        self.midi = Interpreter(self.ensemble, tuning, self._emit)

    def post(self, frame: int, message: bytes) -> None:
        """A message's meaning depends on those before it, so it is read only once it is due."""
        if frame > self.frame:
            bisect.insort_right(self._waiting, (frame, message), key=_FRAME)
            return
        self.midi.send(message)
        if len(self._events) > _MOST_EVENTS:
            self._fill(np.empty((0, 2), np.float32))

    def process(self, frames: int) -> Samples:
        out = rest = np.empty((frames, 2), np.float32)
        if self._waiting:
            due = bisect.bisect_right(self._waiting, self.frame + frames, key=_FRAME)
            messages, self._waiting[:due] = self._waiting[:due], []
            for frame, message in messages:
                if len(self._events) > _MOST_EVENTS:
                    before, rest = np.split(rest, [frame - self.frame])
                    self._fill(before)
                self._stamp = frame
                self.midi.send(message)
        self._fill(rest)
        return out

    def _fill(self, out: Samples) -> None:
        address, count, frames = 0, len(self._events), len(out)
        if count:
            events, self._events = np.array(self._events, _EVENT), []
            address = events.ctypes.data
        self.sounding = self._run(self.memory.address, address, count, _address_of(out), frames)
        self.frame = self._stamp = self.frame + frames
        self.ensemble.retired.clear()

    def _emit(self, order: Order) -> None:
        self._events.append((self._stamp, *order))
