"""Events on their way to the callback. One thread writes and the callback reads, with no lock."""

import threading
from collections import deque
from typing import Any

from rbfsynth.engine.memory import touch
from rbfsynth.engine.realtime.event import Event, Order
from rbfsynth.engine.realtime.records import Record, allocate

RING_EVENTS = 4096


class Ring(Record):
    events_at: int
    written: int  # events so far; only the writer changes it
    taken: int  # only the callback changes it


class RingWriter:
    """What does not fit waits here, in order, so nothing is ever dropped."""

    def __init__(self, ring: Any) -> None:
        self._ring, self._events = ring, allocate(Event, RING_EVENTS)
        touch(self._events)
        ring.events_at = self._events.ctypes.data
        self._waiting: deque[tuple[Any, ...]] = deque()
        self._written, self._barrier = 0, threading.Lock()

    @property
    def is_empty(self) -> bool:
        return not self._waiting and self._ring["taken"] == self._written

    @property
    def is_behind(self) -> bool:
        return bool(self._waiting)

    def put(self, stamp: int, order: Order) -> None:
        self._waiting.append((stamp, *order))

    def flush(self) -> None:
        if not self._waiting:
            return
        room = RING_EVENTS - (self._written - int(self._ring["taken"]))
        with self._barrier:
            for _ in range(min(room, len(self._waiting))):
                self._events[self._written % RING_EVENTS] = self._waiting.popleft()
                self._written += 1
        with self._barrier:  # Python's only fence: the events are in memory before their count
            self._ring["written"] = self._written
