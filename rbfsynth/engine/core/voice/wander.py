"""The small random changes that keep a held note alive, and tell one note from the next."""

from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core.dsp.noise import drift, random_normal
from rbfsynth.engine.core.instrument.parameters import NOISE
from rbfsynth.engine.core.voice.note import Note
from rbfsynth.preset.limits import STATED_NOISE

# Each kind of change draws from a stream of its own.
PITCH, SLOW_PITCH, LEVEL, COLOUR, VIBRATO, ONSET, PHASES, GRAINS = (7919 * n for n in range(8))
_QUICK, _SLOW, _LEVEL_TURNS, COLOUR_TURNS = 9.0, 1.7, 3.1, 5.0  # a second
_SMOOTHING = 0.02  # seconds


class WanderDesign(Record):
    """RMS values, at the stated `noise`."""

    present: bool
    pitch: float  # semitones
    level: float  # dB
    harmonics: float


class Wander(Record):
    seed: int
    amount: float  # 1 at the stated `noise`
    pitch: float  # at the end of the span
    level: float
    colour: float  # dB


@inlined
def start_wander(wander: Wander, note: Note, seed: int) -> None:
    wander.seed, wander.amount = seed, note.values[NOISE] / STATED_NOISE
    wander.pitch = wander.level = wander.colour = 0.0


@compiled
def move_on(wander: Wander, design: WanderDesign, note: Note, age: float, seconds: float) -> None:
    """To where it is when the note is `age` seconds old."""
    wanted, seed = note.values[NOISE] / STATED_NOISE, wander.seed
    age += note.head_start
    wander.amount += (wanted - wander.amount) * seconds / (seconds + _SMOOTHING)
    amount = wander.amount = wander.amount if abs(wanted - wander.amount) > 1e-4 else wanted
    if design.present:
        pitch = 0.8 * drift(seed + PITCH, age * _QUICK) + 0.6 * drift(
            seed + SLOW_PITCH, age * _SLOW
        )
        wander.pitch = amount * design.pitch * pitch
        wander.level = amount * design.level * drift(seed + LEVEL, age * _LEVEL_TURNS)
        wander.colour = amount * design.harmonics * drift(seed + COLOUR, age * COLOUR_TURNS)


@inlined
def variation(wander: Wander, stream: int, share: float) -> float:
    """A factor near 1 that this note keeps."""
    return 1 + share * min(wander.amount, 2.0) * random_normal(wander.seed + stream, 0)
