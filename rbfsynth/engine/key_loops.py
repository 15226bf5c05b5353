"""The loop that each key makes, and which keys a typed filter can play at all."""

from dataclasses import dataclass

import numpy as np

from rbfsynth.arrays import Floats, Integers
from rbfsynth.engine.realtime.loop import Loop
from rbfsynth.engine.realtime.loop_filter import shape_musical, size_musical
from rbfsynth.engine.realtime.patch import MAX_DELAY
from rbfsynth.engine.realtime.records import allocate
from rbfsynth.loop.filter import Filter
from rbfsynth.notes import KEYS, hertz

_RESONANT = 1.002
_LEAST_MARGIN = 0.1  # of the best key's; with less, a note is too faint and slow to be playable


@dataclass(frozen=True)
class KeyLoops:
    """Keys above `highest` borrow its loop, and run it on a faster clock."""

    delay: Integers
    trip: Floats
    gain: Floats
    resonant: np.ndarray  # whether some higher mode has more gain than the fundamental
    highest: int


def key_loops(typed: Filter, slope: float, rate: float, trips: int) -> KeyLoops:
    """`slope` is the map's, at the point where the loop rests. A period takes `trips`."""
    turn = 2 * np.pi / trips
    omega = np.geomspace(1e-5, np.pi, 4000)
    response = typed.response(omega)
    # The delay that makes each frequency the fundamental. Past the first rise are higher modes.
    needed = np.minimum.accumulate((turn + np.unwrap(np.angle(response))) / omega)
    wanted = np.interp([2 * np.pi * hertz(key) / rate for key in range(KEYS)], omega, needed)
    delay = np.clip(np.rint(wanted), 1, MAX_DELAY).astype(np.int64)
    fundamental = np.exp(np.interp(-delay, -needed, np.log(omega)))
    gain = np.maximum(np.abs(typed.response(fundamental)), 1e-9)
    margin = -slope * gain - 1
    playable = (wanted >= 0.5) & (fundamental <= np.pi / 2)
    if margin[playable].max(initial=0) > 0:
        playable &= margin >= _LEAST_MARGIN * margin[playable].max()
    highest = int(np.flatnonzero(playable).max(initial=0))
    best_above = np.maximum.accumulate(np.abs(response)[::-1])[::-1]
    resonant = np.interp(2 * fundamental, omega, best_above) > _RESONANT * gain
    own = np.minimum(np.arange(KEYS), highest)
    return KeyLoops(delay[own], turn / fundamental[own], gain[own], resonant[own], highest)


def musical_loop(width: float, frequency: float, trips: int) -> tuple[Filter, int, float]:
    """The filter, delay and trip that a voice would use, for a width in periods."""
    loop = allocate(Loop, 1)[0]
    loop.trips = trips
    size_musical(loop, width, frequency)
    shape_musical(loop, width)
    return Filter.of(loop.taps[: loop.tap_count]), int(loop.delay), float(loop.trip)
