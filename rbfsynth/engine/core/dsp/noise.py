"""Tables of noise, which voices read from random places."""

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import inlined, table
from rbfsynth.engine.core.dsp.lookups import MAX_LOOKUPS

NOISE_LENGTH = 16384
_BREATH_CORNER = 0.06  # cycles per cell: near the tenth harmonic, behind an output map


@table
def white_noise() -> Samples:
    return np.random.default_rng(0).standard_normal(NOISE_LENGTH).astype(np.float32)


@table
def breath_noise() -> Samples:
    """It runs on past `NOISE_LENGTH`, so a span may start anywhere."""
    low_pass = (1 + 1j * np.fft.rfftfreq(NOISE_LENGTH) / _BREATH_CORNER) ** -2
    breath = np.fft.irfft(np.fft.rfft(white_noise()) * low_pass)
    return np.resize(breath / breath.std(), NOISE_LENGTH + MAX_LOOKUPS).astype(np.float32)


@inlined
def next_random(state: int) -> int:
    """A linear congruential step, over 31 bits. Its low bits are poor."""
    return (state * 1103515245 + 12345) & 0x7FFFFFFF
