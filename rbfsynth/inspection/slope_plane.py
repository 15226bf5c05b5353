"""What a preset would do with other slopes: the S1-S2 plane, from many small loops run at once."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from rbfsynth import analysis
from rbfsynth.arrays import Floats
from rbfsynth.errors import RbfsynthError
from rbfsynth.inspection.note import Inspection
from rbfsynth.loop.filter import Filter
from rbfsynth.preset.parameters import PARAMETERS
from rbfsynth.preset.preset import Preset

_COLUMNS, _ROWS, _FITTED_ROWS = 44, 31, 6
_LONGEST_DELAY = 24
_TABLE = 513
_SETTLING_PERIODS, _MEASURED_PERIODS = 150, 96


@dataclass(frozen=True)
class SlopePlane:
    s1: Floats
    s2: Floats
    regimes: np.ndarray  # [s2, s1]; "" where the preset's other points rule the slopes out


def slope_plane(seen: Inspection) -> SlopePlane:
    assert seen.loop
    preset, threshold = seen.preset, max(seen.loop.threshold(), -16)
    steepest = max(min(4 * threshold, 1.2 * preset.values["s1"]), PARAMETERS["s1"].minimum)
    s1 = np.linspace(steepest, max(threshold / 2, preset.values["s1"]), _COLUMNS)
    s2 = np.linspace(min(-2, preset.values["s2"]), max(6, preset.values["s2"]), _ROWS)
    x = np.linspace(*preset.map.domain, _TABLE)
    # Between fitted rows the map is all but linear in S2.
    fitted_s2 = np.linspace(s2[0], s2[-1], _FITTED_ROWS)
    fitted = np.array([[_table(preset, one, two, x) for one in s1] for two in fitted_s2])
    blend = np.array([np.interp(s2, fitted_s2, row) for row in np.eye(_FITTED_ROWS)])
    tables = np.einsum("fr,fcx->rcx", blend, fitted).reshape(-1, _TABLE)
    # A longer delay only widens the wave's flat parts, which behave the same at any width.
    linear = Filter.of(seen.loop.b, seen.loop.a)
    delay = min(seen.loop.delay, max(_LONGEST_DELAY, round(3 * (seen.trip - seen.loop.delay))))
    trip = seen.trip - seen.loop.delay + delay
    rest = seen.loop.equilibrium()
    waves = _run_together(np.nan_to_num(tables), x, linear, delay, trip, rest)
    regimes = np.array([analysis.regime(wave, 0.5 / trip, 0) for wave in waves], dtype=object)
    step = x[1] - x[0]
    slopes = np.array([np.diff(np.interp([rest - step, rest + step], x, f))[0] for f in tables])
    slopes = np.tile(s1, _ROWS) if rest == 0 else slopes / (2 * step)
    regimes[slopes >= threshold] = "silent"
    regimes[np.isnan(tables[:, 0])] = ""
    return SlopePlane(s1, s2, regimes.reshape(_ROWS, _COLUMNS))


def _table(preset: Preset, s1: float, s2: float, x: Floats) -> Floats:
    try:
        return preset.replace(s1=s1, s2=s2).map(x)
    except RbfsynthError:
        return np.full(len(x), np.nan)


def _run_together(
    tables: Floats, x: Floats, linear: Filter, delay: int, trip: float, rest: float
) -> Floats:
    """One row of the map's input for each row of `tables`, which are maps sampled at `x`."""
    flat, starts = tables.ravel(), len(x) * np.arange(len(tables))[:, None]
    state = np.zeros((len(tables), max(len(linear.b), len(linear.a)) - 1))
    seed = rest + 0.1 * np.ptp(x) * np.sin(np.pi * (np.arange(delay) + 0.3) / trip)
    line, kept = np.tile(seed, (len(tables), 1)), []
    turns = 2 * trip / delay  # per period
    for turn in range(-round(turns * _SETTLING_PERIODS), round(turns * _MEASURED_PERIODS)):
        place = np.clip((line - x[0]) / (x[1] - x[0]), 0, len(x) - 1.000001)
        cell = place.astype(int)
        below = flat[starts + cell]
        mapped = below + (place - cell) * (flat[starts + cell + 1] - below)
        line, state = lfilter(linear.b, linear.a, mapped, zi=state)
        if turn >= 0:
            kept.append(line)
    return np.hstack(kept)
