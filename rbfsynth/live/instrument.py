"""An engine behind the callback. Its methods may be called from any thread but the callback's."""

import threading
from typing import NamedTuple

from rbfsynth.arrays import Floats
from rbfsynth.engine.ensemble import Ensemble
from rbfsynth.engine.lineup import Lineup
from rbfsynth.engine.memory import Memory, touch
from rbfsynth.engine.midi.interpreter import Interpreter
from rbfsynth.engine.playability import problem, refuse_silence
from rbfsynth.engine.realtime.core import entry_point
from rbfsynth.engine.realtime.event import Event, Order
from rbfsynth.engine.realtime.records import allocate
from rbfsynth.live.callback import MOST_EVENTS, Deck, stream_callback
from rbfsynth.live.native import now, set_clock
from rbfsynth.live.ring import RingWriter

VOICES = 128


class Status(NamedTuple):
    preset: str
    voices: int
    level: float  # the peak since the last status
    load: float  # likewise
    underruns: int


class Instrument:
    def __init__(self, lineup: Lineup, rate: int, tuning: Floats | None = None) -> None:
        self._memory, self._decks = Memory(rate, VOICES), allocate(Deck, 1)
        self._due = allocate(Event, MOST_EVENTS)
        self.rate, self.deck, self.address = rate, self._decks[0], self._decks.ctypes.data
        deck = self.deck
        deck.process, deck.engine, deck.rate = entry_point().address, self._memory.address, rate
        deck.channels, deck.due_at = 2, self._due.ctypes.data
        set_clock(deck.clock)
        self.callback = stream_callback()
        self._keys, self._song = RingWriter(deck.keys), RingWriter(deck.song)
        self._lock = threading.Lock()
        self._ring, self._stamp, self._channel, self._idle_block = self._keys, 0, 0, -1
        self.ensemble = Ensemble(lineup, rate, self._emit)
        self.midi = Interpreter(self.ensemble, tuning, self._emit)
        self.ensemble.refuse_silence()
        self.ensemble.seat_all()
        for role in lineup.roles():
            problem(self.ensemble.seat(role).voicing, 21)  # whatever that imports, it does now
        self._memory.touch()
        touch(self._decks)
        self.flush()

    @property
    def is_behind(self) -> bool:
        return self._keys.is_behind or self._song.is_behind

    @property
    def has_caught_up(self) -> bool:
        return self._keys.is_empty and self._song.is_empty

    def send(self, message: bytes, time: float) -> None:
        """To sound one block after `time`, on the clock of `native.now`."""
        with self._lock:
            self._ring, self._stamp = self._keys, round(time * 1e9)
            self._channel = message[0] & 15 if message[0] >> 4 in (0x9, 0xC) else self._channel
            self.midi.send(message)

    def schedule(self, message: bytes | None, frame: int) -> None:
        """For a song, in order. None ends it, and lets go of every key."""
        with self._lock:
            self._ring, self._stamp = self._song, frame
            if message is None:
                self.midi.let_go()
            else:
                self.midi.send(message)

    def change(self, lineup: Lineup) -> None:
        """From one thread only. After an error, the old presets play on."""
        voicings = self.ensemble.prepare(lineup)
        for voicing in voicings.values():
            refuse_silence(voicing)
        with self._lock:
            self._ring, self._stamp = self._keys, round(now() * 1e9)
            self.ensemble.adopt(lineup, voicings)
            for channel in self.midi.channels if lineup.browses and lineup.chosen[None] else ():
                channel.program = None  # back to the preset that is being edited
            self._idle_block = -1

    def flush(self) -> None:
        """Hand what has been sent to the callback."""
        with self._lock:
            self._keys.flush()
            self._song.flush()
            if self.ensemble.retired and self._keys.is_empty:
                # The block that took the last event may still be running.
                blocks = int(self.deck.blocks)
                self._idle_block = blocks if self._idle_block < 0 else self._idle_block
                if blocks > self._idle_block:
                    self.ensemble.retired.clear()

    def status(self) -> Status:
        deck, program = self.deck, self.midi.channels[self._channel].program
        seat = self.ensemble.seat(self.ensemble.lineup.role_of(self._channel, program))
        peaks = float(deck.peak_level), float(deck.peak_load)
        deck.readings += 1
        return Status(seat.voicing.preset.name, int(deck.voices), *peaks, int(deck.underruns))

    def _emit(self, order: Order) -> None:
        self._ring.put(self._stamp, order)
