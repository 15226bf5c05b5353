"""Small songs that real files resemble, played to the right result. 96 ticks are half a second."""

import mido
import numpy as np
import pytest
from formats.test_midi import NOTE, notes, smf
from sound import RATE, dry, key_of, mono

from rbfsynth import RbfsynthWarning, render
from rbfsynth.formats.midi import read_song


@pytest.fixture
def played(tmp_path):
    def play(*tracks, preset="gm", **options):
        (tmp_path / "a.mid").write_bytes(smf(*tracks, **options))
        return render(preset if preset == "gm" else dry(preset), tmp_path / "a.mid")

    return play


def levels(audio, count):
    """In dB, in the middle of each half second."""
    halves = mono(audio)[: count * RATE // 2].reshape(count, -1)
    return 20 * np.log10(halves[:, RATE // 5 : RATE * 2 // 5].std(axis=1) + 1e-9)


FLUTE = "00 c0 49  00 b0 07 64  00 90 48 64  81 40 48 00"
BASS = "00 c{0} 20  00 b{0} 07 28  00 9{0} 28 64  60 28 00  00 48 64  10 48 00"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("00 ff 21 01 00 ", "00 ff 21 01 01 "),
        ("", "00 ff 21 01 63 "),
        ("00 ff 09 01 41 ", "00 ff 09 01 42 "),
    ],
)
def test_ports_are_separate_sets_of_channels(played, tmp_path, first, second):
    apart = played(FLUTE, BASS.format(1))
    np.testing.assert_array_equal(played(first + FLUTE, second + BASS.format(0)), apart)
    np.testing.assert_array_equal(render("gm", mido.MidiFile(tmp_path / "a.mid")), apart)


def test_port_that_is_named_after_a_tracks_setup_holds_for_that_too(played):
    late = BASS.format(0).replace("00 90", "00 ff 21 01 01  00 90")
    np.testing.assert_array_equal(played(FLUTE, late), played(FLUTE, BASS.format(1)))


def test_crescendo_in_an_mpe_managers_breath(played):
    zone = "00 b0 65 00  00 64 06  00 06 05  00 91 45 64 "
    song = zone + "".join(f"00 b0 02 {breath:02x}  60 07 64 " for breath in (10, 40, 120))
    assert (np.diff(levels(played(song, preset="organ"), 3)) > 4).all()


def test_system_exclusive_reaches_only_its_own_port(played):
    silence = "00 f0 07 7f 7f 04 01 00 00 f7 "
    flute = "00 ff 21 01 03 " + FLUTE
    assert played(flute, "00 ff 21 01 04 " + silence + NOTE).any()
    assert played(flute, "00 ff 21 01 04 " + silence).any()
    assert not played(silence, flute).any()  # a track that names no port sets the song up


def test_too_many_ports_are_named(played):
    with pytest.warns(RbfsynthWarning, match="17 ports, and the limit is 16"):
        played(*(f"00 ff 21 01 {port:02x} " + NOTE for port in range(17)))


@pytest.mark.parametrize(
    "track",
    [
        "00 f7 03 90 3c 40  60 f7 03 80 3c 00",
        "00 f7 05 f8 90 3c fe 40  60 f7 02 3c 00",
        "00 f7 02 90 3c  00 f7 01 40  60 f7 05 f2 00 00 80 3c  00 f7 01 00",
        "00 f0 02 7d 01  00 f7 02 02 f7  00 f7 03 90 3c 40  60 80 3c 00",
    ],
)
def test_escapes_carry_any_message(tmp_path, track):
    assert notes(tmp_path, smf(track)) == [(0, "on"), (0.5, "off")]


@pytest.mark.parametrize(
    "shift", ["00 f7 08 f0 7f 7f 04 04 00 42 f7", "00 f0 03 7f 7f 04  00 f7 04 04 00 42 f7"]
)
def test_system_exclusive_in_an_escape_or_in_packets(played, shift):
    audio = played(f"{shift} {NOTE}", preset="clarinet")
    assert key_of(mono(audio)[9600:24000], 62) == pytest.approx(62, abs=0.002)


@pytest.mark.parametrize("after", [b"", b"\x1a\x1a", b"XFIH\0\0\0\0"])
def test_text_may_hold_a_tracks_name(tmp_path, after):
    track = "00 ff 01 08 4d 54 72 6b 00 00 00 04 " + NOTE
    assert notes(tmp_path, smf(track) + after) == [(0, "on"), (0.5, "off")]


def test_track_whose_length_swallows_the_next(tmp_path):
    data = bytearray(smf("00 c0 01", NOTE))
    data[18:22] = (len(data) - 22).to_bytes(4)
    assert notes(tmp_path, bytes(data)) == [(0, "on"), (0.5, "off")]


@pytest.mark.parametrize("division", [55440, 0xE200])
def test_division_that_is_no_smpte_rate_counts_ticks(tmp_path, division):
    (tmp_path / "a.mid").write_bytes(smf("00 90 3c 40  83 b1 10 3c 00", division=f"{division:04x}"))
    with pytest.warns(RbfsynthWarning, match=f"read as {division:,} ticks per beat"):
        assert read_song(tmp_path / "a.mid").seconds == pytest.approx(0.5 * 55440 / division)


def test_breath_left_at_zero_silences_no_later_note(played):
    swell = "00 90 45 64  00 b0 02 3c  10 02 5a  4c 02 00  04 80 45 00 "
    found = levels(played(swell + "00 90 47 64  60 47 00  00 48 64  60 48 00", preset="flute"), 3)
    assert np.ptp(found) < 3


def test_fade_that_ends_just_above_zero_or_just_too_late(played):
    fade = "00 90 45 64  00 b0 02 64  50 02 32  08 02 {}  08 80 45 00  00 90 47 64 {} 80 47 00"
    for song in (fade.format("03", "60"), fade.format("20", "02 b0 02 00  5e")):
        assert np.ptp(levels(played(song, preset="flute"), 2)) < 1


def test_one_breath_message_flattens_no_velocities(played):
    soft, loud = levels(
        played("00 b0 02 50  00 90 45 1e  60 45 00  00 45 78  60 45 00", preset="organ"), 2
    )
    assert loud - soft > 12


@pytest.mark.parametrize(
    "step",
    ["00 b0 02 {:02x}  60 07 64 ", "00 b0 02 {:02x}  00 90 45 64  60 45 00 "],
    ids=["held", "note by note"],
)
def test_crescendo_in_breath(played, step):
    song = "00 90 45 64 " * ("90" not in step) + "".join(map(step.format, (10, 40, 80, 120)))
    assert (np.diff(levels(played(song, preset="organ"), 4)) > 4).all()


def test_route_still_gets_breath_that_notes_ignore(played, preset_from):
    preset = preset_from(
        "map: {}\ncontrols: [{controller: breath, parameter: gain, range: [0, -20]}]"
    )
    plain, routed = (
        levels(played(song, preset=preset), 1) for song in (NOTE, "00 b0 02 7f " + NOTE)
    )
    assert plain - routed == pytest.approx(20, abs=0.01)


def test_public_cases(data):
    def case(name):
        return render("gm", data / "cases" / f"{name}.mid")

    assert np.ptp(levels(case("breath_returns_to_zero"), 6)[1:]) < 4
    assert np.diff(levels(case("breath_overrides_velocity"), 6)[[1, 5]]) > 12
    assert key_of(mono(case("xg_ch10_melodic"))[RATE // 2 : RATE], 72) == pytest.approx(
        72, abs=0.05
    )
    assert key_of(mono(case("gs_part_shift"))[RATE // 2 : RATE], 71) == pytest.approx(71, abs=0.05)
    assert read_song(data / "cases" / "text_holds_MTrk.mid").seconds == pytest.approx(3)
    with pytest.warns(RbfsynthWarning, match="55,440 ticks"):
        assert read_song(data / "cases" / "ppq_55440.mid").seconds == pytest.approx(2)
