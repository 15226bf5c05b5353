"""Notices a key on the computer's keyboard, without waiting for Enter."""

import os
import select
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


def can_hear_keys() -> bool:
    """A job in the background would be stopped for touching the terminal."""
    with suppress(OSError):
        return os.isatty(0) and (sys.platform == "win32" or os.tcgetpgrp(0) == os.getpgrp())
    return os.isatty(0)  # it is not this process's own terminal, so that cannot happen


if sys.platform == "win32":
    import msvcrt

    def _was_pressed() -> bool:
        pressed = False
        while msvcrt.kbhit():
            pressed = msvcrt.getwch() is not None
        return pressed

    @contextmanager
    def key_presses() -> Iterator[Callable[[], bool]]:
        yield _was_pressed

else:
    import termios
    import tty

    def _was_pressed() -> bool:
        with suppress(OSError):
            return can_hear_keys() and bool(select.select([0], [], [], 0)[0] and os.read(0, 4096))
        return False

    @contextmanager
    def key_presses() -> Iterator[Callable[[], bool]]:
        """Yields what says whether any key has been pressed since it was last asked."""
        before = None
        with suppress(termios.error):
            if can_hear_keys():
                before = termios.tcgetattr(0)
                tty.setcbreak(0, termios.TCSANOW)
        try:
            yield _was_pressed
        finally:
            with suppress(termios.error):  # the terminal may have closed
                if before and can_hear_keys():
                    termios.tcsetattr(0, termios.TCSANOW, before)
