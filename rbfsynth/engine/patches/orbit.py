"""Writes a designed orbit into its patch."""

from contextlib import suppress
from functools import partial

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from rbfsynth.arrays import Floats
from rbfsynth.engine.compiler.vectors import LANES
from rbfsynth.engine.core.voice.exciters.orbit import RING
from rbfsynth.engine.core.voice.filters import FILTERS
from rbfsynth.engine.core.voice.loop import RMS
from rbfsynth.engine.patches.patch_data import PatchWriter
from rbfsynth.errors import RbfsynthError
from rbfsynth.loop.system import Loop
from rbfsynth.preset.design import largest_multiplier, orbit_loop
from rbfsynth.preset.maps import fitted_map
from rbfsynth.preset.sections import MapSection

_PERIODS = 120  # of a trial
_LOUDEST_NOISE, _NOISE_ROOM = 0.03, 3.0  # of the input's RMS; the orbit must outlast that much more
_FAINTEST_NOISE = 1e-6
_SLOW = 0.9  # a multiplier over which the trial could not tell whether the loop had come back
_LINES = 64  # straight ones, for each piece
_PIECES = 4  # between two points or centres of the network


def write_orbit(writer: PatchWriter, section: MapSection, is_sketch: bool) -> None:
    """A sketch is spared the trials, so it starts on the orbit, and has only faint noise."""
    patch, loop = writer.record, orbit_loop(section, is_sketch)
    assert loop.orbit is not None
    record, length = patch.orbit, len(loop.orbit)
    patch.filter, patch.dc_gain = FILTERS.number("fixed"), 1.0
    record.length = patch.filter_design.fixed.period = length
    knots = _knots(section, is_sketch)
    loop.map = spline = CubicHermiteSpline(*knots.T[:3])  # the same, and far quicker
    multiplier = 0.0 if is_sketch else largest_multiplier(loop)
    x = _subdivided(spline.x, _LINES)
    loop.map = partial(np.interp, xp=x, fp=spline(x))  # quicker again, and enough for a trial
    record.delay = loop.delay
    record.noise = _bearable_noise(loop, loop.orbit, not is_sketch and multiplier <= _SLOW)
    loop.map = partial(_bounded, spline)
    inputs = np.resize(loop.orbit, RING + length)
    if multiplier >= 1:  # so start where it leads
        inputs = _after_noise(loop, record.noise, length, 5 * _PERIODS)[-len(inputs) :]
    outputs = loop.map(inputs)
    whole = outputs[: len(outputs) // length * length]
    record["mean"], record.gain = (
        whole.mean(),
        RMS / max(whole.std(), loop.map(loop.orbit).std() / 2),
    )
    tables = {"taps": loop.b, "feedback": loop.a[1:], "inputs": inputs, "outputs": outputs}
    for name, values in (tables | {"knots": knots}).items():
        writer.table(f"orbit.{name}", values)
    writer.table("orbit.between", _interpolator(length), np.float32)


def _subdivided(x: Floats, parts: int) -> Floats:
    return np.interp(np.arange(parts * (len(x) - 1) + 1) / parts, np.arange(len(x)), x)


def _bounded(spline: CubicHermiteSpline, x: Floats) -> Floats:
    return np.asarray(spline(np.clip(x, spline.x[0], spline.x[-1])))


def _after_noise(loop: Loop, level: float, length: int, periods: int = _PERIODS) -> Floats:
    """Noise is added for the first half."""
    samples = length * max(periods, 4 * RING // length)
    noise = np.random.default_rng(0).uniform(-level, level, samples // 2)
    return loop.simulate(samples, noise=noise, window=(0, len(noise)))


def _bearable_noise(loop: Loop, orbit: Floats, is_tried: bool) -> float:
    """Each point has a basin of its own, and a cell that is knocked out of it may never return."""
    size, gaps = orbit.std(), np.diff(np.sort(orbit))
    gap = gaps[gaps > 1e-7 * size].min()
    if not is_tried:
        return float(min(_LOUDEST_NOISE * size, gap**2 / size / 300))
    level = min(_LOUDEST_NOISE * size, gap / 4)
    while level > _FAINTEST_NOISE * size:
        ending = _after_noise(loop, _NOISE_ROOM * level, len(orbit))[-len(orbit) :]
        if np.abs(ending - orbit).max() < level / 10:
            return float(level)
        level /= 2.5
    return 0.0


def _knots(section: MapSection, is_sketch: bool) -> Floats:
    """A cubic network is one cubic from each centre to the next, so these hold it exactly."""
    fitted = steeper = fitted_map(section, is_sketch)
    with suppress(RbfsynthError):
        steeper = fitted_map(section.model_copy(update={"s2": section.s2 + 1}), is_sketch)
    x, (low, high) = section.constraints().x, fitted.domain
    centers = np.concatenate([getattr(each.network, "centers", []) for each in (fitted, steeper)])
    for center in np.r_[low, high, centers[(centers > x[0]) & (centers < x[-1])]]:
        x = np.r_[x, center] if np.abs(x - center).min() > 1e-7 * (high - low) else x
    x = _subdivided(np.sort(x), _PIECES)
    own = np.array([fitted(x), fitted(x, 1)])
    return np.vstack([x, own, np.array([steeper(x), steeper(x, 1)]) - own]).T


def _interpolator(length: int) -> Floats:
    """The periodic sinc under a window of two periods, so that it is exact for the orbit."""
    periods = np.arange(2 * length * LANES) / (length * LANES) - 1
    harmonics = np.arange(length // 2 + 1)
    shares = np.where((harmonics == 0) | (2 * harmonics == length), 1, 2) / length
    kernel = np.cos(2 * np.pi * np.outer(periods, harmonics)) @ shares
    return np.asarray(kernel * np.cos(np.pi / 2 * periods) ** 2)
