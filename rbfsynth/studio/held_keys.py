"""Follows which keys are down, so that their notes can be struck again."""

_NOTE_OFF, _NOTE_ON, _CONTROL, _RESET = 0x80, 0x90, 0xB0, 0xFF
_ENDS_NOTES = {120, *range(123, 128)}  # controllers


class HeldKeys:
    def __init__(self) -> None:
        self._velocities: dict[tuple[int, int], int] = {}  # by channel and key

    def hear(self, message: bytes) -> None:
        if message == bytes([_RESET]):
            self._velocities.clear()
        elif len(message) == 3:
            kind, channel, (number, value) = message[0] & 0xF0, message[0] & 15, message[1:]
            if kind == _NOTE_ON and value:
                self._velocities[channel, number] = value
            elif kind in (_NOTE_ON, _NOTE_OFF):
                self._velocities.pop((channel, number), None)
            elif kind == _CONTROL and number in _ENDS_NOTES:
                self._velocities = {k: v for k, v in self._velocities.items() if k[0] != channel}

    def pressed_again(self) -> bytes:
        return b"".join(
            bytes([_NOTE_OFF | channel, key, 0, _NOTE_ON | channel, key, velocity])
            for (channel, key), velocity in self._velocities.items()
        )
