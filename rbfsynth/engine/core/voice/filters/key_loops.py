"""The loop that each key makes with an instrument's filter."""

from typing import Annotated

from rbfsynth.arrays import Floats, Integers
from rbfsynth.engine.compiler.marks import inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.notes import KEYS


class KeyLoops(Record):
    highest: int  # keys above it borrow its loop, and run it on a faster clock
    gain: Annotated[Floats, KEYS]  # at the fundamental, over the gain at 0 Hz
    resonant: Annotated[Integers, KEYS]  # a higher mode would outgrow a faint fundamental
    delay: Annotated[Integers, KEYS]  # where the filter cannot work these out for each note
    trip: Annotated[Floats, KEYS]


@inlined
def unit_gain(keys: KeyLoops) -> None:
    """For a filter that is made for each key."""
    keys.highest = KEYS - 1
    for key in range(KEYS):
        keys.gain[key], keys.resonant[key] = 1.0, 0
