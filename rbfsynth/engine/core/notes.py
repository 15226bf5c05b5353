"""Starts, changes and ends the voices of a channel or an instrument."""

import math

from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.core.instrument.faults import post_faults
from rbfsynth.engine.core.instrument.parameters import ATTACK, RELEASE, REVERB
from rbfsynth.engine.core.instrument.preparing import prepare
from rbfsynth.engine.core.midi.channel import Channel, is_on
from rbfsynth.engine.core.pool import QUICK_FADE, new_voice
from rbfsynth.engine.core.state import Engine, channel_of, instrument_of, part_of, voice_of
from rbfsynth.engine.core.voice.expression import express
from rbfsynth.engine.core.voice.note import UNMOVED
from rbfsynth.engine.core.voice.pitch import key_near
from rbfsynth.engine.core.voice.voice import (
    HELD,
    RELEASED,
    STOLEN,
    SUSTAINED,
    Voice,
    fade_out,
    interrupt,
    start_voice,
)
from rbfsynth.preset.controllers import SOSTENUTO, SUSTAIN

_SHORTEST_NOTE = 0.03  # seconds, so that a note of no length is heard
_CROSS_FADE = 0.02


@compiled
def report_faults(engine: Engine, slot: int, key: int) -> None:
    """Once for each key, until the instrument's map changes."""
    instrument = instrument_of(engine, slot)
    prepare(instrument, engine.scratch)
    if instrument.told[key] != instrument.edition:
        told = post_faults(engine.notices, instrument, engine.scratch, slot, key)
        instrument.told[key] = instrument.edition if told else 0


@compiled
def start_note(
    engine: Engine,
    channel: Channel,
    slot: int,
    key: int,
    pitch: float,
    velocity: float,
    slur_from: int,
    interval: float,
    seconds: float,
) -> None:
    """If the key `slur_from` sounds, its voice plays this note too. If not, a new voice starts
    `interval` semitones away. Either glides here over `seconds`."""
    report_faults(engine, slot, key_near(pitch))
    slurred = -1
    for rank in range(engine.voices_in_use):
        voice = voice_of(engine, rank)
        if voice.channel == channel.number and voice.state < RELEASED:
            if voice.note.key == slur_from and voice.slot == slot:
                slurred = rank
            elif voice.note.key == key or voice.note.key == slur_from:
                fade_out(voice, voice.note.values[RELEASE], 0.0, engine.rate)
    if slurred >= 0:
        voice = voice_of(engine, slurred)
        interrupt(voice, engine.rate)
        voice.state, interval = HELD, voice.pitch.glide + voice.note.pitch - pitch
    else:
        voice = new_voice(engine, channel.number, slot)
        voice.pitch.phase = 0.0
    voice.pitch.glide = interval if seconds > 0 else 0.0
    voice.pitch.glide_rate = abs(interval) / max(seconds, 1e-3)
    note = voice.note
    note.key, note.pitch, note.velocity = key, pitch, velocity
    note.key_pressure, note.hears_breath = UNMOVED, not channel.ignores_breath
    if slurred >= 0:
        refresh(engine, voice)
    else:
        _start(engine, voice, math.inf)


@compiled
def _start(engine: Engine, voice: Voice, longest_attack: float) -> None:
    instrument, part = instrument_of(engine, voice.slot), part_of(engine, voice.part)
    prepare(instrument, engine.scratch)
    express(voice.note, instrument, channel_of(engine, voice.channel), True)
    values = voice.note.values
    values[ATTACK] = min(values[ATTACK], longest_attack)
    part.wanted_send = values[REVERB]
    part.send = part.wanted_send if part.voices == 1 else part.send
    start_voice(voice, instrument, engine.scratch)


@compiled
def refresh(engine: Engine, voice: Voice) -> None:
    """Call when anything that the voice depends on has changed."""
    instrument = instrument_of(engine, voice.slot)
    interrupt(voice, engine.rate)
    prepare(instrument, engine.scratch)
    express(voice.note, instrument, channel_of(engine, voice.channel), voice.state == HELD)
    part_of(engine, voice.part).wanted_send = voice.note.values[REVERB]


@compiled
def refresh_channel(engine: Engine, channel: Channel) -> None:
    for rank in range(engine.voices_in_use):
        voice = voice_of(engine, rank)
        if voice.channel == channel.number:
            refresh(engine, voice)
    release_unheld(engine, channel)


@compiled
def release_unheld(engine: Engine, channel: Channel) -> None:
    """Release the notes that neither their keys nor a pedal hold."""
    for rank in range(engine.voices_in_use):
        voice = voice_of(engine, rank)
        key = voice.note.key
        if voice.channel == channel.number and voice.state < RELEASED and not channel.down[key]:
            voice.state = SUSTAINED
            if not (is_on(channel, SUSTAIN) or (channel.caught[key] and is_on(channel, SOSTENUTO))):
                fade_out(voice, voice.note.values[RELEASE], _SHORTEST_NOTE, engine.rate)


@inlined
def silence(engine: Engine, channel: Channel) -> None:
    for rank in range(engine.voices_in_use):
        if voice_of(engine, rank).channel == channel.number:
            fade_out(voice_of(engine, rank), QUICK_FADE, 0.0, engine.rate)


@inlined
def cross_fade(engine: Engine, old_slot: int, new_slot: int) -> None:
    """A voice cannot change its filter or its output map, so a new one takes over, in phase."""
    rank = 0
    while rank < engine.voices_in_use:
        old = voice_of(engine, rank)
        rank += 1
        if old.slot == old_slot and old.state < RELEASED:
            # Making room may reuse the old voice, and move the ranks.
            state, was = old.state, old.note
            played = was.key, was.pitch, was.velocity, was.key_pressure, was.hears_breath
            fade_out(old, 3 * _CROSS_FADE, 0.0, engine.rate)
            old.state, phase = STOLEN, old.pitch.phase
            new, rank = new_voice(engine, old.channel, new_slot), 0
            note, new.pitch.phase, new.pitch.glide = new.note, phase, 0.0
            note.key, note.pitch, note.velocity, note.key_pressure, note.hears_breath = played
            _start(engine, new, _CROSS_FADE)
            new.state = state
