"""Builds one period of a wave from its harmonics."""

import math

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined, table
from rbfsynth.engine.compiler.vectors import LANES, WIDEST, Lanes, load, splat, store

SMALLEST_TABLE, LARGEST_TABLE = 32, 4096
GUARD = WIDEST  # samples that repeat after a table's end, so that a read never has to wrap
_ROWS = LARGEST_TABLE // LANES


@table
def _turns() -> Samples:
    """Cosines and sines of even steps round the circle."""
    angles = 2 * np.pi * np.arange(LARGEST_TABLE) / LARGEST_TABLE
    return np.array([np.cos(angles), np.sin(angles)], np.float32)


@table
def _mirrored() -> np.ndarray:
    """Each row's number with its bits reversed."""
    bits = _ROWS.bit_length() - 1
    return np.array([int(f"{row:0{bits}b}"[::-1], 2) for row in range(_ROWS)])


@table
def _random_phases() -> Samples:
    angles = np.random.default_rng(1).uniform(0, 2 * np.pi, LARGEST_TABLE)
    return np.array([np.cos(angles), np.sin(angles)], np.float32)


@inlined
def amplitudes_of(decibels: Lanes) -> Lanes:
    """From -200 to 60 dB. The error is under 0.01 dB down to -70."""
    y = decibels * (math.log(10) / 20 / 256)
    y = 1 + y * (1 + y * 0.5)
    for _ in range(8):
        y *= y
    return y


@compiled
def synthesize(waves: Samples, size: int, amplitudes: Samples, count: int, seed: int) -> None:
    """Two waves at once: each row of `waves` from that row of `amplitudes`, whose first is of the
    fundamental. `size` is a power of two, over twice `count`. `seed` chooses the phases.

    This is one inverse FFT, with the waves as its real and imaginary parts. Each lane works out
    every eighth sample, so all of its steps are whole vectors.
    """
    real, imaginary, rows, stride = waves[0], waves[1], size // LANES, LARGEST_TABLE // size
    cosines, sines, phases, fewer = _turns()[0], _turns()[1], _random_phases(), _ROWS // rows
    for lane in range(LANES):
        real[lane], imaginary[lane] = cosines[lane * stride], sines[lane * stride]
    step_x, step_y, x, y = load(real, 0), load(imaginary, 0), splat(1), splat(0)
    for at in range(0, size, LANES):
        store(real, at, splat(0))
        store(imaginary, at, splat(0))
    for harmonic in range(1, count + 1):
        x, y = x * step_x - y * step_y, x * step_y + y * step_x
        chosen = (seed + harmonic) & (LARGEST_TABLE - 1)
        u = x * phases[0, chosen] - y * phases[1, chosen]
        v = x * phases[1, chosen] + y * phases[0, chosen]
        a, b = (
            amplitudes[0, harmonic - 1] * np.float32(0.5),
            amplitudes[1, harmonic - 1] * np.float32(0.5),
        )
        at = LANES * _mirrored()[(harmonic & (rows - 1)) * fewer]
        store(real, at, load(real, at) + (u * a - v * b))
        store(imaginary, at, load(imaginary, at) + (u * b + v * a))
        at = LANES * _mirrored()[(-harmonic & (rows - 1)) * fewer]
        store(real, at, load(real, at) + (u * a + v * b))
        store(imaginary, at, load(imaginary, at) + (u * b - v * a))
    half = LANES
    while half < size:
        for first in range(0, half, LANES):
            turn = first * (LARGEST_TABLE // 2) // half
            cosine, sine = splat(cosines[turn]), splat(sines[turn])
            for at in range(first, size, 2 * half):
                u, v = load(real, at + half), load(imaginary, at + half)
                u, v = u * cosine - v * sine, u * sine + v * cosine
                x, y = load(real, at), load(imaginary, at)
                store(real, at, x + u)
                store(imaginary, at, y + v)
                store(real, at + half, x - u)
                store(imaginary, at + half, y - v)
        half *= 2
    for at in range(0, GUARD, LANES):
        store(real, size + at, load(real, at))
        store(imaginary, size + at, load(imaginary, at))
