"""The noise around a note: a steady breath, and a chiff as it starts.

A voice makes one short stretch of each, with its zone's spectrum. The breath is read from ever new
places in its stretch, so that it never repeats.
"""

import math
from typing import Annotated

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, load, store
from rbfsynth.engine.core.dsp.additive import GUARD, LARGEST_TABLE, amplitudes_of, synthesize
from rbfsynth.engine.core.dsp.noise import scrambled
from rbfsynth.engine.core.dsp.ramp import Ramp, advance, aim, hold
from rbfsynth.engine.core.instrument.zones import (
    BREATH,
    BREATH_LEVEL,
    CHIFF,
    ROW,
    Zones,
    blend,
    keys_above,
    level_at,
)
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.engine.core.voice.wander import GRAINS

LENGTH = LARGEST_TABLE
_GRAIN = 2000  # frames of one cross-fade
_HIGHEST = 20_000.0  # Hz
_QUIET = 1e-3


class Breath(Record):
    made_for: int  # the patch's address, or 0, as the stretches wait until they are needed
    not_before: float  # the age from which they may be made
    stated: float  # the level in dB of the zone that they were made from
    going_at: int  # the two places that are being read
    coming_at: int
    chiff_at: int
    grains: int
    progress: float  # of the cross-fade
    going: Ramp
    coming: Ramp
    chiff: Ramp
    noise: Annotated[Samples, 2, LENGTH + GUARD]  # breath, and chiff


@inlined
def start_breath(breath: Breath) -> None:
    breath.made_for, breath.grains, breath.progress = 0, 0, 1.0
    breath.going_at = breath.coming_at = breath.chiff_at = 0
    hold(breath.going, 0.0)
    hold(breath.coming, 0.0)
    hold(breath.chiff, 0.0)


@compiled
def make_breath(
    breath: Breath,
    zones: Zones,
    key: float,
    velocity: float,
    seed: int,
    scratch: Scratch,
    rate: float,
) -> None:
    """The zones give each spectrum as the power in one Hz."""
    blend(zones, key, velocity, scratch.row, ROW)
    breath.stated, spacing = scratch.row[BREATH_LEVEL], rate / LENGTH
    first, scale = 69 + 12 * math.log2(spacing / 440), math.sqrt(2 * spacing)
    count = min(int(_HIGHEST / spacing), LENGTH // 2 - 1)
    for at in range(0, count, LANES):
        keys = load(keys_above(), at) + first
        store(scratch.amplitudes[0], at, amplitudes_of(level_at(scratch.row, BREATH, keys)) * scale)
        store(scratch.amplitudes[1], at, amplitudes_of(level_at(scratch.row, CHIFF, keys)) * scale)
    synthesize(breath.noise, LENGTH, scratch.amplitudes, count, scrambled(seed + GRAINS, 0))


@compiled
def aim_breath(breath: Breath, level: float, chiff: float, seed: int, frames: int) -> None:
    if breath.progress >= 1 and abs(breath.going.value) < _QUIET * abs(breath.coming.value) + 1e-9:
        breath.grains, breath.progress = breath.grains + 1, 0.0
        breath.going_at, breath.coming_at = (
            breath.coming_at,
            scrambled(seed + GRAINS, breath.grains),
        )
        hold(breath.going, breath.coming.value)
        hold(breath.coming, 0.0)
    angle = math.pi / 2 * min(breath.progress + frames / _GRAIN, 1.0)
    level *= 1 + (angle - math.pi / 2 * breath.progress) ** 2 / 12  # a straight ramp cuts the arc
    aim(breath.going, level * math.cos(angle), frames, 1.0)
    aim(breath.coming, level * math.sin(angle), frames, 1.0)
    aim(breath.chiff, chiff if chiff > _QUIET else 0.0, frames, 1.0)


@inlined
def advance_breath(breath: Breath, frames: int) -> None:
    advance(breath.going, frames)
    advance(breath.coming, frames)
    advance(breath.chiff, frames)
    breath.progress += frames / _GRAIN
    breath.going_at, breath.coming_at = breath.going_at + frames, breath.coming_at + frames
    breath.chiff_at += frames
