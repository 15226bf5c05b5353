"""Finds a decaying note's pitch and partials: a stiff string's series, or a bar's own."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from rbfsynth.arrays import Floats, Samples
from rbfsynth.preset.strikes import CLOSEST_PARTIALS

_LOWEST, _HIGHEST = 25.0, 15_000.0  # Hz
_STANDS_OUT, _DEPTH = 10**1.5, 1e-6  # in power: over its surroundings, and under the strongest
_STIFFNESSES = np.r_[0, 4e-5 * 1.6 ** np.arange(13)]
_JUDGED = 16  # partials
_NEAR = 0.035  # of a pitch that is known
_MOST_OF_A_BAR, _WIDEST = 10, 60  # partials, and the highest over the lowest


class Peaks(NamedTuple):
    hertz: Floats
    power: Floats  # the strongest has 1
    share: float  # of the sound's power that is in them


class Series(NamedTuple):
    hertz: float  # of the first partial
    stiffness: float  # NaN where too few partials show it
    explained: float  # the share of the peaks' weight that it holds
    is_bar: bool | None  # None where there is too little to tell by


def peaks_of(signal: Floats | Samples, rate: int, stands_out: float = _STANDS_OUT) -> Peaks:
    """Of a note from its onset."""
    energy = np.cumsum(np.square(signal[:rate], dtype=float))
    length = max(int(1.5 * np.searchsorted(energy, 0.99 * energy[-1])), rate // 6)
    part = signal[: min(length, rate)]
    # The window leans towards the start, where the high partials are.
    window = np.hanning(len(part))
    window = np.interp(np.linspace(0, 1, len(part)) ** 0.7, np.linspace(0, 1, len(part)), window)
    size = 4 << (len(part) - 1).bit_length()
    power = np.abs(np.fft.rfft(part * window, size)) ** 2 + 1e-30
    hertz, padding = np.fft.rfftfreq(size, 1 / rate), round(size / len(part))
    around = np.repeat(median_filter(power[::padding], 61), padding)[: len(power)]
    is_peak = power == maximum_filter1d(power, 8 * padding + 1)
    is_peak &= (hertz > _LOWEST) & (hertz < min(_HIGHEST, 0.45 * rate))
    at = np.flatnonzero(is_peak & (power > stands_out * around) & (power > _DEPTH * power.max()))
    left, top, right = np.log([power[at - 1], power[at], power[at + 1]])
    exact = hertz[at] + hertz[1] * (left - right) / (2 * (left - 2 * top + right) - 1e-12)
    share = power[power > stands_out * around].sum() / power.sum()
    return Peaks(exact, power[at] / power[at].max(initial=1e-30), float(share))


def series_of(peaks: Peaks, near: float | None = None) -> Series | None:
    """The series that holds the most of the peaks with the fewest gaps."""
    if not len(peaks.hertz):
        return None
    strongest, weights = peaks.hertz[np.argsort(-peaks.power)[:6]], peaks.power**0.35
    numbers = np.arange(1, 13)[:, None]
    best, chosen, lowest_strong = 0.0, None, peaks.hertz[peaks.power > 0.2].min()
    for stiffness in _STIFFNESSES:
        pitches = (strongest / _ratios(numbers, stiffness)).ravel()
        pitches = pitches[pitches > max(_LOWEST, stiffness * 1e5 / 1.5)]  # low strings are supple
        pitches = pitches[np.abs(np.log(pitches / (near or pitches))) < _NEAR]
        for pitch in pitches:
            found, fits = _numbered(peaks.hertz, pitch, stiffness)
            fits &= found <= 2 * _JUDGED
            present = np.zeros(2 * _JUDGED + 1)
            np.maximum.at(present, found[fits], weights[fits])
            reach = min(np.flatnonzero(present >= 0.3 * present.max())[-1], _JUDGED)
            score = present.sum() * np.mean(present[1 : reach + 1] > 0) ** 0.7
            score *= 1 if present[1] or pitch < 80 else 0.6
            score *= 0.5 if pitch > 2 * lowest_strong else 1
            if score > 1.001 * best:
                best, chosen = score, (float(pitch), float(stiffness))
    return _refined(peaks, weights, *chosen) if chosen else None


def partials_of(peaks: Peaks, lowest: float, closest: float, most: int = _MOST_OF_A_BAR) -> Floats:
    """A bar's strongest partials, from `lowest` up and `closest` apart."""
    hertz, kept = peaks.hertz, list[float]()
    for at in np.argsort(-peaks.power * hertz**0.7):
        tried = np.sort([0, *kept, hertz[at]])
        apart = np.diff(tried).min() > max(closest, 1.5 * CLOSEST_PARTIALS * tried[-1])
        if apart and lowest <= hertz[at] <= _WIDEST * lowest and len(kept) < most:
            kept.append(hertz[at])
    return np.sort(kept)


def _ratios(numbers: Floats | np.ndarray, stiffness: float) -> Floats:
    return np.asarray(numbers * np.sqrt((1 + stiffness * numbers**2) / (1 + stiffness)))


def _numbered(hertz: Floats, pitch: float, stiffness: float) -> tuple[np.ndarray, np.ndarray]:
    """Each peak's nearest partial, and whether it is close."""
    squares = (hertz / pitch) ** 2 * (1 + stiffness)
    exact = np.sqrt(2 * squares / (1 + np.sqrt(1 + 4 * stiffness * squares)))
    numbers = np.maximum(np.rint(exact), 1)
    return numbers.astype(int), np.abs(exact - numbers) < np.minimum(0.012 * numbers, 0.09)


def _refined(peaks: Peaks, weights: Floats, pitch: float, stiffness: float) -> Series:
    shown = False
    for reach in (8, _JUDGED, 2 * _JUDGED):
        numbers, fits = _numbered(peaks.hertz, pitch, stiffness)
        used = np.flatnonzero(fits & (numbers <= reach))
        used = used[np.argsort(-weights[used])]
        used = used[np.unique(numbers[used], return_index=True)[1]]
        if len(used) >= 3 and numbers[used[0]] <= 3 and np.diff(numbers[used]).min() == 1:
            squares = (peaks.hertz[used] / numbers[used]) ** 2
            slope, start = np.polyfit(numbers[used] ** 2, squares, 1, w=np.sqrt(weights[used]))
            pitch, stiffness, shown = np.sqrt(start + slope), max(slope / start, 0), True
    numbers, fits = _numbered(peaks.hertz, pitch, stiffness)
    above = (peaks.hertz > 1.5 * pitch) & (numbers <= _JUDGED)
    is_bar = None
    if weights[above].sum() > 0.1:
        second_or_third = weights[fits & above & (numbers <= 3)].max(initial=0)
        is_bar = bool(second_or_third < 0.45 * weights[above].max())
    first = np.flatnonzero(np.abs(peaks.hertz / pitch - 1) < _NEAR)
    if len(first) and (is_bar or not shown):  # the others need not lie on its series
        pitch = peaks.hertz[first[peaks.power[first].argmax()]]
    judged = (numbers <= _JUDGED) & (peaks.power > 0.01)
    explained = weights[fits & judged].sum() / max(weights[judged].sum(), 1e-9)
    return Series(float(pitch), float(stiffness) if shown else np.nan, float(explained), is_bar)
