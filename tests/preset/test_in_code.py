"""Presets that are built and changed in Python."""

import numpy as np
import pytest
from sound import held

import rbfsynth
from rbfsynth import Loop, Network, Preset, RbfsynthError, fit


@pytest.mark.parametrize("name", ["paper", "cello", "piano", "drums", "growl"])
def test_a_dictionary_holds_all_of_a_preset_and_is_a_copy(name):
    keys = (preset := Preset.load(name)).to_dict()
    assert Preset.from_dict(keys) == Preset(keys) == preset
    keys["map"]["s2"] = 5
    assert preset == Preset.load(name)


def test_any_section_is_replaced_or_removed(tmp_path):
    flute, zone = Preset.load("flute"), {"key": "C4", "gain": np.float32(-6)}
    changed = Preset.load("paper").replace(filter={"b": np.array([0.5, 0.5])}, zones=[zone], s1=-3)
    assert (changed.to_dict()["format"], changed.values["s1"]) == (2, -3)
    changed.save(tmp_path / "a.yaml")
    assert Preset.load(tmp_path / "a.yaml") == changed
    assert held(changed, 60).std() == pytest.approx(
        held(changed.replace(zones=None), 60).std() / 2, rel=0.02
    )
    assert flute.replace(name="x", map={"s2": 0.1}).values["s1"] == -2


def test_the_papers_loop_becomes_the_papers_preset():
    loop = Loop(fit([-100, 0, 100], [100, 0, -100], [-0.1, -2, -0.1]), 100, [0.4, 0.3])
    np.testing.assert_array_equal(
        held(Preset.from_loop(loop, gain=2, s1=-2), 45), held("paper", 45)
    )


@pytest.mark.parametrize("is_stored", [False, True])
def test_a_network_is_stated_as_points_that_follow_it(is_stored, tmp_path):
    net = fit([-1, 0, 0.5, 2], [0.5, 0, -0.9, -1.5], [-0.1, -2.4, -1, 0])
    net.save(tmp_path / "net.json")
    preset = Preset.from_dict({"map": Network.load(tmp_path / "net.json") if is_stored else net})
    x = np.linspace(-1, 2, 200)
    np.testing.assert_allclose(preset.map(x), net(x), atol=0.005)
    assert all(row["ok"] for row in rbfsynth.check(preset, "A2,A5"))


def test_a_plain_function_will_do_for_a_map():
    x = np.linspace(-0.9, 0.9, 99)
    preset = Preset.load("paper").replace(map=lambda x: -np.tanh(2 * x))
    np.testing.assert_allclose(preset.map(x), -np.tanh(2 * x), atol=0.005)


def looped():
    keys = {}
    keys["map"] = keys
    return keys


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Preset.load("flute").save(None), "path"),
        (lambda: Preset.load("flute").map("a"), "number"),
        (lambda: rbfsynth.tone("flute", normalise=True), "'normalize'"),
        (lambda: Preset("flute"), "Preset.load"),
        (lambda: Preset({"map": {"s1": "steep"}}), "plain number"),
        (lambda: Preset.from_dict([1]), "dictionary"),
        (lambda: Preset.from_dict({"map": {}, 3: 4}), "strings"),
        (lambda: Preset.from_dict(looped()), "nested"),
        (lambda: Preset.from_dict({"map": lambda x: "no"}), "finite numbers"),
        (lambda: Preset.from_loop(fit([0, 1], [0, 1])), "from_dict"),
        (lambda: Preset.load("flute").replace(filtre={}), "'filter'"),
        (lambda: Preset.load("flute").replace(map=None, s1=-2), "'map' is missing"),
        (lambda: rbfsynth.Synth({"map": {}}), "from_dict"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_mistakes_get_our_own_error(make, message):
    with pytest.raises(RbfsynthError, match=message):
        make()


def test_a_loop_that_needs_its_own_delay_is_warned_of():
    with pytest.warns(rbfsynth.RbfsynthWarning, match="resonance"):
        Preset.from_loop(Loop.for_amplitude(3.0, 0, [0, 0, 0.2], [1, -1.4, 0.8]))
