"""A string's or a bar's stiffness and loss, as taps that were designed for each key."""

from typing import TYPE_CHECKING

from rbfsynth.engine.compiler.addresses import Table, floats_of, samples_of
from rbfsynth.engine.compiler.marks import inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, load, store
from rbfsynth.engine.core.voice.filters.key_loops import unit_gain
from rbfsynth.engine.core.voice.loop import Loop

if TYPE_CHECKING:
    from rbfsynth.engine.core.instrument.instrument import Instrument

PERIOD, HIGHEST, DELAY, FIRST_TAP, TAP_COUNT, COLUMNS = range(6)


class Design(Record):
    keys: Table  # [key, COLUMNS]. The highest partial is given as a multiple of the pitch.
    taps: Table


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
    keys, row = floats_of(design.keys), key * COLUMNS
    loop.trip, loop.harmonics = keys[row + PERIOD] / loop.trips, keys[row + HIGHEST]
    loop.delay, loop.tap_count = int(keys[row + DELAY]), int(keys[row + TAP_COUNT])
    loop.history, loop.pole_count, loop.width = loop.delay + loop.tap_count, 0, 0.0
    taps = samples_of(design.taps)[int(keys[row + FIRST_TAP]) :]
    for index in range(0, loop.tap_count, LANES):
        store(loop.taps, index, load(taps, index))


@inlined
def shape(design: Design, loop: Loop, hertz: float, brightness: float, tolerance: float) -> None:
    """Brightness works the shelf, as the loss is stated."""
