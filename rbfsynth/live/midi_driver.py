"""MIDI inputs, as mido ports over RtMidi's own queue.

mido's RtMidi port parses each message in the driver's thread. Under JACK that is the real-time
thread, which would then wait for the GIL; and its queue could not be made long enough for a flood.
"""

from contextlib import suppress
from importlib import import_module
from typing import Any

import mido

from rbfsynth.errors import RbfsynthError, suggestion
from rbfsynth.live.jack import load_system_jack
from rbfsynth.live.remedies import remedy

CLIENT = "rbfsynth"
_APIS = {"alsa": "alsa", "coremidi": "core", "winmm": "winmm", "jack": "jack"}  # RtMidi's names
_BINDINGS = ("rtmidi", "supriya_midi")  # alike, as far as they are used here
_QUEUE = 1 << 17


def checked_api(api: str | None) -> None:
    if api is not None and api.lower() not in _APIS:
        raise RbfsynthError(f"There is no MIDI driver '{api}'. {suggestion(api, _APIS)}")


def _binding() -> Any:
    load_system_jack()
    for name in _BINDINGS:
        with suppress(ImportError):
            return import_module(name)
    raise RbfsynthError(f"MIDI input needs python-rtmidi, which did not load. {remedy('binding')}")


class Port(mido.ports.BaseInput):
    """Each message's `time` is the seconds since the one before."""

    def _open(self, client: Any) -> None:
        self._client = client
        client.ignore_types(False, False, False)  # clock and active sensing are signs of life

    def _receive(self, block: bool = True) -> Any:
        while received := self._client.get_message():
            with suppress(ValueError, TypeError):
                return mido.Message.from_bytes(*received)
        return None

    def _close(self) -> None:
        self._client.close_port()
        self._client.delete()


class Driver:
    """The bindings raise several classes of error, with only `Exception` in common."""

    def __init__(self, api: str | None = None) -> None:
        self._binding = _binding()
        for name in _APIS if api is None else [api.lower()]:
            self.name, self._api = name, self._binding.get_compiled_api_by_name(_APIS[name])
            if getattr(self._api, "value", self._api):  # 0 would mean any
                with suppress(Exception):
                    self._lister = self._binding.MidiIn(self._api, f"{CLIENT}-scan", 1)
                    return
        which = (
            "No MIDI driver answers" if api is None else f"The MIDI driver {api} does not answer"
        )
        others = "" if api is None else " Without --midi-api, every driver is tried."
        raise RbfsynthError(f"{which}. {remedy('midi')}{others}")

    def close(self) -> None:
        """A client that just vanishes stalls a JACK server for everyone."""
        self._lister.delete()

    def inputs(self) -> list[str]:
        return [name for name in self._lister.get_ports() if name]

    def open(self, name: str) -> Port:
        try:
            client = self._binding.MidiIn(self._api, f"{CLIENT}-in", _QUEUE)
            port = Port(name, client=client)
            client.open_port(client.get_ports().index(name), "in")
        except Exception:
            raise RbfsynthError(
                f"Cannot open the MIDI input '{name}'. Close any other program that has it."
            ) from None
        return port

    def open_virtual(self) -> Port:
        try:
            client = self._binding.MidiIn(self._api, CLIENT, _QUEUE)
            port = Port(CLIENT, client=client)
            client.open_virtual_port(CLIENT)
        except Exception:
            raise RbfsynthError(f"Cannot open a virtual MIDI port. {remedy('virtual')}") from None
        return port
