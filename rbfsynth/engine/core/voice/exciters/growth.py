"""A note that is kept going: the loop grows from a seed, under a ceiling that rises.

Growth is so much per trip round the loop, so left alone a high note would jump and a low one
crawl. The ceiling holds high notes back, and a larger seed helps low ones along.
"""

import math
from typing import TYPE_CHECKING

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, clamp, counting_from, total
from rbfsynth.engine.core import notices
from rbfsynth.engine.core.dsp.curve import Curve, evaluate, grid_of, slope_at_zero
from rbfsynth.engine.core.instrument.parameters import ATTACK
from rbfsynth.engine.core.voice.loop import Loop, begin_stretch, faint_gain, has_died
from rbfsynth.engine.core.voice.note import FULL_FORCE, UNMOVED, Note
from rbfsynth.engine.core.voice.pitch import hertz_of

if TYPE_CHECKING:
    from rbfsynth.engine.core.instrument.instrument import Instrument
    from rbfsynth.engine.core.voice.voice import Voice

_SMALLEST_SEED, _LARGEST_SEED = 0.02, 0.9  # of the steady level
_OVER = 2.0  # attack times, after which the ceiling is gone
SOFTEST_DRIVE = 0.25
_GATE_OPENS, _GATE_CLOSES = 0.02, 0.08  # seconds


class State(Record):
    growth: float  # the logarithm of the small-signal gain per trip
    progress: float  # in attack times
    per_trip: float
    gate: float  # falls from 1 to 0 while S1 is short of the threshold


@inlined
def trips(slope: float) -> int:
    return 2


@inlined
def fault(fitted: Curve, gain: float) -> int:
    return notices.BELOW_THRESHOLD if gain >= -1 else notices.NONE


@inlined
def first_guess(period: Samples, trips: int) -> bool:
    for cell in range(len(period)):
        period[cell] = 0.8 * math.sin(2 * math.pi * cell / len(period))
    return True


@inlined
def hardest_shift(slope: float) -> float:
    return min(slope + 1, 0.0) * (1 - SOFTEST_DRIVE) * (FULL_FORCE - 1)


@inlined
def respond(note: Note, breath: float, pressure: float) -> float:
    """Breath stands in for velocity."""
    note.force = FULL_FORCE * (note.velocity if breath == UNMOVED else breath)
    note.drive = SOFTEST_DRIVE + (1 - SOFTEST_DRIVE) * note.force + pressure
    return pressure


@inlined
def start(state: State, voice: "Voice", instrument: "Instrument") -> float:
    state.gate = 1.0 if faint_gain(voice.loop) > 1 else 0.0
    return _seed(state, voice, instrument)


@inlined
def follow(state: State, voice: "Voice", instrument: "Instrument", seconds: float) -> float:
    """Short of the threshold, some maps would keep a loud wave going, or latch. None is heard."""
    gain = faint_gain(voice.loop)
    if gain > 1.001 and (state.gate == 0 or has_died(voice.loop)):
        _seed(state, voice, instrument)
    step = seconds / (_GATE_OPENS if gain > 1 else -_GATE_CLOSES)
    state.gate = min(max(state.gate + step, 0.0), 1.0)
    return state.gate


@inlined
def steer(state: State, loop: Loop) -> None:
    state.progress += state.per_trip
    loop.throttle = 1.0
    if state.progress < _OVER:
        loop.throttle = min(1.0, loop.full_level * _ceiling(state) / loop.loudness)
    begin_stretch(loop, state.progress < _OVER)


@compiled
def _seed(state: State, voice: "Voice", instrument: "Instrument") -> float:
    note, loop, shaped = voice.note, voice.loop, instrument.output.side > 0
    # The attack is as written at the written slope, and quicker when the loop is driven harder.
    written = max(-slope_at_zero(instrument.map) * loop.gain, 1.01)
    driven = max(faint_gain(loop), 1.01)
    seconds = note.values[ATTACK] * voice.morph.attack_scale
    seconds *= min(math.sqrt(math.log(written) / math.log(driven)), 2.0)
    # Only a saturated wave keeps a resonant filter's higher modes down, so that starts at once.
    # An output map's level does not follow its input's, so the fade has the last word there too.
    periods = seconds * min(hertz_of(note.pitch + note.shift), voice.top_pace)
    state.per_trip = 1 / (0.5 if loop.resonant else (1.2 if shaped else 2.0) * periods)
    state.progress, state.growth = state.per_trip / 2, math.log(max(faint_gain(loop), 1.0))
    loop.full_level = _steady_level(loop, math.sqrt(state.growth) / (2 * math.pi * loop.width))
    share = min(_ceiling(state), _LARGEST_SEED)
    loop.loudness, loop.throttle, loop.bias, loop.spare = share * loop.full_level, 1.0, 0.0, 0.0
    _fill_with_sine(loop, math.sqrt(2) * loop.loudness, 2 * math.pi * voice.pitch.phase)
    begin_stretch(loop, state.progress < _OVER)
    return float(seconds / 0.9 if loop.resonant or shaped else seconds * share)


@inlined
def _fill_with_sine(loop: Loop, amplitude: float, phase: float) -> None:
    """Noise would do as a seed, but the loop would then often settle on a higher odd harmonic."""
    omega, loop.head = math.pi / loop.trip, loop.history
    for back in range(1, loop.history + 1):
        loop.line[loop.head - back] = amplitude / loop.gain * math.sin(omega * back - phase)
    for pole in range(loop.pole_count):
        loop.past[pole] = amplitude * math.sin(phase - omega * (pole + 1))


@compiled
def _ceiling(state: State) -> float:
    t = 0.8 * state.progress  # the smooth step passes 0.9 at 0.8
    if t >= 1:
        return 1 + 4 * (t - 1) ** 2
    wanted = _SMALLEST_SEED + (1 - _SMALLEST_SEED) * t * t * (3 - 2 * t)
    # The least from which logistic growth can still reach 90 % in time.
    trips_left = (1 - state.progress) / state.per_trip
    needed = 1 / (1 + math.exp(min(state.growth * trips_left, 50.0)) / 9)
    return max(wanted, needed)


@compiled
def _steady_level(loop: Loop, sharpness: float) -> float:
    """The RMS at which a trip neither adds nor takes away, for a sine clipped by `sharpness`."""
    if sharpness == 0:
        return 0.0
    t = (counting_from(0) + 0.5) * (1 / LANES)
    quarter_sine = t * (1.5 - 0.5 * t * t)
    shape = clamp(quarter_sine * max(1.0, 0.7 * sharpness), 0, 1)
    power, grid = total(shape * shape), grid_of(loop.map)
    amplitude, surplus, level = 0.004, 0.0, 0.0
    for _ in range(48):
        down, up = (
            evaluate(loop.map, grid, shape * amplitude),
            evaluate(loop.map, grid, shape * -amplitude),
        )
        last_surplus, last_level = surplus, level
        surplus = loop.gain * total((up - down) * shape) / (2 * power * amplitude) - 1
        level = loop.gain * math.sqrt(total(up * up + down * down) / (2 * LANES))
        if surplus < 0:
            return float(
                last_level + (level - last_level) * last_surplus / (last_surplus - surplus)
            )
        amplitude *= 1.2
    return float(level)
