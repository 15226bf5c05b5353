"""Songs through `gm`: drum parts, effects and the half pedal."""

import mido
import numpy as np
import pytest
from sound import RATE, control, mono

from rbfsynth import RbfsynthWarning, render
from rbfsynth.preset.bank import FAMILIES, factory_presets


def song(*notes, before=()):
    """Each note is a channel, a program, a key and its seconds. They follow one another."""
    track = list(before)
    for channel, program, key, seconds in notes:
        track += [
            mido.Message("program_change", channel=channel, program=program),
            mido.Message("note_on", channel=channel, note=key, velocity=100),
            mido.Message("note_off", channel=channel, note=key, time=round(960 * seconds)),
        ]
    return mido.MidiFile(tracks=[mido.MidiTrack([*track, control(1, 0).copy(time=1920)])])


def levels(midi, preset="gm"):
    """In dB, for each tenth of a second."""
    sound = mono(render(preset, midi))
    return 20 * np.log10(sound[: len(sound) // 4800 * 4800].reshape(-1, 4800).std(axis=1) + 1e-9)


@pytest.mark.parametrize("preset", ["gm", "drums"])
def test_drum_part_is_a_kick_and_then_a_snare(preset):
    sound = mono(render(preset, song((9, 0, 36, 1), (9, 0, 38, 1))))
    kick, snare = (np.abs(np.fft.rfft(sound[at : at + 4800])) ** 2 for at in (0, RATE))
    assert kick[:15].sum() > 0.8 * kick.sum() > 0
    assert snare[15:].sum() > 0.9 * snare.sum() > 0


def test_other_presets_still_skip_drum_parts():
    drums = song((9, 0, 36, 1))
    with pytest.warns(RbfsynthWarning, match="Drum parts were skipped"):
        assert not render("piano", drums).any()
    np.testing.assert_array_equal(render("piano", drums, channels={9: "gm"}), render("gm", drums))


def test_reverse_cymbal_swells_to_well_under_a_flute():
    swell, flute = (levels(song((0, program, 60, 2))) for program in (119, 73))
    assert (np.diff(swell[: swell.argmax()]) > 0).all()
    assert swell[2] < swell.max() - 20
    assert 1.5 < swell.argmax() / 10 < 2.1
    assert np.median(flute[:20]) - swell.max() == pytest.approx(12, abs=3)


def test_held_gunshot_has_died_within_two_seconds():
    shot = levels(song((0, 127, 60, 4)))
    assert shot.argmax() < 2
    assert shot[20:].max() < shot.max() - 50


def test_half_pedal_lies_between_up_and_down():
    up, half, down = (
        levels(song((0, 0, 60, 0.5), before=[control(64, v)]))[12] for v in (0, 50, 127)
    )
    assert up + 4 < half < down - 3


def test_each_preset_is_listed_in_one_family(command):
    assert sorted(name for names in FAMILIES.values() for name in names) == sorted(
        factory_presets()
    )
    listing = command("presets").stdout
    assert listing.index("Drums:") < listing.index("  timpani") < listing.index("Synthesizers:")
