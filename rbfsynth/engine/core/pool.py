"""Which voices and parts are in use, and which gives way when there are too many."""

from typing import Any

from rbfsynth.engine.compiler.addresses import address_of, clear
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import size_of
from rbfsynth.engine.core.mix.part import Part
from rbfsynth.engine.core.state import (
    SPARE_VOICES,
    Engine,
    part_of,
    parts_for,
    voice_of,
    voices_for,
)
from rbfsynth.engine.core.voice.voice import FINISHED, HELD, RELEASED, STOLEN, fade_out

QUICK_FADE = 0.008  # seconds: too short to hear as a note, too long to click
_PART_BYTES = size_of(Part)


@compiled
def new_voice(engine: Engine, channel: int, slot: int) -> Any:
    """Call `make_room` first."""
    voice = voice_of(engine, engine.voices_in_use)
    engine.voices_in_use += 1
    engine.voices_started += 1
    voice.channel, voice.slot, voice.part = channel, slot, _part_for(engine, channel, slot)
    voice.random = engine.voices_started * 2654435761 + engine.seed & 0x7FFFFFFF
    part_of(engine, voice.part).voices += 1
    return voice


@compiled
def sounding(engine: Engine) -> int:
    """The notes that count towards the polyphony."""
    count = last = 0
    for rank in range(engine.voices_in_use):
        voice = voice_of(engine, rank)
        if voice.state < STOLEN:  # a section's players are side by side
            count, last = count + (voice.note.number != last), voice.note.number
    return count


@compiled
def free_finished(engine: Engine) -> None:
    kept, order = 0, engine.voice_order
    for rank in range(engine.voices_in_use):
        voice = voice_of(engine, rank)
        if voice.state == FINISHED:
            part_of(engine, voice.part).voices -= 1
        else:
            order[kept], order[rank] = order[rank], order[kept]
            kept += 1
    engine.voices_in_use = kept


@inlined
def _part_for(engine: Engine, channel: int, slot: int) -> int:
    number = 0
    for rank in range(engine.parts_in_use):
        part = part_of(engine, engine.part_order[rank])
        if part.channel == channel and part.slot == slot:
            return int(engine.part_order[rank])
        if not part.voices:
            number = engine.part_order[rank]
    if engine.parts_in_use < parts_for(engine.polyphony):
        number = engine.part_order[engine.parts_in_use]
        engine.parts_in_use += 1
    part = part_of(engine, number)
    clear(address_of(part), _PART_BYTES)
    part.channel, part.slot = channel, slot
    return number


@compiled
def make_room(engine: Engine, players: int) -> None:
    """For one more note."""
    unstolen, room = 0, voices_for(engine.polyphony) - players
    for rank in range(engine.voices_in_use):
        unstolen += voice_of(engine, rank).state < STOLEN
    if unstolen > room - SPARE_VOICES or (unstolen >= engine.polyphony <= sounding(engine)):
        victim = voice_of(engine, _least_missed(engine, False)).note.number
        for rank in range(engine.voices_in_use):
            voice = voice_of(engine, rank)
            if voice.note.number == victim:
                fade_out(voice, QUICK_FADE, 0.0, engine.rate)
                voice.state = STOLEN if voice.span.age else FINISHED
        free_finished(engine)
    while engine.voices_in_use > room:
        voice_of(engine, _least_missed(engine, True)).state = FINISHED
        free_finished(engine)


@compiled
def _least_missed(engine: Engine, stolen: bool) -> int:
    """The most faded released voice, or else the oldest that a pedal holds, or else the oldest."""
    choice, least = 0, 4.0
    for rank in range(engine.voices_in_use):
        voice = voice_of(engine, rank)
        worth = 2.0 + (voice.state == HELD)
        if voice.state >= RELEASED:
            worth = voice.envelope.release_left
        if (voice.state == STOLEN) == stolen and worth < least:
            choice, least = rank, worth
    return choice
