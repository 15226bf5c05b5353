"""Follows each partial of a decaying note, and the noise between them, over time."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rbfsynth.arrays import Floats, Samples
from rbfsynth.preset.sections import OCTAVE_BANDS

_EDGES = (0, 0.04, 0.1, 0.2, 0.35, 0.55, 0.8, 1.1, 1.5, 2, 2.6, 3.3, 4.2)  # seconds
_WINDOWS = 0.05, 0.26  # seconds
_BINS_APART, _LOBE = 8, 3


class Tracks(NamedTuple):
    times: Floats  # of each stretch
    powers: Floats  # [partial, stretch]
    floors: Floats  # the share of those that is noise
    noise: Floats  # [octave, stretch]: the most that there can be


def follow(signal: Floats | Samples, rate: int, hertz: Floats) -> Tracks:
    closest = np.diff(hertz, prepend=0).min(initial=np.inf)
    size = round(rate * np.clip(_BINS_APART / closest, *_WINDOWS))
    hop, window = max(size // 3, rate // 50), np.blackman(size)
    # The last of a recording is often a fade.
    kept = np.zeros(max(int(0.93 * len(signal)), size))
    kept[: len(signal)] = signal[: len(kept)]
    frames, bins = sliding_window_view(kept, size)[::hop], 1 << size.bit_length()
    starts = np.arange(len(frames)) * hop / rate
    frames, starts = frames[starts < _EDGES[-1]], starts[starts < _EDGES[-1]]
    power = np.abs(np.fft.rfft(frames * window, bins)) ** 2 * 2 / (bins * window @ window)
    stretches = np.searchsorted(_EDGES, starts, "right")
    means = np.unique(stretches)[:, None] == stretches
    means = means / means.sum(axis=1, keepdims=True)
    power, frequencies = means @ power + 1e-20, np.fft.rfftfreq(bins, 1 / rate)
    sums, lobe = np.cumsum(power, axis=1), _LOBE * rate / size

    def between(low: Floats, high: Floats) -> Floats:
        first, last = np.searchsorted(frequencies, [low, high]).clip(1, len(frequencies) - 1)
        return np.asarray(sums[:, last] - sums[:, first - 1]).T / (last - first + 1)[:, None]

    reach = np.maximum(np.minimum(lobe + 0.006 * hertz, 0.4 * closest), lobe)
    width = (2 * reach / frequencies[1] + 1)[:, None]
    below = between(hertz - reach - lobe / 3, hertz - reach)
    floors = np.minimum(below, between(hertz + reach, hertz + reach + lobe / 3)) * width
    noise = np.zeros((len(OCTAVE_BANDS), len(power)))
    for row, centre in zip(noise, OCTAVE_BANDS, strict=True):
        band = power[:, (frequencies > centre / 2**0.5) & (frequencies < centre * 2**0.5)]
        row[:] = 3.5 * band.shape[1] * np.quantile(band, 0.25, axis=1) if band.size else 0
    powers = between(hertz - reach, hertz + reach) * width
    return Tracks(means @ starts + size / 2 / rate, powers, np.minimum(floors, powers), noise)
