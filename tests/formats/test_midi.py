import mido
import pytest

from rbfsynth import RbfsynthWarning, render
from rbfsynth.formats.midi import read_song


def is_note_on(message):
    return message[0] >> 4 == 9 and message[2] > 0


def test_real_music_is_timed_as_mido_times_it(data):
    compared = 0
    for path in sorted((data / "midi-music").glob("*.mid")):
        now, expected = 0.0, []
        for message in mido.MidiFile(path):
            now += message.time
            if message.type == "note_on" and message.velocity:
                expected.append((now, bytes(message.bytes())))
        song = read_song(path)
        notes = [(time, message) for time, _, message in song.messages if is_note_on(message)]
        assert [message for _, message in notes] == [message for _, message in expected]
        assert [time for time, _ in notes] == pytest.approx([time for time, _ in expected])
        assert song.seconds == pytest.approx(now)
        compared += 1
    assert compared > 5


def test_mido_object_reads_as_its_file_does(data):
    path = data / "midi-music" / "krueger-clair-de-lune.mid"
    assert list(read_song(mido.MidiFile(path)).messages) == list(read_song(path).messages)


def smf(*tracks, division="0060", kind=1):
    """Tracks in hex, without their ends. By default, 96 ticks are half a second."""
    chunks = [bytes.fromhex(track + " 00 ff 2f 00") for track in tracks]
    header = bytes.fromhex(f"4d546864 00000006 {kind:04x} {len(tracks):04x} {division}")
    return header + b"".join(b"MTrk" + len(chunk).to_bytes(4) + chunk for chunk in chunks)


def riff(data):
    chunks = b"RMIDdata" + len(data).to_bytes(4, "little") + data + b"LIST\4\0\0\0INFO"
    return b"RIFF" + len(chunks).to_bytes(4, "little") + chunks


def notes(tmp_path, data):
    (tmp_path / "a.mid").write_bytes(data)
    messages = read_song(tmp_path / "a.mid").messages
    return [(round(t, 6), "on" if is_note_on(m) else "off") for t, _, m in messages if m[0] < 0xA0]


NOTE = "00 90 3c 40  60 3c 00"


@pytest.mark.parametrize(
    "data",
    [
        smf(NOTE),
        riff(smf(NOTE)),
        smf(NOTE) + b"\x1a" * 40,
        smf(NOTE)[:14] + b"XFIH\0\0\0\4MTrk" + smf(NOTE)[14:],
        smf("00 90 3c 40  32 3c 00", division="e704"),  # 25 frames a second, 4 ticks a frame
        smf("00 90 3c 40  81 40 3c 00", "00 ff 51 03 03 d0 90"),  # the tempo, in a later track
        smf("00 90 3c 40  00 ff 01 01 e9  30 f0 02 7d f7  30 3c 00"),  # running status goes on
        smf("00 ff 59 02 14 ff  00 ff 03 04 82 a0 ff fe " + NOTE),  # 20 sharps; Shift JIS
        smf("00 90 3c c8  60 3c 00"),  # a velocity of 200
    ],
)
def test_file_as_sequencers_save_it(tmp_path, data):
    assert notes(tmp_path, data) == [(0, "on"), (0.5, "off")]


def test_truncated_file_plays_what_it_has(tmp_path):
    with pytest.warns(RbfsynthWarning, match="track 1 is truncated"):
        assert notes(tmp_path, smf(NOTE + " 00 3e 40")[:-5]) == [(0, "on"), (0.5, "off")]


@pytest.mark.parametrize(
    ("track", "expected"),
    [
        ("00 90 3c 40  60 3c 40  60 3c 00  60 3c 00", [(0, "on"), (0.5, "on"), (1.5, "off")]),
        ("00 90 3c 40  60 3c 40  00 3c 00  60 3c 00", [(0, "on"), (0.5, "on"), (1, "off")]),
        ("00 90 3c 40  60 3c 40  60 3c 00", [(0, "on"), (0.5, "on"), (1, "off")]),
        (
            "00 90 3c 00  00 3c 40  60 3c 40  60 3c 00",
            [(0, "on"), (0, "off"), (0.5, "on"), (1, "off")],
        ),
        ("00 90 3c 00  00 3c 40  60 3c 00", [(0, "off"), (0, "on"), (0.5, "off")]),
    ],
    ids=["overlap", "on before off", "lost off", "no length, off first", "stray off"],
)
def test_notes_on_one_key_end_as_meant(tmp_path, track, expected):
    assert notes(tmp_path, smf(track)) == expected


def test_note_and_pedal_that_are_never_released_end_with_the_song(tmp_path):
    (tmp_path / "a.mid").write_bytes(
        smf("00 b0 02 00  00 40 7f  00 90 3c 40  00 b0 42 7f  60 07 64")
    )
    audio = render("paper", tmp_path / "a.mid")
    assert audio[20000:24000].std() > 0.02  # breath that is only ever 0 silences nothing
    assert len(audio) < 48000


def test_opening_reset_in_a_later_track_undoes_nothing(tmp_path):
    (tmp_path / "a.mid").write_bytes(smf(NOTE, "00 f0 05 7e 7f 09 01 f7"))
    assert render("paper", tmp_path / "a.mid")[20000:24000].std() > 0.02
