"""How engine code is compiled."""

import hashlib
import logging
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache
from numba.core.event import Listener, install_listener

from rbfsynth.engine.realtime.linking import link_into_callers

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, code that would allocate does not compile at all.
OPTIONS = {"_nrt": False, "error_model": "numpy"}
# What reading a cache file raises after, say, a power cut has left it short or zeroed.
_DAMAGE = (pickle.UnpicklingError, EOFError, ValueError, LookupError, AttributeError, TypeError)


def compiled(function: Function) -> Function:
    """Make a function callable from compiled code."""
    link_into_callers(function, inline=False)
    return function


def inlined(function: Function) -> Function:
    """As `compiled`, for the small functions inside sample loops."""
    link_into_callers(function, inline=True)
    return function


def source_digest(*more: Path) -> str:
    """numba checks only an entry point's own file for changes, so entry points close over this."""
    here = Path(__file__).parent
    constants = ("notes.py", "preset/controllers.py", "preset/limits.py", "preset/parameters.py")
    sources = [*sorted(here.glob("*.py")), *(here.parents[1] / name for name in constants), *more]
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    for source in sources:
        digest.update(source.read_bytes())
    return digest.hexdigest()


class _Announcer(Listener):
    """Speaks up only when the cache could not help."""

    def __init__(self, what: str) -> None:
        self._what, self._announced = what, False

    def on_start(self, event: object) -> None:
        if not self._announced:
            self._announced = True
            logging.getLogger(__name__).info("Compiling %s for this machine, once...", self._what)

    def on_end(self, event: object) -> None:
        pass


def c_function(signature: str, function: Callable[..., Any], what: str) -> Any:
    """Compile an entry point, or load it from the cache. It has `.address` and `.ctypes`."""
    with install_listener("numba:compile", _Announcer(what)):
        try:
            try:
                return numba.cfunc(signature, cache=True, **OPTIONS)(function)
            except _DAMAGE:
                FunctionCache(function).flush()
                return numba.cfunc(signature, cache=True, **OPTIONS)(function)
        except (RuntimeError, OSError):  # no folder can hold numba's cache, or its disk is full
            entry = numba.cfunc(signature, **OPTIONS)(function)
    logging.getLogger(__name__).info(
        "The compiled code could not be saved, so the next run will compile too. "
        "Set NUMBA_CACHE_DIR to a folder that you may write to, on a disk with room."
    )
    return entry
