"""Tries a patch in an engine of its own, where nobody hears it."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from rbfsynth.arrays import Floats
from rbfsynth.engine.core import api
from rbfsynth.engine.core.midi.messages import NOTE_ON
from rbfsynth.engine.core.notices import MAY_OVERBLOW
from rbfsynth.engine.instance import Call, Instance, sending
from rbfsynth.engine.patches.build import build_patch
from rbfsynth.engine.patches.patch_data import PatchData
from rbfsynth.engine.patches.strikes import keep_tone_only
from rbfsynth.preset.preset import Preset, traits_of


class Trial(NamedTuple):
    tone: Floats  # in mono
    notices: list[Any]
    patch: Any  # these two are records
    voice: Any


class Tryout:
    """Plays one preset's notes, each from silence, in mono and with no limiter.

    `tone_only`: a struck note has one string, and no thump or drop.
    """

    def __init__(self, preset: Preset, rate: float, tone_only: bool = False) -> None:
        self.rate, self.is_kit = rate, traits_of(preset).is_kit
        self._patch = build_patch(preset)
        if tone_only:
            keep_tone_only(self._patch)
        self._instance = _instance_with(self._patch, rate)
        self._instance.make(Call(api.set_volume, (1.0, False)))
        self._faults: dict[int, list[int]] = {}

    def play(self, key: int, velocity: int, frames: int) -> Floats:
        self._instance.make(Call(api.reset))
        tone = _play(self._instance, key, velocity, frames)
        self._faults.setdefault(key, []).extend(int(n.kind) for n in self._instance.notices())
        return tone

    def faults(self, key: int) -> list[int]:
        """The kinds of notice that a key has given."""
        return self._faults[key]

    def may_overblow(self, key: int) -> bool:
        return MAY_OVERBLOW in self.faults(key)


def faults(patch: PatchData, key: int, rate: float) -> list[Any]:
    """The notices that playing this key would give."""
    instance = _instance_with(patch, rate)
    instance.make(Call(api.check_key, (0, key)))
    return instance.notices()


def one_note(preset: Preset, key: int, rate: float, frames: int, velocity: int = 100) -> Trial:
    patch = build_patch(preset, only_key=key)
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
    instance.make(sending(0, bytes([NOTE_ON, key, velocity])))
    instance.make(Call(api.process, (0, 0, out.ctypes.data, frames)))
    return np.asarray(out.mean(axis=1, dtype=float))


def _instance_with(patch: PatchData, rate: float) -> Instance:
    instance = Instance(rate, 1)
    instance.make(Call(api.load, (0, patch.address)))
    return instance
