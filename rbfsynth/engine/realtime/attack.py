"""How a note starts: the loop grows from a seed, under a ceiling that rises over the attack.

Growth is so much per trip round the loop, so left alone a high note would jump and a low one
crawl. The ceiling holds high notes back, and a larger seed helps low ones along. A decaying note
starts from a burst instead, and its ceiling falls.
"""

import math

from rbfsynth.arrays import Samples
from rbfsynth.engine.realtime.curve import evaluate, grid_of, slope_at_zero
from rbfsynth.engine.realtime.jit import compiled, inlined
from rbfsynth.engine.realtime.lookups import Lookups
from rbfsynth.engine.realtime.loop import MAX_RUN, Loop, pluck_loop, run_loop, seed_loop
from rbfsynth.engine.realtime.records import Record
from rbfsynth.engine.realtime.simd import LANES, clamp, counting_from, total

_SMALLEST_SEED, _LARGEST_SEED = 0.02, 0.9  # of the steady level
_OVER = 2.0  # attack times, after which the ceiling is gone
_DEAD = 1e-4


class Attack(Record):
    level: float  # the steady wave's RMS
    growth: float  # the logarithm of the small-signal gain per trip
    progress: float  # in attack times
    per_trip: float
    loudness: float  # the RMS that the last stretch hands on to the next
    stretch: int  # cells between two looks at the loudness
    stretch_left: int
    ceiling: float  # of a decaying note's RMS
    fall: float  # what each trip leaves of that ceiling; 0 where the note is sustained
    spare: float  # the fraction of a cell by which stretches lag the wave


@compiled
def begin_attack(attack: Attack, loop: Loop, width: float, trips: float, phase: float) -> float:
    """Seed the loop to reach 90 % after `trips`. Returns the seed's share of the steady level."""
    gain = -slope_at_zero(loop.map) * loop.gain
    attack.growth = math.log(max(gain, 1.0))
    attack.level = _steady_level(loop, math.sqrt(attack.growth) / (2 * math.pi * width))
    attack.per_trip = 1 / trips
    attack.progress = attack.per_trip / 2
    seed = min(_ceiling(attack), _LARGEST_SEED)
    attack.loudness = seed * attack.level
    seed_loop(loop, math.sqrt(2) * attack.loudness, phase)
    loop.throttle, loop.bias, attack.spare, attack.fall = 1.0, 0.0, 0.0, 0.0
    _begin_stretch(attack, loop)
    return seed


@compiled
def strike(attack: Attack, loop: Loop, force: float, trips: float) -> None:
    """Start a decaying note. A harder burst is larger, and has sharper edges."""
    amplitude, softness = 0.7 + 0.3 * force, 0.25 * 0.12**force
    attack.level = attack.loudness = attack.ceiling = pluck_loop(loop, amplitude, softness)
    attack.progress, attack.per_trip, attack.spare = 0.0, 0.0, 0.0
    loop.throttle, loop.bias = 1.0, 0.0
    set_decay(attack, trips)
    _begin_stretch(attack, loop)


@inlined
def set_decay(attack: Attack, trips: float) -> None:
    """To fall by at least 60 dB in `trips`, whatever the map's gain."""
    attack.fall = math.exp(-math.log(1000) / max(trips, 1.0))


@inlined
def has_died(attack: Attack) -> bool:
    return attack.loudness < _DEAD * max(attack.level, 0.01)


@compiled
def run_under_ceiling(
    attack: Attack, loop: Loop, lookups: Lookups, noise: Samples, wave: Samples, count: int
) -> None:
    done = 0
    while done < count:
        cells = min(count - done, attack.stretch_left, MAX_RUN)
        run_loop(loop, lookups, noise, wave, done, cells)
        done += cells
        attack.stretch_left -= cells
        if attack.stretch_left == 0:
            attack.loudness = loop.gain * math.sqrt(loop.energy / attack.stretch)
            attack.progress += attack.per_trip
            loop.throttle = 1.0
            if attack.fall:
                # It follows a faster loss down, or the note would then stand still under it.
                attack.ceiling = min(attack.ceiling * attack.fall, 1.02 * attack.loudness)
                loop.throttle = min(1.0, attack.ceiling / attack.loudness)
                loop.bias = 0.5 * loop.area / attack.stretch if loop.trips == 1 else 0.0
            elif attack.progress < _OVER:
                loop.throttle = min(1.0, attack.level * _ceiling(attack) / attack.loudness)
            _begin_stretch(attack, loop)


@inlined
def _begin_stretch(attack: Attack, loop: Loop) -> None:
    """During the attack a stretch is one trip, so the throttle moves where the wave is at zero."""
    cells = loop.trip + attack.spare if attack.progress < _OVER else max(2 * loop.trip, MAX_RUN)
    attack.stretch = attack.stretch_left = int(cells)
    attack.spare, loop.energy, loop.area = cells - int(cells), 0.0, 0.0


@compiled
def _ceiling(attack: Attack) -> float:
    t = 0.8 * attack.progress  # the smooth step passes 0.9 at 0.8
    if t >= 1:
        return 1 + 4 * (t - 1) ** 2
    wanted = _SMALLEST_SEED + (1 - _SMALLEST_SEED) * t * t * (3 - 2 * t)
    # The least from which logistic growth can still reach 90 % in time.
    trips_left = (1 - attack.progress) / attack.per_trip
    needed = 1 / (1 + math.exp(min(attack.growth * trips_left, 50.0)) / 9)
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
