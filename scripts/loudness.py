"""Loudness as ITU-R BS.1770 weights it."""

import numpy as np
from scipy.signal import bilinear, lfilter

from rbfsynth.arrays import Floats, Samples

MOMENT = 0.4  # seconds


def loudness_curve(sound: Floats | Samples, rate: int) -> Floats:
    """In dB, for each moment of a stereo sound."""
    shelf, low, lift = 2 * np.pi * 1682, 2 * np.pi * 38.1, 10 ** (4 / 20)
    weighted = np.asarray(sound, float)
    for analogue in (
        ([lift, np.sqrt(2 * lift) * shelf, shelf**2], [1, np.sqrt(2) * shelf, shelf**2]),
        ([1, 0, 0], [1, 2 * low, low**2]),
    ):
        weighted = lfilter(*bilinear(*analogue, rate), weighted, axis=0)
    size = round(MOMENT * rate)
    moments = weighted[: len(weighted) // size * size].reshape(-1, size, 2)
    return np.asarray(10 * np.log10((moments**2).mean(axis=1).sum(axis=1) + 1e-12))
