"""The bus of one instrument on one channel. Linear work is done here, not once a voice."""

from typing import Annotated

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, WIDEST, clamp, counting_from, load, splat, store
from rbfsynth.engine.core.mix.body import Resonances, resonate

BUS_FRAMES = 512
_SEND_SLEW = 20.0  # per second


class Bus(Record):
    left: Annotated[Samples, BUS_FRAMES + WIDEST]
    right: Annotated[Samples, BUS_FRAMES + WIDEST]


class Part(Record):
    channel: int
    slot: int  # of the instrument
    voices: int
    send: float  # to the reverb
    wanted_send: float
    left_body: Annotated[Samples, 2 * LANES]
    right_body: Annotated[Samples, 2 * LANES]
    bus: Bus


@compiled
def mix_part(
    part: Part, body: Resonances, main: Bus, send: Samples, frames: int, rate: float
) -> bool:
    """Add the part to `main` and `send`, and clear its bus. Returns whether its body rings on."""
    bus, rings = part.bus, False
    if body.present:
        rings = resonate(body, part.left_body, bus.left, frames)
        rings |= resonate(body, part.right_body, bus.right, frames)
    slew, change = _SEND_SLEW / rate, part.wanted_send - part.send
    for at in range(0, frames, LANES):
        left, right = load(bus.left, at), load(bus.right, at)
        level = (
            clamp(splat(change), counting_from(at) * -slew, counting_from(at) * slew) + part.send
        )
        store(send, at, load(send, at) + (left + right) * level)
        store(main.left, at, load(main.left, at) + left)
        store(main.right, at, load(main.right, at) + right)
        store(bus.left, at, splat(0))
        store(bus.right, at, splat(0))
    part.send += min(max(change, -slew * frames), slew * frames)
    return rings
