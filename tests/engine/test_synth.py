import mido
import numpy as np
import pytest
from sound import RATE, REED, between_harmonics_db, dry, frequency, harmonics, held, mono

from rbfsynth import Preset, RbfsynthError, Synth


def perform(synth, sizes):
    rng = np.random.default_rng(5)
    for _ in range(40):
        key, start = int(rng.integers(30, 100)), int(rng.integers(20000))
        synth.send(mido.Message("note_on", note=key, velocity=int(rng.integers(1, 128))), start)
        synth.send(mido.Message("note_off", note=key), start + int(rng.integers(9000)))
        synth.send(mido.Message("pitchwheel", pitch=int(rng.integers(-8192, 8192))), start + 99)
    return np.concatenate([synth.process(size) for size in sizes])


@pytest.mark.parametrize("name", [REED, "paper"])
def test_samples_do_not_depend_on_the_blocks_or_on_what_came_before_a_reset(name):
    synth = Synth(Preset.load(name).replace(noise=0.5, vibrato=30, reverb=0.3), voices=8)
    sizes = np.random.default_rng(0).integers(0, 300, 220)
    whole = perform(synth, [sizes.sum()])
    synth.reset()
    assert whole.dtype == np.float32
    assert whole.shape == (sizes.sum(), 2)
    assert whole.std() > 0.01
    np.testing.assert_allclose(perform(synth, sizes), whole, atol=2e-6)


def test_every_key_at_full_gain_does_not_clip():
    synth = Synth(dry(REED, gain=24))
    for key in range(128):
        synth.note_on(key, 127)
    assert 0.8 < np.abs(synth.process(RATE)).max() < 10 ** (-1 / 20)


@pytest.mark.parametrize(
    ("name", "value"), [("s1", -3.5), ("s2", 0.4), ("gain", -6), ("brightness", 0.3)]
)
def test_set_on_a_sounding_note_arrives_where_the_preset_would(name, value):
    synth = Synth(dry(REED))
    synth.note_on(57)
    before = harmonics(mono(synth.process(RATE))[RATE // 2 :], 220, 9)
    synth.set(name, value)
    after = harmonics(mono(synth.process(RATE))[RATE // 2 :], 220, 9)
    written = harmonics(held(dry(REED, **{name: value}), 57)[RATE:], 220, 9)
    assert np.abs(after - written).max() < 0.1 * np.abs(before - written).max()


@pytest.mark.parametrize("name", [REED, "paper"])
def test_brightness_raises_the_upper_harmonics(name):
    spectra = [harmonics(held(dry(name, brightness=b), 57)[RATE:], 220, 9) for b in (0, 0.5, 1)]
    ratios = [spectrum[8] / spectrum[0] for spectrum in spectra]
    assert ratios[0] < 0.9 * ratios[1] < 0.81 * ratios[2]


def test_noise_fills_in_between_the_harmonics():
    levels = [between_harmonics_db(held(dry(REED, noise=n), 57)[RATE:], 220) for n in (0.1, 1)]
    assert levels[1] - levels[0] == pytest.approx(20, abs=3)


def test_vibrato_swings_by_its_depth():
    tone = held(dry(REED, vibrato=40), 81)[RATE:]
    pitches = [frequency(tone[at : at + 800], 880) for at in range(0, RATE // 2, 200)]
    assert 1200 * np.log2([min(pitches) / 880, max(pitches) / 880]) == pytest.approx(
        [-40, 40], abs=2
    )


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Synth("clarinet").set("brightnes", 1), "Did you mean 'brightness'"),
        (lambda: Synth("clarinet").set("s2", 99), "Use -8 to 8"),
        (lambda: Synth("clarinet").set("s1", float("nan")), "cannot be nan"),
        (lambda: Synth("clarinet").note_on(128), "key must be a whole number from 0 to 127"),
        (lambda: Synth("clarinet").process(-1), "frames must be"),
        (lambda: Synth("clarinet", sample_rate=48), "sample rate"),
        (lambda: Synth("clarinet", voices=0), "voices must be"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(RbfsynthError, match=message):
        mistake()
