"""Runs the signal's path for some frames: voices, then parts, the reverb and the limiter."""

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.vectors import LANES, splat, store
from rbfsynth.engine.core.mix.limiter import limit
from rbfsynth.engine.core.mix.part import BUS_FRAMES, mix_part
from rbfsynth.engine.core.mix.reverb import reverberate
from rbfsynth.engine.core.pool import free_finished
from rbfsynth.engine.core.state import Engine, instrument_of, part_of, voice_of
from rbfsynth.engine.core.voice.mixing import mix_voice
from rbfsynth.engine.core.voice.span import plan_span
from rbfsynth.engine.core.voice.voice import FINISHED


@compiled
def render(engine: Engine, out: Samples) -> None:
    for done in range(0, len(out), BUS_FRAMES):
        frames, main = min(len(out) - done, BUS_FRAMES), engine.main
        _mix_voices(engine, frames)
        _mix_parts(engine, frames)
        reverberate(engine.reverb, engine.send, main, frames)
        limit(engine.limiter, main.left, main.right, out[done : done + frames], engine.rate)
    engine.frame += len(out)


@inlined
def _mix_voices(engine: Engine, frames: int) -> None:
    any_finished = False
    for rank in range(engine.voices_in_use):
        voice, done = voice_of(engine, rank), 0
        while done < frames:
            if voice.span.played == voice.span.frames:
                plan_span(voice, instrument_of(engine, voice.slot), engine.scratch)
                if voice.state == FINISHED:
                    any_finished = True
                    break
            count = min(frames - done, voice.span.frames - voice.span.played)
            if not engine.is_muted[voice.channel]:
                mix_voice(voice, engine.scratch, part_of(engine, voice.part).bus, done, count)
            voice.span.played, done = voice.span.played + count, done + count
    if any_finished:
        free_finished(engine)


@inlined
def _mix_parts(engine: Engine, frames: int) -> None:
    for at in range(0, frames, LANES):
        store(engine.main.left, at, splat(0))
        store(engine.main.right, at, splat(0))
        store(engine.send, at, splat(0))
    kept, order = 0, engine.part_order
    for rank in range(engine.parts_in_use):
        part = part_of(engine, order[rank])
        body = instrument_of(engine, part.slot).body
        if mix_part(part, body, engine.main, engine.send, frames, engine.rate) or part.voices:
            order[kept], order[rank] = order[rank], order[kept]
            kept += 1
    engine.parts_in_use = kept
