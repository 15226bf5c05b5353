"""All of one engine's state. It lies in one block of memory, which the host provides."""

from typing import Annotated, Any

from rbfsynth.arrays import Floats, Integers, Samples
from rbfsynth.engine.compiler.marks import finder, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES
from rbfsynth.engine.core.instrument.instrument import Instrument
from rbfsynth.engine.core.midi.channel import CHANNELS, PROGRAMS, Channel
from rbfsynth.engine.core.midi.port import PORTS, Port
from rbfsynth.engine.core.mix.limiter import Limiter
from rbfsynth.engine.core.mix.part import BUS_FRAMES, Bus, Part
from rbfsynth.engine.core.mix.reverb import Reverb
from rbfsynth.engine.core.notices import Notices
from rbfsynth.engine.core.voice.scratch import Scratch
from rbfsynth.engine.core.voice.voice import Voice
from rbfsynth.notes import KEYS
from rbfsynth.preset.limits import MAX_PLAYERS

MIN_RATE, MAX_RATE = 1_000, 2_000_000
MAX_POLYPHONY = 1024
SLOTS = 128  # for instruments
NO_SLOT = -1
SPARE_VOICES = 16


@inlined
def voices_for(polyphony: int) -> int:
    """A note of a section takes several, and a stolen one fades out while the new note starts."""
    return 3 * polyphony + SPARE_VOICES + MAX_PLAYERS


@inlined
def parts_for(polyphony: int) -> int:
    """One for each voice, and more whose bodies ring on."""
    return voices_for(polyphony) + CHANNELS


class Routing(Record):
    """Which instrument plays each note. It is the same for every port."""

    slots: Annotated[Integers, CHANNELS, PROGRAMS + 1]  # the last is for no program change yet
    trims: Annotated[Floats, CHANNELS, PROGRAMS + 1]  # likewise, in dB
    kits: Annotated[Integers, CHANNELS]  # the slot for a drum part, if it has one of its own
    is_fixed: Annotated[Integers, CHANNELS]  # the user chose it, for drums and MPE members too
    skips_drums: bool
    pitches: Annotated[Floats, KEYS]  # each a key with a fraction, or NaN for silence


class Engine(Record):
    rate: float
    polyphony: int
    voices_at: int
    parts_at: int
    ports_at: int
    channels_at: int
    instruments_at: int
    frame: int  # frames rendered so far
    seed: int
    voices_started: int
    voices_in_use: int
    parts_in_use: int
    # In each of these, those in use come first, from the oldest, and then the free.
    voice_order: Annotated[Integers, voices_for(MAX_POLYPHONY)]
    part_order: Annotated[Integers, parts_for(MAX_POLYPHONY)]
    port_is_on: Annotated[Integers, PORTS]
    is_muted: Annotated[Integers, PORTS * CHANNELS]
    slot_is_loaded: Annotated[Integers, SLOTS]
    routing: Routing
    notices: Notices
    limiter: Limiter
    main: Bus
    send: Annotated[Samples, BUS_FRAMES + LANES]
    scratch: Scratch
    reverb: Reverb


_voice_at, _part_at, _port_at, _channel_at, _instrument_at = map(
    finder, (Voice, Part, Port, Channel, Instrument)
)


@inlined
def voice_of(engine: Engine, rank: int) -> Any:
    """The voice that is `rank` places from the oldest."""
    return _voice_at(engine.voices_at, voices_for(engine.polyphony), engine.voice_order[rank])


@inlined
def part_of(engine: Engine, number: int) -> Any:
    return _part_at(engine.parts_at, parts_for(engine.polyphony), number)


@inlined
def port_of(engine: Engine, number: int) -> Any:
    return _port_at(engine.ports_at, PORTS, number)


@inlined
def channel_of(engine: Engine, number: int) -> Any:
    """Channels are numbered on from one port to the next."""
    return _channel_at(engine.channels_at, PORTS * CHANNELS, number)


@inlined
def instrument_of(engine: Engine, slot: int) -> Any:
    return _instrument_at(engine.instruments_at, SLOTS, slot)
