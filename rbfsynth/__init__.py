"""A feedback synthesizer whose nonlinear map is a fitted RBF network.

The names in `__all__` are the public surface. Every module below is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rbfsynth.engine.synth import Synth
    from rbfsynth.errors import RbfsynthError, RbfsynthWarning
    from rbfsynth.formats.scala import load_tuning
    from rbfsynth.inspection.keyboard import check
    from rbfsynth.learning.learn import learn
    from rbfsynth.loop.system import Loop
    from rbfsynth.preset.bank import presets
    from rbfsynth.preset.preset import Preset
    from rbfsynth.rbf.fitting import fit
    from rbfsynth.rbf.network import Network
    from rbfsynth.rendering.arrays import render, tone

    __version__: str

__all__ = [
    "Loop",
    "Network",
    "Preset",
    "RbfsynthError",
    "RbfsynthWarning",
    "Synth",
    "check",
    "fit",
    "learn",
    "load_tuning",
    "presets",
    "render",
    "tone",
]

# Imported on first use, so that the command is ready for Ctrl-C at once.
_HOMES = {
    "RbfsynthError": "errors",
    "RbfsynthWarning": "errors",
    "Loop": "loop.system",
    "Network": "rbf.network",
    "fit": "rbf.fitting",
    "learn": "learning.learn",
    "load_tuning": "formats.scala",
    "Preset": "preset.preset",
    "Synth": "engine.synth",
    "check": "inspection.keyboard",
    "presets": "preset.bank",
    "render": "rendering.arrays",
    "tone": "rendering.arrays",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("rbfsynth")
    if name not in _HOMES:
        raise AttributeError(f"module 'rbfsynth' has no attribute '{name}'")
    return getattr(import_module(f"rbfsynth.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
