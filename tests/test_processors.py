"""The engine is compiled differently for narrower vectors, and must sound the same."""

import os
import subprocess
import sys

import numpy as np
import pytest

from rbfsynth.engine.compiler.vectors import LANES, WIDE

PLAY = """import sys, numpy, rbfsynth
blocks = []
for name in ("clarinet", "cello", "paper", "pluck"):
    synth = rbfsynth.Synth(name)
    for key in range(21, 128, 7):
        synth.note_on(key, key)
    blocks += [synth.process(frames) for frames in range(200)]
numpy.save(sys.argv[1], numpy.concatenate(blocks))"""


def samples(path, **settings):
    subprocess.run([sys.executable, "-c", PLAY, path], env=os.environ | settings, check=True)
    return np.load(path)


@pytest.mark.thorough
@pytest.mark.parametrize(("name", "features"), [("generic", ""), ("haswell", "+avx2,+fma")])
def test_other_processors_give_the_same_samples(tmp_path, name, features):
    if features and WIDE == LANES:
        pytest.skip("this processor has no wider vectors than that one")
    other = {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": features}
    there = samples(tmp_path / "there.npy", NUMBA_CACHE_DIR=str(tmp_path), **other)
    assert there.std() > 0.05
    np.testing.assert_allclose(there, samples(tmp_path / "here.npy"), atol=1e-4)
