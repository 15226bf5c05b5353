import numpy as np
import pytest
from sound import RATE, held

from rbfsynth import Loop, Preset, RbfsynthWarning
from rbfsynth.inspection.note import inspect
from rbfsynth.inspection.slope_plane import slope_plane


def simulated_regime(f, delay, b):
    """With a symmetric filter the period is a whole number of samples, so compare them directly."""
    period, loop = 2 * delay + len(b) - 1, Loop(f, delay, b)
    x = loop.simulate(500 * period, 1e-3 * np.sin(2 * np.pi * np.arange(delay) / period))[
        -40 * period :
    ]
    if x.std() < 1e-4:
        return "silent"
    change = {k: (x[k * period :] - x[: -k * period]).std() / x.std() for k in (1, 4)}
    if change[1] < 1e-3:
        return "steady"
    if change[1] > 0.1 and change[4] < 1e-3:
        return "period-doubled"
    return "chaotic" if change[4] > 0.3 else "borderline"


def test_section_is_judged_by_one_player_and_not_by_their_beating():
    facts = inspect(Preset.load("strings"), 57).facts
    assert (facts["stability"], facts["cents"]) == ("steady", pytest.approx(0, abs=0.05))


def test_note_that_is_only_noise_has_an_attack_and_no_pitch():
    facts = inspect(Preset.load("gunshot"), 60).facts
    assert (facts["pitch"], facts["cents"]) == (None, None)
    assert 0 < facts["attack"] < 0.1


@pytest.mark.thorough
def test_verdicts_agree_with_simulation(preset_from):
    rng, outcomes = np.random.default_rng(1), []
    for _ in range(60):
        b = (rng.uniform(0.6, 1.1) * np.array([0.25, 0.5, 0.25])).tolist()
        s1, s2 = rng.uniform(-3.5, -0.7), rng.uniform(-1, 6.5)
        preset = preset_from(f"map: {{s1: {s1}, s2: {s2}}}\nfilter: {{b: {b}}}")
        seen = inspect(preset, int(rng.integers(60, 90)))
        expected = simulated_regime(preset.map, seen.loop.delay, b)
        if abs(seen.facts["margin"]) > 0.02:
            assert seen.facts["oscillates"] == (expected != "silent")
        if expected != "borderline":
            outcomes.append((expected, seen.facts["stability"]))
    assert {"silent", "steady", "period-doubled", "chaotic"} == {kind for kind, _ in outcomes}
    # Where attractors coexist, the seed decides, and the engine's is not this test's.
    assert np.mean([expected == said for expected, said in outcomes]) >= 0.9
    assert all(said == expected for expected, said in outcomes if expected == "silent")


@pytest.mark.thorough
def test_plane_agrees_with_inspecting_its_cells():
    paper = Preset.load("paper")
    plane, rng = slope_plane(inspect(paper, 69)), np.random.default_rng(0)
    assert set(plane.regimes.flat) == {"silent", "steady", "period-doubled", "chaotic"}
    agreed = [
        inspect(paper.replace(s1=plane.s1[column], s2=plane.s2[row]), 69).facts["stability"]
        == plane.regimes[row, column]
        for row, column in rng.integers(plane.regimes.shape, size=(30, 2))
    ]
    assert np.mean(agreed) >= 0.85


def test_resonant_filter_that_overblows_is_reported(preset_from):
    preset = preset_from("map: {s1: -1.8}\nfilter: {b: [0.04], a: [1, -1.8, 0.85]}")
    facts = inspect(preset, 70).facts
    assert "jumps to a higher harmonic" in facts["verdict"]
    with pytest.warns(RbfsynthWarning, match="jumps to a higher harmonic"):
        second = held(preset, 70)[RATE:]
    assert facts["pitch"] == pytest.approx(np.abs(np.fft.rfft(second)).argmax(), abs=1)
