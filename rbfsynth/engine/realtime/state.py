"""All of one engine's state. It hangs off a single address, which is what a C callback gets."""

from typing import Annotated, Any

from rbfsynth.arrays import Integers, Samples
from rbfsynth.engine.realtime.channel import CHANNELS, Channel
from rbfsynth.engine.realtime.jit import inlined
from rbfsynth.engine.realtime.limiter import Limiter
from rbfsynth.engine.realtime.part import BUS_FRAMES, Bus, Part
from rbfsynth.engine.realtime.patch import Patch
from rbfsynth.engine.realtime.records import Record, finder
from rbfsynth.engine.realtime.reverb import Reverb
from rbfsynth.engine.realtime.simd import LANES
from rbfsynth.engine.realtime.voice import Voice
from rbfsynth.engine.realtime.workshop import Workshop

MAX_VOICES = 1024
MAX_PATCHES = 128
PARTS = MAX_PATCHES * CHANNELS


def slots_for(voices: int) -> int:
    """A stolen voice fades out in its slot while the new note starts in another."""
    return 2 * voices + 8


class Engine(Record):
    voices_at: int
    channels_at: int
    parts_at: int
    slot_count: int
    polyphony: int
    frame: int  # frames rendered so far
    notes_started: int
    in_use: int
    parts_in_use: int
    patches: Annotated[Integers, MAX_PATCHES]  # addresses
    slots: Annotated[Integers, slots_for(MAX_VOICES)]  # those in use, oldest first, then the free
    listed_parts: Annotated[Integers, PARTS]
    limiter: Limiter
    main: Bus
    send: Annotated[Samples, BUS_FRAMES + LANES]
    workshop: Workshop
    reverb: Reverb


engine_at = finder(Engine)
_voice_at, _channel_at, _patch_at, _part_at = map(finder, (Voice, Channel, Patch, Part))


@inlined
def voice_of(engine: Engine, rank: int) -> Any:
    """The voice that is `rank` places from the oldest."""
    return _voice_at(engine.voices_at, engine.slot_count, engine.slots[rank])


@inlined
def channel_of(engine: Engine, number: int) -> Any:
    return _channel_at(engine.channels_at, CHANNELS, number)


@inlined
def patch_of(engine: Engine, number: int) -> Any:
    return _patch_at(engine.patches[number], 1, 0)


@inlined
def part_numbered(engine: Engine, number: int) -> Any:
    return _part_at(engine.parts_at, PARTS, number)


@inlined
def part_of(engine: Engine, voice: Voice) -> Any:
    return part_numbered(engine, voice.patch * CHANNELS + voice.channel)
