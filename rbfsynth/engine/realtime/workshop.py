"""The tables and scratch space that all voices share."""

from typing import Annotated, Any

import numpy as np

from rbfsynth.arrays import Samples
from rbfsynth.engine.realtime.lookups import Lookups
from rbfsynth.engine.realtime.loop import NOISE_LENGTH
from rbfsynth.engine.realtime.reader import BAND_LIMIT_TAPS, BAND_LIMITS, MAX_WANTED, band_limits
from rbfsynth.engine.realtime.records import Record
from rbfsynth.engine.realtime.simd import LANES

_BREATH_CORNER = 0.06  # cycles per cell: near the tenth harmonic, behind an output map


class Workshop(Record):
    rate: float
    coarse: Annotated[Samples, MAX_WANTED + 3 * LANES]
    lookups: Lookups
    noise: Annotated[Samples, NOISE_LENGTH]
    breath: Annotated[Samples, NOISE_LENGTH + MAX_WANTED]
    band_limits: Annotated[Samples, BAND_LIMITS, BAND_LIMIT_TAPS]


def furnish(workshop: Any, rate: int) -> None:
    """Not compiled."""
    workshop.rate = rate
    workshop.band_limits[:] = band_limits()
    workshop.noise[:] = np.random.default_rng(0).standard_normal(NOISE_LENGTH)
    low_pass = (1 + 1j * np.fft.rfftfreq(NOISE_LENGTH) / _BREATH_CORNER) ** -2
    breath = np.fft.irfft(np.fft.rfft(workshop.noise) * low_pass)
    workshop.breath[:] = np.resize(breath / breath.std(), len(workshop.breath))
