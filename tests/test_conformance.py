"""Each public conformance file does what its own text says, and real music renders whole."""

import mido
import numpy as np
import pytest
import soundfile
from sound import RATE, REED, dry, harmonics, hertz, key_of, mono, pitch_track

from rbfsynth import RbfsynthError, RbfsynthWarning, render
from rbfsynth.engine.assignment import Assignment
from rbfsynth.formats.midi import read_song
from rbfsynth.rendering.mix import Rendering

SCALE = [60, 62, 64, 65, 67, 69, 71, 72]


@pytest.fixture
def sound(data):
    preset = dry(REED, release=0.03, brightness=0)
    return lambda name: mono(render(preset, data / "midi-conformance" / f"test-{name}.mid"))


@pytest.fixture
def onsets(data):
    def times(name):
        song = read_song(data / "midi-conformance" / f"test-{name}.mid")
        return [time for time, _, message in song.messages if message[0] >> 4 == 9 and message[2]]

    return times


def during(audio, start, seconds=0.35):
    return audio[round((start + 0.1) * RATE) :][: round(seconds * RATE)]


def keys_in(signal):
    return [key for key in range(58, 80) if harmonics(signal, hertz(key), 1)[0] > 0.06]


@pytest.mark.parametrize(
    "name",
    [
        "c-major-scale",
        "non-midi-track",
        "running-status-metaevent",
        "smpte-offset",
        "vlq-2-byte",
        "vlq-4-byte",
    ],
)
def test_c_major_scale(sound, name):
    audio = sound(name)
    assert [keys_in(during(audio, step / 2)) for step in range(8)] == [[key] for key in SCALE]


@pytest.mark.parametrize(
    ("name", "together", "notes"),
    [
        ("2-tracks-type-0", 2, 16),
        ("2-tracks-type-1", 2, 16),
        ("2-tracks-type-2", 1, 16),
        *((f"multichannel-chords-{n}", 3, 24) for n in range(4)),
    ],
)
def test_tracks_and_channels_play_together_or_in_turn(sound, onsets, name, together, notes):
    audio = sound(name)
    counts = [len(keys_in(during(audio, time))) for time in sorted(set(onsets(name)))]
    assert counts == [together] * (notes // together)


@pytest.mark.parametrize(
    ("name", "seconds"),
    [
        ("empty", 0),
        ("control-7e-mono-mode-on", 0.5),
        ("control-7f-poly-mode-on", 0.5),
        *((f"silence-{kind}", 5) for kind in ("all-notes-off", "end-of-track", "text-metaevent")),
    ],
)
def test_silence_keeps_its_length(sound, name, seconds):
    audio = sound(name)
    assert not audio.any()
    assert len(audio) / RATE == pytest.approx(seconds + 0.1)


def test_track_lasts_to_its_end(sound):
    assert len(sound("track-length")) / RATE == pytest.approx(1.6)


@pytest.mark.parametrize("name", ["empty-file", "not-a-midi-file"])
def test_what_is_not_midi_is_refused(sound, name):
    with pytest.raises(RbfsynthError, match="not a MIDI file"):
        sound(name)


@pytest.mark.parametrize(
    "name", ["control-00-20-bank-select", "sysex-gs-40-1x-15-drum-part-change"]
)
def test_drums_move_between_channels(sound, onsets, name):
    with pytest.warns(RbfsynthWarning, match=r"channels=\{0: 'drums'\}"):
        audio = sound(name)
    assert [bool(during(audio, time).any()) for time in onsets(name)] == [False] * 4 + [True] * 4


def test_drums_are_skipped_in_one_line_that_says_how_to_play_them(command, data):
    words = (
        "render",
        "flute",
        data / "midi-conformance" / "test-all-gm-percussion.mid",
        "--rate",
        8000,
    )
    (line,) = command(*words, "-o", "a.wav").stderr.splitlines()
    assert not soundfile.read("a.wav")[0].any()
    assert not command(*words, *line.split()[-2:], "-o", "a.wav").stderr
    assert soundfile.read("a.wav")[0].std() > 0.01


def test_every_general_midi_sound_plays(data):
    audio = render("gm", data / "midi-conformance" / "test-all-gm-sounds.mid", 16000)
    assert np.abs(mono(audio)[: 352 * 16000]).reshape(128, -1).max(axis=1).min() > 0.03


def test_velocity_gets_louder(sound):
    audio = sound("note-on-velocity")
    assert (np.diff([0] + [during(audio, step / 2).std() for step in range(9)]) > 0).all()


def test_damper_holds_the_second_sequence(sound, onsets):
    audio, times = sound("control-40-damper"), onsets("control-40-damper")
    assert [len(keys_in(during(audio, time))) for time in times] == [1, 1, 1, 1, 1, 2, 3, 4]


def test_portamento_bends_the_second_sequence(sound, onsets):
    audio, times = sound("control-41-portamento"), onsets("control-41-portamento")
    # The notes are held, so take the new one's level, just after it starts.
    plain, gliding = (
        harmonics(during(audio, times[index] - 0.07, 0.06), hertz(72), 1)[0] for index in (3, 7)
    )
    assert gliding < 0.3 * plain
    assert keys_in(during(audio, times[7] + 0.05, 0.3)) == [60, 64, 67, 72]


def test_portamento_control_glides_from_its_key(sound, onsets):
    name = "control-54-portamento-control"
    _, keys = pitch_track(during(sound(name), onsets(name)[0] - 0.07, 1.5))
    assert [keys[0], keys[-1]] == pytest.approx([48.4, 60], abs=0.3)


@pytest.mark.parametrize(
    ("name", "semitones"),
    [
        ("rpn-00-00-pitch-bend-range", [2, 0.64, 12, 24, 36]),
        ("rpn-00-05-modulation-depth-range", [0.5, 0.25, 2, 12, 24]),
    ],
)
def test_ranges_of_bend_and_vibrato(sound, onsets, name, semitones):
    audio, times = sound(name), onsets(name)
    for start, expected in zip(times, semitones, strict=True):
        note = during(audio, start, times[1] - times[0] - 0.7)
        assert pitch_track(note)[1].max() - 60 == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("rpn-00-01-fine-tuning", 64 + np.arange(25) / 2),
        ("sysex-7f-04-03-master-fine-tuning", [59, 59.5, 60, 60.5, 61]),
        ("sysex-gs-40-1x-4x-scale-tuning", [60.63, 59.36, 60.63]),
    ],
)
def test_tuning_messages(sound, onsets, name, keys):
    audio = sound(name)
    heard = [key_of(during(audio, time), key) for time, key in zip(onsets(name), keys, strict=True)]
    assert heard == pytest.approx(keys, abs=0.003)


def test_four_scale_tuning_messages_give_one_funny_scale(sound, onsets):
    name = "sysex-7x-08-0x-scale-tuning"
    audio, keys = sound(name), np.tile(np.arange(60, 73), 5)
    heard = [key_of(during(audio, t), key) - key for t, key in zip(onsets(name), keys, strict=True)]
    plain, *funny = np.reshape(heard, (5, 13))
    assert np.abs(plain).max() < 0.003
    assert np.abs(funny).min() > 0.3
    assert np.ptp(funny, axis=0).max() < 0.03


def test_karaoke_plays(sound, onsets):
    audio = sound("karaoke-kar")
    assert min(during(audio, time, 0.1).std() for time in onsets("karaoke-kar")) > 0.02


@pytest.mark.thorough
def test_real_music_renders_whole_and_unclipped_and_ends_in_silence(data):
    paths = sorted((data / "midi-music").glob("*.[mk][ia][dr]"))
    assert paths
    for path in paths:
        frames, peak, song = 0, 0, read_song(path)
        rendering = Rendering(Assignment.of("gm"), song, 22050)
        for block in rendering.mastered(rendering):
            frames, peak = frames + len(block), max(peak, np.abs(block).max())
        assert 0 < frames / 22050 - mido.MidiFile(path, clip=True).length + 0.01 < 10, path.name
        assert 0.05 < peak < 0.9
        assert not block[-100:].any()
