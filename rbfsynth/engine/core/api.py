"""The C functions through which every host drives the core.

One thread at a time may call them on one engine, except that another may call `next_notice`.
None allocates, locks or waits, so any may run on an audio thread. Those that can give rise to
notices return how many are waiting.
"""

from rbfsynth.engine.compiler.addresses import Address, address_of, bytes_at, clear, copy, frames_at
from rbfsynth.engine.compiler.loading import Library
from rbfsynth.engine.compiler.marks import compiled, finder, inlined
from rbfsynth.engine.compiler.records import CACHE_LINE, Record, size_of
from rbfsynth.engine.core import notices
from rbfsynth.engine.core.instrument.instrument import Instrument
from rbfsynth.engine.core.instrument.levels import level_key
from rbfsynth.engine.core.instrument.parameters import PARAMETER_COUNT, RANGES, S1, S2
from rbfsynth.engine.core.instrument.preparing import load_instrument, prepare
from rbfsynth.engine.core.midi.channel import CHANNELS, NO_PROGRAM, Channel
from rbfsynth.engine.core.midi.controllers import lift_keys_and_pedals
from rbfsynth.engine.core.midi.parser import receive
from rbfsynth.engine.core.midi.port import PORTS, Port
from rbfsynth.engine.core.mix.limiter import limit, reset_limiter
from rbfsynth.engine.core.mix.part import BUS_FRAMES, Part
from rbfsynth.engine.core.mix.reverb import reverb_bytes, start_reverb
from rbfsynth.engine.core.notes import cross_fade, refresh, report_faults
from rbfsynth.engine.core.notices import Notice
from rbfsynth.engine.core.pool import sounding
from rbfsynth.engine.core.rendering import render
from rbfsynth.engine.core.state import (
    MAX_POLYPHONY,
    MAX_RATE,
    MIN_RATE,
    NO_SLOT,
    SLOTS,
    Engine,
    Routing,
    channel_of,
    instrument_of,
    parts_for,
    voice_of,
    voices_for,
)
from rbfsynth.engine.core.voice.voice import Voice
from rbfsynth.notes import KEYS

EVERY_SLOT = -1


class Event(Record):
    frame: int  # counted from the start, or from the last reset
    port: int
    bytes_at: int
    size: int


_event_at = finder(Event)
_ENGINE, _VOICE, _PART, _INSTRUMENT = map(size_of, (Engine, Voice, Part, Instrument))
_PORT, _CHANNEL, _ROUTING = map(size_of, (Port, Channel, Routing))


def memory_needed(rate: float, polyphony: int) -> int:
    """In bytes, or 0 if either is out of range."""
    if not (MIN_RATE <= rate <= MAX_RATE and 1 <= polyphony <= MAX_POLYPHONY):
        return 0
    return _layout(0, rate, polyphony)[-1]


def start(engine: Engine, rate: float, polyphony: int) -> int:
    """`engine` is that many zero bytes, on a cache line. Every note goes to slot 0 at first."""
    places = _layout(address_of(engine), rate, polyphony)
    engine.voices_at, engine.parts_at, engine.instruments_at, lines_at = places[:4]
    engine.ports_at, engine.channels_at = places[4:6]
    engine.rate, engine.polyphony, engine.limiter.volume = rate, polyphony, 1.0
    for key in range(KEYS):
        engine.routing.pitches[key] = key
    for channel in range(CHANNELS):
        engine.routing.kits[channel] = NO_SLOT
    start_reverb(engine.reverb, lines_at, rate)
    _forget_notes(engine)
    return 0


def reset(engine: Engine) -> int:
    """Drop all sound and all that MIDI has set. Patches, parameters and the routing stay."""
    clear(engine.reverb.lines_at, reverb_bytes(engine.rate))
    reset_limiter(engine.limiter)
    start_reverb(engine.reverb, engine.reverb.lines_at, engine.rate)
    _forget_notes(engine)
    return 0


def load(engine: Engine, slot: int, patch_at: int) -> int:
    """The patch must stay where it is until the slot is loaded again. Sounding notes move to it,
    so while there are any, it may differ only as `engine/gliding.py` allows."""
    if 0 <= slot < SLOTS:
        engine.slot_is_loaded[slot] = 1
        load_instrument(instrument_of(engine, slot), patch_at, engine.rate, engine.scratch)
        _refresh_slot(engine, slot)
    return 0


def hand_over(engine: Engine, old_slot: int, new_slot: int) -> int:
    """Held notes cross-fade from one instrument to another."""
    if old_slot != new_slot and _is_loaded(engine, new_slot):
        cross_fade(engine, old_slot, new_slot)
    return 0


def route(engine: Engine, routing: Routing, forget_programs: int) -> int:
    """The routing is copied."""
    copy(address_of(engine.routing), address_of(routing), _ROUTING)
    if forget_programs:
        _forget_programs(engine)
    return 0


def choose(engine: Engine, slot: int, trim: float) -> int:
    """Every channel plays this slot, `trim` dB louder, until its next program change."""
    for channel in range(CHANNELS):
        engine.routing.slots[channel, NO_PROGRAM] = slot
        engine.routing.trims[channel, NO_PROGRAM] = trim
    _forget_programs(engine)
    return 0


def set_parameter(engine: Engine, slot: int, parameter: int, value: float) -> int:
    """For one slot, or for `EVERY_SLOT`. The value is held to the parameter's range."""
    if 0 <= parameter < PARAMETER_COUNT and value == value:
        value = min(max(value, RANGES[parameter][0]), RANGES[parameter][1])
        for each in range(SLOTS):
            if engine.slot_is_loaded[each] and (slot == EVERY_SLOT or slot == each):
                instrument = instrument_of(engine, each)
                if instrument.values[parameter] != value:
                    instrument.values[parameter] = value
                    instrument.stale |= parameter == S1 or parameter == S2
                    _refresh_slot(engine, each)
    return 0


def set_volume(engine: Engine, gain: float, limited: int) -> int:
    """Of the whole mix, ahead of the limiter. It is not smoothed, so set it before any sound."""
    engine.limiter.volume, engine.limiter.bypassed = gain, not limited
    return 0


def set_seed(engine: Engine, seed: int) -> int:
    """Of the noise and wander of the notes that start from now on."""
    engine.seed = seed * 1_540_483_477 % 2_147_483_647
    return 0


def mute(engine: Engine, channel: int, is_muted: int) -> int:
    """Its notes play on unheard, so that the others sound just as they do beside them."""
    if 0 <= channel < PORTS * CHANNELS:
        engine.is_muted[channel] = is_muted
    return 0


def master(engine: Engine, sound_at: int, frames: int) -> int:
    """Pass float32 stereo through the volume and the limiter, in place."""
    sound, bus = frames_at(sound_at, frames, 2), engine.main
    for done in range(0, frames, BUS_FRAMES):
        piece = sound[done : done + BUS_FRAMES]
        for frame in range(len(piece)):
            bus.left[frame], bus.right[frame] = piece[frame, 0], piece[frame, 1]
        limit(engine.limiter, bus.left, bus.right, piece, engine.rate)
    return 0


def send(engine: Engine, port: int, data_at: Address, size: int) -> int:
    """MIDI bytes, which act at once. A message may be split between calls."""
    receive(engine, port, bytes_at(data_at, size))
    return _waiting(engine)


def process(engine: Engine, events_at: int, count: int, out_at: int, frames: int) -> int:
    """Write `frames` of float32 stereo, and act on each of the events, in order, on its frame."""
    out, first = frames_at(out_at, frames, 2), engine.frame
    for index in range(count):
        event = _event_at(events_at, count, index)
        render(engine, out[engine.frame - first : max(event.frame, engine.frame) - first])
        receive(engine, event.port, bytes_at(event.bytes_at, event.size))
    render(engine, out[engine.frame - first :])
    return _waiting(engine)


def let_go(engine: Engine) -> int:
    """Lift every key and pedal, as at the end of a song."""
    for number in range(PORTS * CHANNELS):
        if engine.port_is_on[number // CHANNELS]:
            lift_keys_and_pedals(engine, channel_of(engine, number))
    return 0


def active_voices(engine: Engine) -> int:
    return sounding(engine)


def check_key(engine: Engine, slot: int, key: int) -> int:
    """Post the notices that playing this key would."""
    if _is_loaded(engine, slot) and 0 <= key < KEYS:
        report_faults(engine, slot, key)
    return _waiting(engine)


def prepare_keys(engine: Engine, slot: int) -> int:
    """Do now what each key's first note otherwise would. It takes a few milliseconds."""
    if _is_loaded(engine, slot):
        prepare(instrument_of(engine, slot), engine.scratch)
        for key in range(KEYS):
            level_key(instrument_of(engine, slot), engine.scratch, key)
    return 0


def next_notice(engine: Engine, notice: Notice) -> int:
    """Returns whether there was one."""
    return notices.take(engine.notices, notice)


@compiled
def _layout(address: int, rate: float, polyphony: int) -> tuple[int, ...]:
    """Where each kind of record begins, and the end. Those that hold samples come first."""
    voices = address + _ENGINE
    parts = voices + voices_for(polyphony) * _VOICE
    instruments = parts + parts_for(polyphony) * _PART
    lines = instruments + SLOTS * _INSTRUMENT
    ports = lines + (reverb_bytes(rate) + CACHE_LINE & -CACHE_LINE)
    channels = ports + PORTS * _PORT
    return (
        voices,
        parts,
        instruments,
        lines,
        ports,
        channels,
        channels + PORTS * CHANNELS * _CHANNEL,
    )


@compiled
def _forget_notes(engine: Engine) -> None:
    engine.frame = engine.voices_started = engine.voices_in_use = engine.parts_in_use = 0
    for rank in range(voices_for(engine.polyphony)):
        engine.voice_order[rank] = rank
    for rank in range(parts_for(engine.polyphony)):
        engine.part_order[rank] = rank
    for port in range(PORTS):
        engine.port_is_on[port] = 0


@inlined
def _forget_programs(engine: Engine) -> None:
    for number in range(PORTS * CHANNELS):
        channel_of(engine, number).program = NO_PROGRAM


@compiled
def _refresh_slot(engine: Engine, slot: int) -> None:
    for rank in range(engine.voices_in_use):
        if voice_of(engine, rank).slot == slot:
            refresh(engine, voice_of(engine, rank))


@inlined
def _is_loaded(engine: Engine, slot: int) -> bool:
    return 0 <= slot < SLOTS and engine.slot_is_loaded[slot] != 0


@inlined
def _waiting(engine: Engine) -> int:
    return engine.notices.written - engine.notices.taken


SOURCES = (
    "engine/core",
    "notes.py",
    *(f"preset/{n}.py" for n in ("controllers", "limits", "parameters")),
)
CORE = Library(
    "the engine",
    [
        *(memory_needed, start, reset, load, hand_over, route, choose, set_parameter),
        *(set_volume, set_seed, mute, prepare_keys),
        *(send, process, master, let_go, active_voices, check_key, next_notice),
    ],
    SOURCES,
    has_apart=True,
)
