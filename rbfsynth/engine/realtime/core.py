"""The engine's entry point: events in, samples out."""

from functools import cache
from typing import Any

from rbfsynth.arrays import Samples
from rbfsynth.engine.realtime.channel import CHANNELS
from rbfsynth.engine.realtime.dispatch import apply_event
from rbfsynth.engine.realtime.event import Event
from rbfsynth.engine.realtime.jit import c_function, compiled, inlined, source_digest
from rbfsynth.engine.realtime.limiter import limit
from rbfsynth.engine.realtime.mixing import mix_voice
from rbfsynth.engine.realtime.part import BUS_FRAMES, mix_part
from rbfsynth.engine.realtime.pool import free_finished, sounding
from rbfsynth.engine.realtime.records import finder, frames_at
from rbfsynth.engine.realtime.reverb import reverberate
from rbfsynth.engine.realtime.simd import LANES, splat
from rbfsynth.engine.realtime.simd_memory import store
from rbfsynth.engine.realtime.span import plan_span
from rbfsynth.engine.realtime.state import (
    Engine,
    engine_at,
    part_numbered,
    part_of,
    patch_of,
    voice_of,
)

_event_at = finder(Event)


@compiled
def process(engine: Engine, events: int, count: int, out: Samples) -> None:
    """Fill `out`, applying the `count` time-ordered events at `events`, each on its frame."""
    done, applied = 0, 0
    while True:
        while applied < count and _event_at(events, count, applied).frame <= engine.frame:
            apply_event(engine, _event_at(events, count, applied))
            applied += 1
        frames = min(len(out) - done, BUS_FRAMES)
        if frames == 0:
            return
        if applied < count:
            frames = min(frames, _event_at(events, count, applied).frame - engine.frame)
        _mix_voices(engine, frames)
        _mix_parts(engine, frames)
        reverberate(engine.reverb, engine.send, engine.main, frames)
        main, rate = engine.main, engine.workshop.rate
        limit(engine.limiter, main.left, main.right, out[done : done + frames], rate)
        done += frames
        engine.frame += frames


@inlined
def _mix_voices(engine: Engine, frames: int) -> None:
    any_finished = False
    for rank in range(engine.in_use):
        voice, done = voice_of(engine, rank), 0
        while done < frames:
            if voice.played == voice.span:
                plan_span(voice, patch_of(engine, voice.patch), engine.workshop)
                if voice.finished:
                    any_finished = True
                    break
            count = min(frames - done, voice.span - voice.played)
            mix_voice(voice, part_of(engine, voice).bus, done, count)
            done += count
    if any_finished:
        free_finished(engine)


@inlined
def _mix_parts(engine: Engine, frames: int) -> None:
    for at in range(0, frames, LANES):
        store(engine.main.left, at, splat(0))
        store(engine.main.right, at, splat(0))
        store(engine.send, at, splat(0))
    kept = 0
    for rank in range(engine.parts_in_use):
        number = engine.listed_parts[rank]
        part, body = part_numbered(engine, number), patch_of(engine, number // CHANNELS).body
        rings = mix_part(part, body, engine.main, engine.send, frames, engine.workshop.rate)
        part.listed = rings or part.voices > 0
        engine.listed_parts[kept] = number
        kept += part.listed
    engine.parts_in_use = kept


@cache
def entry_point() -> Any:
    """`process` as a C function of (engine, events, count, out, frames). Returns the voices."""
    digest = source_digest()

    def run(address: int, events: int, count: int, out: int, frames: int) -> int:
        _ = digest
        engine = engine_at(address, 1, 0)
        process(engine, events, count, frames_at(out, frames, 2))
        return sounding(engine)

    return c_function("intp(intp, intp, intp, intp, intp)", run, "the engine")
