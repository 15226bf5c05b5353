"""A Fourier transform, for work that is done once a note or once a change."""

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, table
from rbfsynth.engine.compiler.vectors import LANES, load, store

MAX_SIZE = 256


@table
def _twiddles() -> Samples:
    """Cosines and sines. Those for a stage that joins halves of n points start at n."""
    stages = [np.arange(half) / half for half in 2 ** np.arange(MAX_SIZE.bit_length() - 1)]
    angles = -np.pi * np.concatenate([[0], *stages])
    return np.array([np.cos(angles), np.sin(angles)], np.float32)


@compiled
def fft(real: Samples, imaginary: Samples, size: int) -> None:
    """In place. `size` is a power of two."""
    mirror = 0
    for at in range(1, size):
        bit = size >> 1
        while mirror & bit:
            mirror, bit = mirror ^ bit, bit >> 1
        mirror |= bit
        if at < mirror:
            real[at], real[mirror] = real[mirror], real[at]
            imaginary[at], imaginary[mirror] = imaginary[mirror], imaginary[at]
    cosines, sines, half = _twiddles()[0], _twiddles()[1], 1
    while half < LANES:
        for pair in range(size // 2):
            step = pair & (half - 1)
            a, cosine, sine = 2 * pair - step, cosines[half + step], sines[half + step]
            x = real[a + half] * cosine - imaginary[a + half] * sine
            y = real[a + half] * sine + imaginary[a + half] * cosine
            real[a + half], imaginary[a + half] = real[a] - x, imaginary[a] - y
            real[a], imaginary[a] = real[a] + x, imaginary[a] + y
        half *= 2
    while half < size:
        for pair in range(0, size // 2, LANES):
            step = pair & (half - 1)
            a, c, s = 2 * pair - step, load(cosines, half + step), load(sines, half + step)
            u, v = load(real, a + half), load(imaginary, a + half)
            xs, ys = u * c - v * s, u * s + v * c
            store(real, a + half, load(real, a) - xs)
            store(imaginary, a + half, load(imaginary, a) - ys)
            store(real, a, load(real, a) + xs)
            store(imaginary, a, load(imaginary, a) + ys)
        half *= 2
