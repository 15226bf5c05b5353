"""An orbit's filter, which is the same on every key. Its exciter runs it."""

from typing import TYPE_CHECKING

from rbfsynth.engine.compiler.marks import inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core.voice.filters.key_loops import unit_gain
from rbfsynth.engine.core.voice.loop import Loop

if TYPE_CHECKING:
    from rbfsynth.engine.core.instrument.instrument import Instrument


class Design(Record):
    period: int


@inlined
def prepare(design: Design, instrument: "Instrument") -> None:
    unit_gain(instrument.keys)


@inlined
def width_at(design: Design, hertz: float, brightness: float) -> float:
    return 0.0


@inlined
def size(
    design: Design, loop: Loop, instrument: "Instrument", key: int, hertz: float, brightness: float
) -> None:
    loop.trip, loop.harmonics, loop.tap_count = design.period, design.period / 2 + 1, 1


@inlined
def shape(design: Design, loop: Loop, hertz: float, brightness: float, tolerance: float) -> None:
    """Brightness works the shelf, as any other filter would break the orbit."""
