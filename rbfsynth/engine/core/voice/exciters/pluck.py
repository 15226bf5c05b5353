"""A note that dies away: the loop starts from a pulse, under a ceiling that falls."""

import math
from typing import TYPE_CHECKING

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core import notices
from rbfsynth.engine.core.dsp.curve import Curve, slope_at_zero
from rbfsynth.engine.core.instrument.parameters import ATTACK, DECAY
from rbfsynth.engine.core.voice.loop import Loop, begin_stretch, has_died
from rbfsynth.engine.core.voice.note import FULL_FORCE, Note
from rbfsynth.engine.core.voice.pitch import hertz_of

if TYPE_CHECKING:
    from rbfsynth.engine.core.instrument.instrument import Instrument
    from rbfsynth.engine.core.voice.voice import Voice

_PLUCK_POINT = 0.21  # along the string; near a simple fraction, it would lose harmonics
_MIDDLE_C = 261.63  # Hz


class State(Record):
    ceiling: float  # of the RMS
    fall: float  # what each trip leaves of it


@inlined
def trips(slope: float) -> int:
    return 1 if slope > 0 else 2


@inlined
def fault(fitted: Curve, gain: float) -> int:
    reach = 2 * fitted.side // 3  # to the outermost points, short of the map's tails
    rows = fitted.coefficients
    rise = rows[4 * (fitted.side + reach)] - rows[4 * (fitted.side - reach)]
    return notices.CROSSED_MAP if slope_at_zero(fitted) * rise < 0 else notices.NONE


@inlined
def first_guess(period: Samples, trips: int) -> bool:
    for cell in range(len(period)):
        place = math.cos(2 * math.pi * cell / len(period))
        period[cell] = _pulse(place, 0.8, 0.05, trips)
    _centre(period, 0, len(period))
    return False


@inlined
def hardest_shift(slope: float) -> float:
    return math.inf


@inlined
def respond(note: Note, breath: float, pressure: float) -> float:
    """A plucked note is past the player's reach."""
    note.force, note.drive = FULL_FORCE * note.velocity, 1.0
    return 0.0


@compiled
def start(state: State, voice: "Voice", instrument: "Instrument") -> float:
    """A harder pulse is larger, and has sharper edges."""
    loop, note = voice.loop, voice.note
    amplitude, softness = 0.7 + 0.3 * note.force, 0.25 * 0.12**note.force
    omega, edge = 2 * math.pi / (loop.trips * loop.trip), math.cos(math.pi * _PLUCK_POINT)
    loop.head, past = loop.history, loop.line[: loop.history]
    for back in range(1, loop.history + 1):
        past[-back] = amplitude * _pulse(math.sin(omega * back), edge, softness, loop.trips)
    first, energy = max(loop.history - int(loop.trip + 0.5), 0), 0.0
    if loop.trips == 1:
        _centre(past, first, loop.history)
    for cell in range(first, loop.history):
        energy += past[cell] ** 2 / (loop.history - first)
    for pole in range(loop.pole_count):
        loop.past[pole] = 0
    loop.full_level = loop.loudness = state.ceiling = math.sqrt(energy)
    loop.throttle, loop.bias, loop.spare = 1.0, 0.0, 0.0
    _set_fall(state, voice, note.pitch + note.shift)
    begin_stretch(loop, True)
    return float(note.values[ATTACK] * voice.morph.attack_scale)


@inlined
def follow(state: State, voice: "Voice", instrument: "Instrument", seconds: float) -> float:
    if voice.span.follows_change or voice.span.age < voice.span.busy_until:
        _set_fall(state, voice, voice.pitch.key.value)
    return -1.0 if has_died(voice.loop) else 1.0


@inlined
def steer(state: State, loop: Loop) -> None:
    # The ceiling follows a faster loss down, or the note would then stand still under it.
    state.ceiling = min(state.ceiling * state.fall, 1.02 * loop.loudness)
    loop.throttle = min(1.0, state.ceiling / loop.loudness)
    loop.bias = 0.5 * loop.area / loop.stretch if loop.trips == 1 else 0.0
    begin_stretch(loop, True)


@inlined
def decay_time(decay: float, hertz: float) -> float:
    """It halves with every two octaves up."""
    return decay * math.sqrt(_MIDDLE_C / hertz)


@compiled
def _set_fall(state: State, voice: "Voice", key: float) -> None:
    """By 60 dB within `decay`, whatever the map's gain."""
    hertz = hertz_of(key)
    trips = voice.loop.trips * hertz * decay_time(voice.note.values[DECAY], hertz)
    state.fall = math.exp(-math.log(1000) / max(trips, 1.0))


@compiled
def _pulse(place: float, edge: float, softness: float, trips: int) -> float:
    """A loop that inverts holds the pulse's negative too."""
    y = math.tanh((place - edge) / softness)
    return (y - math.tanh((-place - edge) / softness) if trips == 2 else y) / 2


@compiled
def _centre(wave: Samples, start: int, end: int) -> None:
    mean = 0.0
    for cell in range(start, end):
        mean += wave[cell] / (end - start)
    for cell in range(len(wave)):
        wave[cell] -= mean
