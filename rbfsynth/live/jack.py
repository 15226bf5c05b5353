"""Tells when a JACK server has gone, which neither PortAudio nor RtMidi passes on."""

import ctypes
import ctypes.util
import functools
import sys
from contextlib import suppress

_NO_START_SERVER = 1
_Shutdown = ctypes.CFUNCTYPE(None, ctypes.c_void_p)


@functools.cache
def load_system_jack() -> ctypes.CDLL | None:
    """Globally: the MIDI wheels bundle a copy that may not speak the server's protocol."""
    if sys.platform == "linux" and (name := ctypes.util.find_library("jack")):
        with suppress(OSError):
            return ctypes.CDLL(name, ctypes.RTLD_GLOBAL)
    return None


class JackWatch:
    """An idle client of the server, if one is running."""

    def __init__(self) -> None:
        self.is_gone = False
        self._jack, self._client = load_system_jack(), ctypes.c_void_p()
        self._on_shutdown = _Shutdown(self._notice)
        if self._jack:
            self._jack.jack_client_open.restype = ctypes.c_void_p
            self._client.value = self._jack.jack_client_open(
                b"rbfsynth-watch", _NO_START_SERVER, None
            )
        if self._jack and self._client:
            self._jack.jack_on_shutdown(self._client, self._on_shutdown, None)

    def close(self) -> None:
        if self._jack and self._client:
            self._jack.jack_client_close(self._client)

    def _notice(self, _argument: int | None) -> None:
        self.is_gone = True
