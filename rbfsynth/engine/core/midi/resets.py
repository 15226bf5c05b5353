"""Puts a port and its channels back as they were at first."""

from rbfsynth.engine.compiler.addresses import address_of, clear
from rbfsynth.engine.compiler.marks import compiled
from rbfsynth.engine.compiler.records import size_of
from rbfsynth.engine.core.midi.channel import (
    BEND_RANGE,
    CENTRE,
    CHANNELS,
    COARSE_TUNING,
    DRUM_CHANNEL,
    FINE_TUNING,
    MODULATION_RANGE,
    NO_CHANNEL,
    NO_KEY,
    NO_PROGRAM,
    Channel,
)
from rbfsynth.engine.core.midi.controllers import reset_controllers, update
from rbfsynth.engine.core.midi.port import NO_STANDARD, NO_TUNING, Port
from rbfsynth.engine.core.notes import silence
from rbfsynth.engine.core.state import Engine, channel_of, port_of

_CHANNEL_BYTES = size_of(Channel)


@compiled
def power_on(engine: Engine, number: int) -> None:
    """Before a port's first byte, and for a system reset."""
    port, engine.port_is_on[number] = port_of(engine, number), 1
    port.first_channel, port.status = number * CHANNELS, 0
    port.tunings.made, port.tunings.latest = 0, NO_TUNING
    port.told_of_pitch, port.told_of_drums = False, 0
    reset_port(engine, port, NO_STANDARD)
    for own in range(CHANNELS):
        silence(engine, channel_of(engine, port.first_channel + own))


@compiled
def reset_port(engine: Engine, port: Port, standard: int) -> None:
    """Notes are released, and tuning programs are kept."""
    port.standard, port.volume, port.pan, port.fine_tuning = standard, 1.0, 0.0, 0.0
    port.coarse_tuning = port.key_shift = port.zone_sizes[0] = port.zone_sizes[1] = 0
    for own in range(CHANNELS):
        channel = channel_of(engine, port.first_channel + own)
        clear(address_of(channel), _CHANNEL_BYTES)
        channel.number, channel.manager = port.first_channel + own, NO_CHANNEL
        channel.program, channel.last_key, channel.tuning = NO_PROGRAM, NO_KEY, NO_TUNING
        channel.rhythm_part = channel.plays_drums = own == DRUM_CHANNEL
        channel.registered[BEND_RANGE], channel.registered[MODULATION_RANGE] = 2 << 7, 64
        channel.registered[FINE_TUNING] = channel.registered[COARSE_TUNING] = CENTRE
        reset_controllers(engine, channel, True)
        update(engine, port, channel)
