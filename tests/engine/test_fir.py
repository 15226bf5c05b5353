"""The vector filters beside numpy's, for every way in which their taps can be left over."""

import numba
import numpy as np
import pytest

from rbfsynth.engine.realtime.fir import convolve, filter_long, filter_short
from rbfsynth.engine.realtime.simd_memory import store

OLDEST, CELLS = 3, 100


@numba.njit
def filter_each_way(signal, taps, outs):
    store(outs[0], 0, convolve(signal, OLDEST, taps, len(taps)))
    return (
        filter_long(signal, OLDEST, taps, len(taps), outs[1], CELLS),
        filter_short(signal, OLDEST, taps, outs[2], CELLS),
    )


def filtered(taps):
    signal = np.random.default_rng(0).standard_normal(512).astype(np.float32)
    outs = np.zeros((3, 128), np.float32)
    energies = filter_each_way(signal, np.float32(taps), outs)
    return np.correlate(signal[OLDEST:], taps), outs, energies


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
