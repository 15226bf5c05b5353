"""Starts, changes and ends the voices of a channel or an instrument."""

import math

from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.core.dsp.noise import random_normal
from rbfsynth.engine.core.instrument.faults import post_faults
from rbfsynth.engine.core.instrument.instrument import patch_of
from rbfsynth.engine.core.instrument.parameters import ATTACK, NOISE, RELEASE, REVERB
from rbfsynth.engine.core.instrument.preparing import prepare
from rbfsynth.engine.core.instrument.strikes import course_of
from rbfsynth.engine.core.midi.channel import Channel, is_on
from rbfsynth.engine.core.pool import QUICK_FADE, make_room, new_voice
from rbfsynth.engine.core.state import Engine, channel_of, instrument_of, part_of, voice_of
from rbfsynth.engine.core.voice.dampers import SHORTEST_NOTE, damp, strike_again
from rbfsynth.engine.core.voice.expression import express
from rbfsynth.engine.core.voice.note import Note
from rbfsynth.engine.core.voice.pitch import hertz_of, key_near
from rbfsynth.engine.core.voice.voice import (
    HELD,
    RELEASED,
    STOLEN,
    SUSTAINED,
    Voice,
    fade_out,
    start_voice,
    take_change,
)
from rbfsynth.preset.controllers import SOSTENUTO, SUSTAIN

_CROSS_FADE = 0.02
_SLOWEST_BEAT = 0.4  # Hz
_LEAST_APART, _MOST_APART = 0.025, 0.12  # semitones
_UNEVEN = 0.15
# Making a breath is most of a note's start, so those of a large chord take turns.
_BREATHS_AT_ONCE, _TURN = 12, 0.005  # voices, and seconds
_GOLDEN = 0.618  # of a period; it spreads any number of phases well

Played = tuple[int, float, float, float, bool, float]  # the fields that `_play` sets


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
    played: Played,
    slur_from: int,
    interval: float,
    seconds: float,
) -> None:
    """If the key `slur_from` sounds, its voice plays this note too. If not, a new voice starts
    `interval` semitones away. Either glides here over `seconds`."""
    key, pitch, slurred = played[0], played[1], False
    report_faults(engine, slot, key_near(pitch))
    strikes = patch_of(instrument_of(engine, slot)).strikes
    for rank in range(engine.voices_in_use):
        voice = voice_of(engine, rank)
        is_struck = strikes.courses.count and voice.slot == slot
        if voice.channel == channel.number and is_struck:
            strike_again(voice, strikes, key, key_near(pitch), played[2], slur_from, engine.rate)
        elif voice.channel == channel.number and voice.state < RELEASED:
            if voice.note.key == slur_from and voice.slot == slot:
                take_change(voice, 0.0, 1.0, False, engine.rate)
                voice.state, slurred = HELD, True
                _glide(voice, voice.pitch.glide + voice.note.pitch - pitch, seconds)
                _play(voice.note, played)
                refresh(engine, voice)
            elif voice.note.key == key or voice.note.key == slur_from:
                fade_out(voice, voice.note.values[RELEASE], 0.0, engine.rate)
    if not slurred:
        _start(engine, channel.number, slot, played, interval, seconds, 0.0, math.inf)


@inlined
def _glide(voice: Voice, interval: float, seconds: float) -> None:
    voice.pitch.glide = interval if seconds > 0 else 0.0
    voice.pitch.glide_rate = abs(interval) / max(seconds, 1e-3)


@inlined
def _play(note: Note, played: Played) -> None:
    note.key, note.pitch, note.velocity, note.key_pressure, note.hears_breath, note.trim = played


@compiled
def _start(
    engine: Engine,
    channel: int,
    slot: int,
    played: Played,
    interval: float,
    seconds: float,
    phase: float,
    longest_attack: float,
) -> None:
    """A voice for each player."""
    instrument = instrument_of(engine, slot)
    prepare(instrument, engine.scratch)
    patch, number = patch_of(instrument), engine.voices_started + 1
    players, is_struck = patch.section.players, patch.strikes.courses.count > 0
    if is_struck:
        players = course_of(patch.strikes, key_near(played[1])).strings
        if not players:
            return
    make_room(engine, players)
    wanders = patch.wander.present and instrument.values[NOISE] > 0
    apart = _clear_of_unisons(engine, played[1]) if wanders else 0.0
    for player in range(players):
        voice = new_voice(engine, channel, slot)
        note, part, values = voice.note, part_of(engine, voice.part), voice.note.values
        _play(note, played)
        _glide(voice, interval, seconds)
        note.number, note.player, note.damper, note.damper_fell = number, player, 0.0, False
        note.head_start = 0.0
        if is_struck:
            course = course_of(patch.strikes, key_near(note.pitch))
            note.detune, note.seat = course.detune[player], course.pan[player]
            if course.drop and not seconds:
                _glide(voice, course.drop, course.drop_seconds)
        else:
            seat = 2 * player / (players - 1) - 1 if players > 1 else 0.0
            note.seat = patch.section.width * seat
            # Uneven steps, so that the players' beats do not fall in time with one another.
            seat += _UNEVEN * random_normal(voice.random, 0) * (players > 1)
            note.detune = apart + patch.section.detune * seat
        voice.pitch.phase = phase + player * _GOLDEN
        express(note, instrument, channel_of(engine, channel), True)
        values[ATTACK] = min(values[ATTACK], longest_attack)
        part.wanted_send = values[REVERB]
        part.send = part.wanted_send if part.voices == 1 else part.send
        start_voice(voice, instrument, engine.scratch)
        voice.breath.not_before = _new_breaths(engine) // _BREATHS_AT_ONCE * _TURN


@inlined
def _new_breaths(engine: Engine) -> int:
    """Of the other voices that have only just started."""
    count = 0
    for rank in range(engine.voices_in_use - 1):
        other = voice_of(engine, rank)
        is_new = other.span.age + other.span.played / engine.rate < _TURN
        count += is_new and patch_of(instrument_of(engine, other.slot)).zones.has_breath
    return count


@inlined
def _clear_of_unisons(engine: Engine, pitch: float) -> float:
    """The least detuning at which a note beats with all others of its pitch. In perfect tune, two
    of them could cancel for as long as they last."""
    step = min(12 * math.log2(1 + _SLOWEST_BEAT / hertz_of(pitch)), _MOST_APART)
    step = max(step, _LEAST_APART)
    for attempt in range(5):
        detune, is_clear = step * ((attempt + 1) // 2) * (1 if attempt % 2 else -1), True
        for rank in range(engine.voices_in_use):
            other = voice_of(engine, rank)
            gap = abs(other.note.pitch + other.note.detune - pitch - detune)
            is_clear = is_clear and not (other.state < RELEASED and gap < 0.9 * step)
        if is_clear:
            return detune
    return 0.0


@compiled
def refresh(engine: Engine, voice: Voice) -> None:
    """Call when anything that the voice depends on has changed."""
    instrument, channel = instrument_of(engine, voice.slot), channel_of(engine, voice.channel)
    prepare(instrument, engine.scratch)
    of_loop, of_rest = express(voice.note, instrument, channel, voice.state == HELD)
    of_loop += voice.morph.edition != instrument.edition and voice.morph.edition != 0
    take_change(voice, of_loop, of_rest, not patch_of(instrument).zones.unfolded, engine.rate)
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
        if voice.channel == channel.number and voice.state <= RELEASED and not channel.down[key]:
            voice.state = max(voice.state, SUSTAINED)
            caught = channel.caught[key] and is_on(channel, SOSTENUTO)
            strikes = patch_of(instrument_of(engine, voice.slot)).strikes
            if strikes.courses.count:
                damp(voice, strikes, 127 if caught else channel.data[SUSTAIN], engine.rate)
            elif voice.state < RELEASED and not (caught or is_on(channel, SUSTAIN)):
                fade_out(voice, voice.note.values[RELEASE], SHORTEST_NOTE, engine.rate)


@inlined
def silence(engine: Engine, channel: Channel) -> None:
    for rank in range(engine.voices_in_use):
        if voice_of(engine, rank).channel == channel.number:
            fade_out(voice_of(engine, rank), QUICK_FADE, 0.0, engine.rate)


@inlined
def cross_fade(engine: Engine, old_slot: int, new_slot: int) -> None:
    """Where a voice cannot follow a change, a new one takes over, in phase and with no onset."""
    rank = 0
    while rank < engine.voices_in_use:
        old = voice_of(engine, rank)
        rank += 1
        if old.slot == old_slot and old.state < RELEASED:
            # Making room may reuse the old voices, and move the ranks.
            state, was, seed = old.state, old.note, old.wander.seed
            played = was.key, was.pitch, was.velocity, was.key_pressure, was.hears_breath, was.trim
            for other in range(engine.voices_in_use):
                if voice_of(engine, other).note.number == was.number:
                    fade_out(voice_of(engine, other), 3 * _CROSS_FADE, 0.0, engine.rate)
                    voice_of(engine, other).state = STOLEN
            phase = old.pitch.phase  # up to this frame, now that its span is closed
            age, vibrato = old.span.age + was.head_start, old.pitch.vibrato_phase
            pace = old.pitch.vibrato_pace
            _start(engine, old.channel, new_slot, played, 0.0, 0.0, phase, _CROSS_FADE)
            players, rank = patch_of(instrument_of(engine, new_slot)).section.players, 0
            for other in range(engine.voices_in_use - players, engine.voices_in_use):
                voice_of(engine, other).state, voice_of(engine, other).note.head_start = state, age
            # The seed also chooses the phases of an unfolded map's harmonics.
            new = voice_of(engine, engine.voices_in_use - players)
            new.wander.seed, new.pitch.vibrato_phase, new.pitch.vibrato_pace = seed, vibrato, pace
