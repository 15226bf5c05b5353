"""The MIDI inputs in use, as they come and go."""

import logging
import threading
from collections.abc import Callable
from typing import Any

from rbfsynth.errors import RbfsynthError, warn
from rbfsynth.live.clock import now
from rbfsynth.live.keyboard import Keyboard

POLL_TIME = 0.001  # seconds
_HEAD_START = 1.5 * POLL_TIME  # so that a message is in the ring before its time, however it fell

_log = logging.getLogger(__name__)


class Keyboards:
    def __init__(self, driver: Any, wanted: str | None = None, virtual: bool = False) -> None:
        self._driver, self._wanted, self._virtual = driver, wanted, virtual
        self._open: dict[str, Keyboard] = {}
        self._refused: set[str] = set()
        self._parting: list[bytes] = []
        self._lock = threading.Lock()
        others = [] if wanted is None else [n for n in driver.inputs() if not _is_echo(n)]
        if others and not self._matching():
            listed = ", ".join(f"'{name}'" for name in others)
            raise RbfsynthError(f"No MIDI input matches '{wanted}'. Give --midi one of: {listed}.")

    @property
    def names(self) -> list[str]:
        return list(self._open)

    def scan(self, announce: bool = True) -> None:
        """From one thread only."""
        if self._virtual:
            if not self._open:
                self._add(self._driver.open_virtual())
            return
        present = self._matching()
        self._refused &= set(present)
        for name in [name for name in self._open if name not in present]:
            self._remove(name)
            _log.info("Disconnected: %s", name)
        for name in [name for name in present if name not in self._open]:
            try:
                self._add(self._driver.open(name))
            except RbfsynthError as error:
                if name not in self._refused:
                    warn(str(error))
                self._refused.add(name)
            else:
                _log.log(logging.INFO if announce else logging.DEBUG, "Connected: %s", name)

    def poll(self, send: Callable[[bytes, float], None]) -> None:
        with self._lock:
            time = now()
            batch = [stamped for each in self._open.values() for stamped in each.poll(time)]
            batch += [(time, message) for message in self._parting]
            self._parting.clear()
        for time, message in sorted(batch, key=lambda stamped: stamped[0]):
            send(message, time + _HEAD_START)

    def close(self) -> None:
        for name in self.names:
            self._remove(name)

    def _matching(self) -> list[str]:
        names = self._driver.inputs()
        if self._wanted is None:
            return [name for name in names if not _is_echo(name)]
        return [name for name in names if self._wanted.strip().casefold() in name.casefold()]

    def _add(self, port: Any) -> None:
        with self._lock:
            self._open[port.name] = Keyboard(port, now())

    def _remove(self, name: str) -> None:
        with self._lock:
            keyboard = self._open.pop(name)
            self._parting += keyboard.parting_messages()
        keyboard.port.close()


def _is_echo(name: str) -> bool:
    """ALSA's loop-back port is always there, and would double whatever is routed through it."""
    return "midi through" in name.casefold().replace("-", " ")
