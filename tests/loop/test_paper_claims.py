import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from rbfsynth import Loop, fit

EIGHT = np.array([0.4, 0.9, 1.0, 0.6, -0.4, -0.9, -1.0, -0.6])
SIX = [-0.4, 1.0, 0.6, 0.4, -1.0, -0.6]


def papers_loop(s1):
    return Loop(fit([-100, 0, 100], [100, 0, -100], [-0.1, s1, -0.1]), delay=100, b=[0.4, 0.3])


def test_threshold():
    assert papers_loop(-2).threshold() == pytest.approx(-1.4286, abs=2e-4)
    assert Loop(np.negative, 5000, [0.4, 0.3]).threshold() == pytest.approx(-1 / 0.7, abs=1e-6)


def test_shallow_slope_dies_and_steeper_ones_grow_faster():
    start = np.random.default_rng(0).uniform(-0.1, 0.1, 100)
    dead, slow, fast = (np.abs(papers_loop(s1).simulate(22050, start)) for s1 in (-1.4, -1.65, -2))
    assert dead[-400:].max() < 1e-3
    assert 0 < np.argmax(fast > 30) < np.argmax(slow > 30)
    assert [slow[-400:].max() / 0.7, fast[-400:].max() / 0.7] == pytest.approx([62, 78], abs=1)


@pytest.mark.parametrize("slope", [0.3, -0.3])
def test_eight_point_orbit_rejects_noise_at_46_db(slope):
    loop = Loop.for_orbit(EIGHT, slope)
    clean = loop.simulate(96, initial=EIGHT[:4])
    np.testing.assert_allclose(clean, np.tile(EIGHT, 12), atol=1e-8)
    noise = EIGHT.std() * 10 ** (-46 / 20)
    error = np.abs(loop.simulate(96, EIGHT[:4], noise=noise, window=(21, 26)) - clean)
    assert not error[:21].any()
    assert error[21:26].max() > noise / 2
    assert error[-8:].max() < 1e-9


@pytest.mark.parametrize("d", [-2, 0.5, 1.7])
@pytest.mark.parametrize(("b1", "b2"), [(0.5, 0.5), (0.1, 0.5)])
def test_eigenvalues_are_the_roots_of_the_printed_polynomial(b1, b2, d):
    loop = Loop(np.negative, 3, [b1, b2])
    np.testing.assert_allclose(
        np.poly(loop.eigenvalues(d)), [1, 0, 0, -b1 * d, -b2 * d], atol=1e-12
    )
    # The printed matrix has the two coefficients the other way round.
    printed = [[0, 0, 0, d], [b2, 0, 0, b1 * d], [0, 1, 0, 0], [0, 0, 1, 0]]
    np.testing.assert_array_equal(loop.jacobian(d), printed)


def test_bound_is_exact_for_positive_slopes_and_sufficient_for_negative_ones():
    loop = Loop(np.negative, 3, [0.1, 0.5])
    low, high = loop.stable_slopes()
    assert [loop.slope_bound(), high] == pytest.approx([1.667, 1.667], abs=5e-4)
    assert low < -1.7
    assert np.abs(loop.eigenvalues([low, high])[:, 0]) == pytest.approx([1, 1])


def test_perturbation_persists_above_the_bound_and_fades_ever_faster_below_it():
    def remaining(d):
        loop = Loop.for_orbit(SIX, d, b=[0.1, 0.5])
        error = np.abs(loop.simulate(250, perturbation=0.02, window=(44, 49)) - loop.simulate(250))
        assert not error[:44].any()
        return error[-12:].max() / error[44:49].max()

    assert remaining(1.75) > 0.3 > 0.01 > remaining(1.4) > 1e3 * remaining(0.6)


@pytest.mark.parametrize("seed", range(10))
def test_eight_point_orbit_is_reached_from_near_silence(seed):
    loop = Loop.for_orbit(EIGHT, -0.3, delay=3, b=[0.2, 0.5, 0.3], s1=-1.75)
    ending = loop.map(loop.simulate(800, np.random.default_rng(seed).uniform(-1e-6, 1e-6, 3))[-8:])
    assert min(np.abs(np.roll(ending, shift) - EIGHT).max() for shift in range(8)) < 1e-6


@pytest.mark.thorough
def test_script_draws_every_figure_and_prints_the_table_in_the_doc(tmp_path):
    root = Path(__file__).parents[2]
    run = [sys.executable, root / "scripts" / "reproduce_paper.py", "-o", tmp_path]
    printed, doc = (
        subprocess.check_output(run, text=True),
        (root / "docs" / "paper.md").read_text("utf-8"),
    )
    assert all(f"paper/{picture.name}" in doc for picture in tmp_path.iterdir())
    assert len(list(tmp_path.iterdir())) == 7
    assert all(row.rsplit("|", 2)[0] in doc for row in printed.splitlines())
    assert "| -1.4286 | -1.4287 |" in printed
