"""The vector filters and the Fourier transform, beside numpy's."""

import numpy as np
import pytest
from compiling import c_function

from rbfsynth.engine.compiler.addresses import frames_at, samples_at
from rbfsynth.engine.compiler.vectors import store
from rbfsynth.engine.core.dsp.fft import fft
from rbfsynth.engine.core.dsp.fir import convolve, filter_long, filter_short

OLDEST, CELLS = 3, 100


def filter_each_way(signal_at: int, taps_at: int, count: int, outs_at: int):
    signal, taps, outs = (
        samples_at(signal_at, 512),
        samples_at(taps_at, count),
        frames_at(outs_at, 4, 128),
    )
    store(outs[0], 0, convolve(signal, OLDEST, taps, count))
    outs[3, 0] = filter_long(signal, OLDEST, taps, count, outs[1], CELLS)
    outs[3, 1] = filter_short(signal, OLDEST, taps, outs[2], CELLS)


def filtered(taps):
    signal = np.random.default_rng(0).standard_normal(512).astype(np.float32)
    outs, taps = np.zeros((4, 128), np.float32), np.float32(taps)
    c_function(filter_each_way)(signal.ctypes.data, taps.ctypes.data, len(taps), outs.ctypes.data)
    return np.correlate(signal[OLDEST:], taps), outs, outs[3]


def transform(parts_at: int, size: int):
    parts = frames_at(parts_at, 2, size)
    fft(parts[0], parts[1], size)


@pytest.mark.parametrize("size", [16, 128, 256])
def test_fourier_transform(size):
    parts = np.random.default_rng(size).standard_normal((2, size)).astype(np.float32)
    wanted = np.fft.fft(parts[0] + 1j * parts[1])
    c_function(transform)(parts.ctypes.data, size)
    np.testing.assert_allclose(parts[0] + 1j * parts[1], wanted, atol=1e-4)


def test_any_odd_number_of_taps():
    for count in [*range(3, 67, 2), 321]:
        wanted, outs, energies = filtered(np.random.default_rng(count).standard_normal(count))
        np.testing.assert_allclose(outs[0, :8], wanted[:8], atol=1e-4)
        np.testing.assert_allclose(outs[1, :CELLS], wanted[:CELLS], atol=1e-4)
        assert energies[0] == pytest.approx(outs[1] @ outs[1], rel=1e-5)


def test_three_symmetric_taps():
    wanted, outs, energies = filtered([-0.25, 1.5, -0.25])
    np.testing.assert_allclose(outs[2, :CELLS], wanted[:CELLS], atol=1e-6)
    assert energies[1] == pytest.approx(outs[2] @ outs[2], rel=1e-5)
