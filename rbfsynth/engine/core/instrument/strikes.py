"""What a blow on each key sets going: its partials, its strings and its thump."""

from typing import Annotated, Any

from rbfsynth.arrays import Floats
from rbfsynth.engine.compiler.addresses import Table, address_of
from rbfsynth.engine.compiler.marks import finder, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.notes import KEYS
from rbfsynth.preset.limits import MAX_STRINGS

BANDS, LOWEST_BAND = 9, 62.5  # octaves of the thump, and the middle of the first in Hz


class Course(Record):
    """The strings of one key, or one drum."""

    strings: int  # a voice for each; none where a kit has no drum
    detune: Annotated[Floats, MAX_STRINGS]  # semitones from the key
    pan: Annotated[Floats, MAX_STRINGS]
    aftersound: Annotated[Floats, MAX_STRINGS]  # each string's amplitude
    prompt: float  # the amplitude that only the first string has
    prompt_loss: float  # dB/s
    least_loss: float  # of any partial or band, likewise
    choke: int
    drop: float  # semitones
    drop_seconds: float
    attack_scale: float
    partials: int
    # Where its numbers are. First come the losses in dB/s, of the bands and then of the partials.
    # Their levels in dB follow, for each velocity, and last the partials' cycles per cell.
    first: int


class Strikes(Record):
    courses: Table  # empty where the preset has no strikes
    velocities: Table  # from 0 to 127
    numbers: Table
    is_kit: bool
    dampers: int  # the highest key that has one


_course_at = finder(Course)


@inlined
def course_of(strikes: Strikes, key: int) -> Any:
    return _course_at(address_of(strikes.courses) + strikes.courses.offset, KEYS, key)
