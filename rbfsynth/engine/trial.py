"""Tries a patch in an engine of its own, where nobody hears it."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from rbfsynth.arrays import Floats
from rbfsynth.engine.core import api
from rbfsynth.engine.instance import Call, Instance, sending
from rbfsynth.engine.patches.build import build_patch
from rbfsynth.engine.patches.patch_data import PatchData
from rbfsynth.preset.preset import Preset


class Trial(NamedTuple):
    tone: Floats  # in mono
    notices: list[Any]
    patch: Any  # these two are records
    voice: Any


def faults(patch: PatchData, key: int, rate: float) -> list[Any]:
    """The notices that playing this key would give."""
    instance = _instance_with(patch, rate)
    instance.make(Call(api.check_key, (0, key)))
    return instance.notices()


def one_note(preset: Preset, key: int, rate: float, frames: int, velocity: int = 100) -> Trial:
    patch = build_patch(preset)
    instance = _instance_with(patch, rate)
    tone = _play(instance, key, velocity, frames)
    return Trial(tone, instance.notices(), patch.record, instance.first_voice)


def each_note(
    preset: Preset, notes: Iterable[tuple[int, int]], rate: float, frames: int
) -> Iterator[Floats]:
    """Each key and velocity from silence, in mono."""
    patch = build_patch(preset)
    instance = _instance_with(patch, rate)
    for key, velocity in notes:
        yield _play(instance, key, velocity, frames)
        instance.make(Call(api.reset))


def _play(instance: Instance, key: int, velocity: int, frames: int) -> Floats:
    out = np.empty((frames, 2), np.float32)
    instance.make(sending(0, bytes([0x90, key, velocity])))
    instance.make(Call(api.process, (0, 0, out.ctypes.data, frames)))
    return np.asarray(out.mean(axis=1, dtype=float))


def _instance_with(patch: PatchData, rate: float) -> Instance:
    instance = Instance(rate, 1)
    instance.make(Call(api.load, (0, patch.address)))
    return instance
