"""A feedback synthesizer whose nonlinear map is a fitted RBF network.

The names in `__all__` are the public surface. Every module below is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rbfsynth.errors import RbfsynthError, RbfsynthWarning

if TYPE_CHECKING:
    from rbfsynth.engine.synth import Synth
    from rbfsynth.formats.scala import load_tuning
    from rbfsynth.learning.learn import learn
    from rbfsynth.loop.system import Loop
    from rbfsynth.preset.preset import Preset
    from rbfsynth.rbf.fitting import fit
    from rbfsynth.rbf.network import Network
    from rbfsynth.rendering import render

__all__ = [
    "Loop",
    "Network",
    "Preset",
    "RbfsynthError",
    "RbfsynthWarning",
    "Synth",
    "fit",
    "learn",
    "load_tuning",
    "render",
]

# Imported on first use, so that only those who make sound wait for numba.
_HOMES = {
    "Loop": "loop.system",
    "Network": "rbf.network",
    "fit": "rbf.fitting",
    "learn": "learning.learn",
    "load_tuning": "formats.scala",
    "Preset": "preset.preset",
    "Synth": "engine.synth",
    "render": "rendering",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rbfsynth' has no attribute '{name}'")
    return getattr(import_module(f"rbfsynth.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
