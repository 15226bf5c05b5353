"""Keeps the engine's patches in step with a lineup of presets."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from rbfsynth.engine.lineup import Lineup, Role
from rbfsynth.engine.playability import problem, refuse_silence
from rbfsynth.engine.realtime.event import HAND_OVER, LOAD, Order
from rbfsynth.engine.realtime.state import MAX_PATCHES
from rbfsynth.engine.voicing import Voicing
from rbfsynth.errors import warn


class Seat(NamedTuple):
    number: int  # of the patch
    voicing: Voicing
    checked: set[int]  # keys


class Ensemble:
    def __init__(self, lineup: Lineup, rate: int, emit: Callable[[Order], None]) -> None:
        self.lineup, self._rate, self._emit = lineup, rate, emit
        self._seats: dict[Role, Seat] = {}
        self._free = deque(range(MAX_PATCHES))  # oldest first, so that releases have time to end
        self._loaded: dict[int, Voicing] = {}
        self._warned: set[str] = set()
        # The engine may read these until it has had the events that replace them.
        self.retired: list[Voicing] = []

    def seat(self, role: Role) -> Seat:
        if role not in self._seats:
            voicing = Voicing(self.lineup.preset_for(role), self._rate)
            self._load(role, self._free.popleft(), voicing)
        return self._seats[role]

    def seat_all(self) -> None:
        """Fit now, not in the middle of someone's first note."""
        for role in self.lineup.roles():
            self.seat(role)

    def refuse_silence(self) -> None:
        for role, preset in self.lineup.chosen.items():
            if preset:
                refuse_silence(self.seat(role).voicing)

    def change(self, lineup: Lineup) -> None:
        """Sounding notes move smoothly to the new presets. After an error, nothing has changed."""
        self.adopt(lineup, self.prepare(lineup))

    def prepare(self, lineup: Lineup) -> dict[Role, Voicing]:
        """The slow half of `change`, which alters nothing."""
        return {
            role: Voicing(preset, self._rate, seat.voicing)
            for role, seat in list(self._seats.items())
            if (preset := lineup.preset_for(role)) != seat.voicing.preset
        }

    def adopt(self, lineup: Lineup, voicings: dict[Role, Voicing]) -> None:
        self.lineup = lineup
        self._warned.clear()
        for role, voicing in voicings.items():
            old = self._seats[role]
            if voicing.build == old.voicing.build:
                self._load(role, old.number, voicing)
                continue
            self._load(role, self._free.popleft(), voicing)
            self._free.append(old.number)
            if old.voicing.preset.kind != "decaying":
                self._emit(Order(HAND_OVER, source=old.number, patch=self._seats[role].number))

    def check(self, seat: Seat, key: int) -> None:
        if key not in seat.checked:
            seat.checked.add(key)
            self.warn_once(problem(seat.voicing, key))

    def warn_once(self, message: str | None) -> None:
        if message and message not in self._warned:
            self._warned.add(message)
            warn(message)

    def _load(self, role: Role, number: int, voicing: Voicing) -> None:
        self._emit(Order(LOAD, patch=number, source=voicing.address))
        if number in self._loaded:
            self.retired.append(self._loaded[number])
        self._loaded[number], self._seats[role] = voicing, Seat(number, voicing, set())
