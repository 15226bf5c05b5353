"""Designs the loop filter that makes a loop ring at given partials, each with its own loss.

A loop whose map has slope 1 has a mode z wherever its filter's response H(z) is 1. That is linear
in the taps, so they follow from least squares. Frequencies here are in cycles per cell, and losses
in nepers per cell.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rbfsynth.arrays import Floats
from rbfsynth.preset.limits import MAX_TAPS

_SHORTEST_DELAY, _LONG_DELAY = 24, 64  # cells; a loop runs faster the further it can look ahead
_MARGINS = 3, 5, 8, 12, 18, 27, 40  # taps beyond the partials' own delays, on each side
_LOSS_ERROR, _CENTS_ERROR = (
    0.1,
    0.03,
)  # aimed at: a share of the loss, and for each partial's number
_ALLOWED, _AT_WORST = 3.0, 8.0  # times those
_SEPARATIONS = 1.2, 1.7, 2.5, 3.5, 5.0  # of a bar's closest partials, in the filter's resolution


class Ringing(NamedTuple):
    delay: int  # of the newest tap
    taps: Floats  # newest first, an odd count


def string_filter(cycles: Floats, losses: Floats) -> Ringing:
    """Neighbouring partials take nearly the same time to go round, so few taps will do."""
    trips = 1 / np.diff(cycles, prepend=0)
    stable = []
    for margin in _MARGINS if len(cycles) > 3 else ():
        laps = np.ceil((_SHORTEST_DELAY + margin) / trips.min())
        first, last = int(laps * trips.min()) - margin, int(laps * trips.max()) + margin + 1
        if last - first < MAX_TAPS - 1:
            ringing, error = _solved(first, last, cycles, losses, laps * trips)
            if error < _AT_WORST and strongest_mode(ringing) < 1:
                stable.append((error, ringing))
                if error < _ALLOWED:
                    break
    return min(stable, key=lambda each: each[0])[1] if stable else bar_filter(cycles, losses)


def bar_filter(cycles: Floats, losses: Floats) -> Ringing:
    """A narrow pass band for each partial, so that they may lie anywhere."""
    for ringing in _pass_bands(cycles, losses):
        if (gain := strongest_mode(ringing)) < 1:
            return ringing
    return ringing._replace(taps=ringing.taps * 0.999 / gain)


def strongest_mode(ringing: Ringing) -> float:
    """The greatest gain where the phase comes full circle. Below 1, every mode dies away."""
    size = 32 << (ringing.delay + len(ringing.taps)).bit_length()
    response = np.fft.rfft(np.r_[np.zeros(ringing.delay), ringing.taps], size)
    real, imaginary = response.real, response.imag
    before = np.flatnonzero((imaginary[:-1] * imaginary[1:] <= 0) & (real[:-1] > 0))
    share = imaginary[before] / (imaginary[before] - imaginary[before + 1] + 1e-300)
    gains = np.abs(response[before]) * (1 - share) + np.abs(response[before + 1]) * share
    return float(gains.max(initial=0))


def _responses(lags: Floats, cycles: Floats, losses: Floats) -> Floats:
    """The rows that give H at each mode: its real parts, and then its imaginary ones."""
    angles, growth = np.outer(2 * np.pi * cycles, lags), np.exp(np.outer(losses, lags))
    return np.concatenate([np.cos(angles) * growth, np.sin(angles) * growth])


def _solved(
    first: int, last: int, cycles: Floats, losses: Floats, trips: Floats
) -> tuple[Ringing, float]:
    """Also the worst partial's error, over the one aimed at."""
    lags, count = np.arange(first, last + 1 + (last - first) % 2, dtype=float), len(cycles)
    # The modes just outside the partials get more loss, and loosely, so that they cannot grow.
    beyond = cycles[-1] + np.arange(1, 4) * (cycles[-1] - cycles[-2])
    beyond = beyond[beyond < 0.49]
    cycles = np.r_[cycles, 0, beyond]
    losses = np.r_[losses, 2 * losses[0], losses[-1] * 2.0 ** np.arange(1, len(beyond) + 1)]
    trips = np.r_[trips, trips[0], np.full(len(beyond), trips[-1])]
    losses = np.minimum(losses, 2 / trips)
    numbers = np.arange(1, len(cycles) + 1)
    of_loss = losses * trips * np.where(numbers > count, 0.3, _LOSS_ERROR * (1 + numbers / 50))
    of_phase = 2 * np.pi * cycles * trips * _CENTS_ERROR * numbers * np.log(2) / 1200
    weights = 1 / np.r_[of_loss, np.where(numbers > count, 1, of_phase)]
    rows = _responses(lags, cycles, losses) * weights[:, None]
    wanted = np.r_[np.ones(len(cycles)), np.zeros(len(cycles))] * weights
    taps = np.linalg.solve(rows.T @ rows + 4 * np.eye(len(lags)), rows.T @ wanted)
    errors = np.abs(rows @ taps - wanted).reshape(2, -1)[:, :count]
    return Ringing(first, taps), float(errors.max())


def _pass_bands(cycles: Floats, losses: Floats) -> Iterator[Ringing]:
    closest = np.diff(cycles, prepend=-cycles[0] / 2, append=1 - cycles[-1]).min()
    for separation in _SEPARATIONS:
        count = min(int(max(separation / closest, 2 * _SHORTEST_DELAY)), MAX_TAPS - 2) | 1
        delay = _LONG_DELAY if count > 1.5 * _LONG_DELAY else _SHORTEST_DELAY
        lags = delay + np.arange(count, dtype=float)
        rows = _responses(lags, cycles, np.minimum(losses, 4 / lags[-1]))
        tapered = rows * np.hanning(count + 2)[1:-1]
        square = tapered @ rows.T + 1e-9 * np.eye(len(rows))
        wanted = np.r_[np.ones(len(cycles)), np.zeros(len(cycles))]
        yield Ringing(delay, np.linalg.solve(square, wanted) @ tapered)
