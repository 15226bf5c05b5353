"""Fits the levels, the loss law and the thump of one decaying note."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import least_squares

from rbfsynth.analysis import decibels
from rbfsynth.arrays import Floats, Samples
from rbfsynth.engine.core.voice.thump import band_shape
from rbfsynth.learning.picture import BANDS, DECAYING, DEPTH, FRAME, HOP, cells_of
from rbfsynth.learning.struck.tracks import follow
from rbfsynth.preset.limits import MAX_LOSS
from rbfsynth.preset.sections import OCTAVE_BANDS

LISTED = 12  # partials of a string; the rest go by thirds of an octave
FAINTEST = -85.0  # dB
_EDGES = (*DECAYING, 3.0)
_TIMES = np.r_[np.arange(0.00125, 0.06, 0.0025), np.geomspace(0.064, 3.1, 60)]
_FADE = 0.002  # seconds in which our notes start
_LEAST_LOSS = 1.5  # dB/s
_TRACKS_WEIGHT, _SMOOTHNESS = 0.35, 2.5


@dataclass(frozen=True, eq=False)
class Ringdown:
    """Levels are in dB, against the note's start, and losses are logarithms of dB/s."""

    levels: Floats  # those listed, and then the treble
    loss: Floats
    prompt: Floats  # its level, and its loss
    thump: Floats
    thump_loss: Floats
    beating: float  # how far the first partials stray from the law, in dB


def level_places(count: int, is_string: bool) -> Floats:
    """The number of the partial for which each level stands."""
    if not is_string or count <= LISTED:
        return np.arange(1.0, count + 1)
    thirds = np.arange(1, np.ceil(3 * np.log2(count / LISTED)) + 1)
    return np.asarray(np.r_[1 : LISTED + 1, LISTED * 2 ** (thirds / 3)])


def fit_ringdown(
    signal: Floats | Samples,
    rate: int,
    hertz: float,
    ratios: Floats,
    is_string: bool,
    least_thump_loss: float,
) -> Ringdown:
    """To the note's picture, and to each partial's track, which tells the tone from the thump."""
    cells = cells_of(signal, rate, _EDGES)
    scale = cells[:2].sum(axis=1).max()
    has_died = np.mean(np.square(signal[-len(signal) // 6 :], dtype=float)) < 3e-3 * scale
    columns = len(cells) if has_died else np.searchsorted(_EDGES, len(signal) / rate + 0.1) - 1
    wanted = decibels(cells[: max(columns, 3)] / scale + 1e-15)
    floor, tracks = wanted.max() - DEPTH - 4, follow(signal, rate, hertz * ratios)
    heard, floors = decibels(tracks.powers / scale + 1e-15), tracks.floors / scale + 1e-7
    trust = np.clip((heard - decibels(floors)) / 6, 0.3, 1) * np.clip(1 + heard / 70, 0, 1)
    trust *= _TRACKS_WEIGHT * np.minimum(6 / np.arange(1, len(ratios) + 1), 1)[:, None] ** 0.7
    most_noise = decibels(tracks.noise[:, :5] / scale + 1e-9) + 3

    places = level_places(len(ratios), is_string)
    by_level = _interpolating(np.log(np.arange(1, len(ratios) + 1)), np.log(places))
    knots = np.arange(min(max(np.ceil(np.log2(ratios.max(initial=1))), 1) + 1, len(OCTAVE_BANDS)))
    by_law = _interpolating(np.log2(ratios), knots)
    tones, clicks = _bands_of(hertz * ratios), _clicks_of(hertz * ratios)
    in_time, listed = _columns()[: len(wanted)], min(len(ratios), LISTED if is_string else 99)
    cuts = np.cumsum([len(places), len(knots), 2, len(OCTAVE_BANDS)])

    def misses(guess: Floats) -> Floats:
        levels, law, prompt, thump, thump_loss = np.split(guess, cuts)
        starts, losses, share = by_level @ levels, np.exp(by_law @ law), _share(prompt[0])

        def tone_at(times: Floats) -> Floats:
            left = 1 - share + share * _power(-np.exp(prompt[1]) * times)
            return np.asarray(_power(starts[:, None] - losses[:, None] * times) * left)

        noise = _power(thump[:, None] - np.exp(thump_loss)[:, None] * _TIMES)
        ours = in_time @ (tone_at(_TIMES).T @ tones + noise.T @ _noise_bands())
        ours[0] += _power(starts) @ clicks
        picture = decibels(ours + _power(floor)) - decibels(_power(wanted) + _power(floor))
        strays = decibels(tone_at(tracks.times) + floors) - decibels(_power(heard) + 1e-7)
        # A higher partial has no level of its own, so only its slope counts.
        means = (strays * trust).sum(axis=1) / (trust.sum(axis=1) + 1e-9)
        strays[listed:] -= means[listed:, None]
        excess = thump[:, None] - np.exp(thump_loss)[:, None] * tracks.times[:5] - most_noise
        return np.concatenate(
            [
                (
                    picture * np.where(np.arange(len(picture)) < len(DECAYING) - 1, 1, 0.5)[:, None]
                ).ravel(),
                (strays * trust).ravel(),
                0.5 * np.maximum(excess, 0).ravel(),
                _SMOOTHNESS * np.diff(law) * (1 if is_string else 0.3),
                _SMOOTHNESS * np.diff(thump_loss),
                0.06 * np.diff(thump),
                0.02 * (levels - first[: len(levels)]),
                [0.05 * prompt[0], prompt[1] - np.log(40)],
            ]
        )

    nearest = np.minimum(np.rint(places), len(ratios)).astype(int) - 1
    opening = np.clip(decibels(tracks.noise[:, 0] / scale + 1e-9), FAINTEST + 1, 0)
    first = np.r_[
        np.clip(heard[nearest, 0] + 2, FAINTEST + 1, 9),
        np.log(np.clip(10 * (hertz * 2**knots / 400) ** 0.7, 4, 200)),
        (0, np.log(40)),
        opening,
        np.full(len(OCTAVE_BANDS), np.log(50)),
    ]
    sizes = np.diff(cuts, prepend=0, append=len(first))
    low = np.repeat([FAINTEST, np.log(_LEAST_LOSS), 0, FAINTEST, np.log(least_thump_loss)], sizes)
    high = np.repeat([12, np.log(MAX_LOSS / 2), 0, 12, np.log(MAX_LOSS / 2)], sizes)
    low[cuts[1] : cuts[2]], high[cuts[1] : cuts[2]] = (-20, np.log(8)), (36, np.log(200))
    steps = np.repeat([4, 0.4, 1, 4, 0.4], sizes)
    best = least_squares(
        misses,
        first,
        bounds=(low, high),
        loss="soft_l1",
        f_scale=2,
        x_scale=steps,
        ftol=2e-3,
        max_nfev=25,
    )
    strays = best.fun[wanted.size :][: trust.size].reshape(trust.shape) / (trust + 1e-9)
    clear = (trust > 0.3 * trust.max(initial=0))[:10]
    beating = float(np.abs(strays[:10][clear]).mean()) if clear.any() else 0.0
    levels, law, prompt, thump, thump_loss = np.split(best.x, cuts)
    return Ringdown(levels, law, prompt, thump, thump_loss, beating)


def _power(levels: Floats | float) -> Floats:
    return np.exp(np.maximum(levels, -200) * (np.log(10) / 10))


def _share(level: float) -> float:
    return float(1 - 1 / (1 + _power(level)))


def _interpolating(wanted: Floats, knots: Floats) -> Floats:
    rows = [np.interp(wanted, knots, row) for row in np.eye(len(knots))]
    return np.reshape(rows, (len(knots), len(wanted))).T


def _triangles(hertz: Floats) -> Floats:
    return np.asarray(
        np.maximum(1 - 3 * np.abs(np.log2(np.maximum(hertz, 1)[..., None] / BANDS)), 0)
    )


def _bands_of(hertz: Floats) -> Floats:
    """[frequency, band]: where a steady sine's power lands in a picture."""
    offsets = np.linspace(-3, 3, 25)  # bins
    window = np.blackman(64) @ np.exp(2j * np.pi * np.outer(np.arange(64) / 64, offsets))
    weights = np.abs(window) ** 2 / np.sum(np.abs(window) ** 2)
    return np.asarray(weights @ _triangles(np.abs(hertz[:, None] + offsets / FRAME)))


def _clicks_of(hertz: Floats) -> Floats:
    """Likewise for its sudden start, which lands in the first column."""
    heard = np.geomspace(40, 16000, 240)
    apart = np.abs(heard - hertz[:, None])
    sizes = np.where(
        np.arange(len(hertz))[:, None], (hertz[:, None] ** 2 + heard**2) / 2, hertz[:, None] ** 2
    )
    density = sizes / (np.pi * np.maximum(apart, 60) * (heard + hertz[:, None])) ** 2
    density *= (apart > 60) / (1 + 2 * (np.pi * _FADE * apart) ** 2)
    return np.asarray(_columns()[0, 0] / 0.0025 * density * np.gradient(heard) @ _triangles(heard))


@cache
def _noise_bands() -> Floats:
    hertz = np.geomspace(25, 22000, 400)
    shapes = band_shape(np.log2(hertz / np.array(OCTAVE_BANDS)[:, None]))
    return np.asarray(shapes / shapes.sum(axis=1, keepdims=True) @ _bands_of(hertz))


@cache
def _columns() -> Floats:
    """[column, time]: how much each moment counts in each of a picture's columns."""
    fine, window = np.arange(-FRAME, 3.2, 0.0005), np.blackman(81) ** 2
    rows = []
    for start, stop in pairwise(_EDGES):
        frames = (fine >= start - HOP / 2) & (fine < stop - HOP / 2)
        weights = np.convolve(frames / frames.sum(), window / window.sum(), "same")
        rows.append(weights[fine >= 0] @ _interpolating(fine[fine >= 0], _TIMES))
    return np.array(rows)
