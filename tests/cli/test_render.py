import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile
from sound import RATE, REED, cents_off, harmonics, hertz, mono

import rbfsynth

RENDER = [sys.executable, "-m", "rbfsynth", "render", "clarinet"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


@pytest.mark.parametrize(("suffix", "kind"), [("wav", "WAV"), ("FLAC", "FLAC"), ("ogg", "OGG")])
def test_note_renders_in_tune_and_ends_in_silence(command, suffix, kind):
    result = command("render", "clarinet", "--note", "A4", "--rate", 44100, "-o", f"a.{suffix}")
    assert result.exit_code == 0
    audio, rate = soundfile.read(f"a.{suffix}")
    assert (soundfile.info(f"a.{suffix}").format, rate) == (kind, 44100)
    assert abs(cents_off(mono(audio)[rate : 2 * rate], 69, rate)) < 0.25
    assert np.abs(audio[-1000:]).max() < 1e-5


def test_chord_holds_each_note_for_its_duration(command):
    command(
        "render",
        "clarinet",
        "--note",
        "C4",
        "--note",
        "64",
        "--duration",
        1,
        "--set",
        "reverb=0",
        "-o",
        "a.wav",
    )
    audio = mono(soundfile.read("a.wav")[0])
    levels = [harmonics(audio[:RATE], hertz(key), 1)[0] for key in (60, 64, 62)]
    assert min(levels[:2]) > 100 * levels[2]
    assert 1 < len(audio) / RATE < 3


def test_song_is_the_same_from_the_command_and_from_python(command, data):
    song = data / "midi-music" / "mutopia-tchaikovsky-op39-16.mid"
    for name in ("a.wav", "b.wav"):
        assert command("render", "clarinet", song, "-o", name).exit_code == 0
    assert Path("a.wav").read_bytes() == Path("b.wav").read_bytes()
    audio = rbfsynth.render("clarinet", mido.MidiFile(song))
    np.testing.assert_allclose(soundfile.read("a.wav")[0], audio, atol=2**-22)
    assert 55.29 < len(audio) / RATE < 60
    assert 0.1 < np.abs(audio).max() < 0.99


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("clarnet --note A4", "Did you mean 'clarinet'?"),
        ("gone.yaml --note A4", "gone.yaml: no such file"),
        ("clarinet gone.mid", "gone.mid: no such file"),
        ("song.mid", "A preset comes before"),
        ("clarinet", "nothing to play"),
        ("clarinet --note H4", "Did you mean 'B4'?"),
        ("clarinet --note A4 E5", "repeat --note"),
        ("clarinet --note A4 --duration nan", "--duration must be"),
        ("clarinet --note A4 --rate 44", "from 8000 to 192000"),
        ("clarinet --note A4 --set atack=1", "Did you mean 'attack'?"),
        ("clarinet --note A4 --set s1", "NAME=VALUE"),
        ("clarinet --note A4 --set self=1", "no parameter 'self'"),
        ("paper --note A4 --set s1=-1.4", "S1 must be below about -1.43"),
        ("clarinet --note A4 -o a.mp4", ".ogg or .mp3"),
        ("clarinet --note A4 -o nowhere/a.wav", "the folder nowhere does not exist"),
        ("clarinet old.wav", "not a MIDI file"),
    ],
)
def test_mistake_gets_a_remedy_and_changes_nothing(command, words, message):
    Path("old.wav").write_text("precious")
    result = command("render", "-o", "old.wav", *words.split())
    assert result.exit_code != 0
    assert message in result.stderr
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [("old.wav", "precious")]


@posix_only
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])
def test_interrupted_render_keeps_the_old_file(tmp_path, stop):
    output = tmp_path / "a.ogg"
    output.write_text("precious")
    words = [*RENDER, "--note", "A4", "--duration", "40000", "-o", output]

    def hear_the_signal():  # background jobs inherit ignored signals
        if stop != "SIGKILL":
            signal.signal(signal.Signals[stop], signal.SIG_DFL)

    with subprocess.Popen(
        words, stderr=subprocess.PIPE, text=True, preexec_fn=hear_the_signal
    ) as process:
        while process.poll() is None and sum(f.stat().st_size for f in tmp_path.iterdir()) < 20000:
            time.sleep(0.05)
        process.send_signal(signal.Signals[stop])
        assert "Traceback" not in process.communicate()[1]
    if stop != "SIGKILL":  # which leaves its hidden draft behind
        assert (process.returncode, list(tmp_path.iterdir())) == (130, [output])
    assert output.read_text() == "precious"


@posix_only
@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg"])
def test_full_disk_keeps_the_old_file(tmp_path, suffix):
    import resource

    rbfsynth.Synth()  # so that the child has no cache to write
    output = tmp_path / f"a.{suffix}"
    output.write_text("precious")
    result = subprocess.run(
        [*RENDER, "--note", "A4", "--duration", "20", "-o", output],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1
    assert "ree some space" in result.stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


@posix_only
def test_long_render_shows_progress_on_a_terminal(tmp_path):
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    words = [*RENDER, "--note", "A4", "--duration", "40000", "-o", tmp_path / "a.ogg"]
    with subprocess.Popen(words, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"left" not in shown:
            shown += os.read(screen, 1000)
        process.terminate()
    os.close(screen)
    assert b"of 40000 s of music" in shown


def test_presets_lists_the_bank(command):
    rows = json.loads(command("presets", "--json").stdout)
    assert {"clarinet", "paper"} <= {row["name"] for row in rows}
    listing = command("presets").stdout
    assert all(row["description"] in listing and row["kind"] in listing for row in rows)


def test_listing_and_help_import_nothing_heavy():
    for words in (["--help"], ["presets"]):
        run = [sys.executable, "-X", "importtime", "-m", "rbfsynth", *words]
        imported = subprocess.run(run, capture_output=True, text=True, check=True).stderr
        assert "click" in imported
        assert not [name for name in ("numba", "scipy", "matplotlib") if f" {name}\n" in imported]


def test_silent_preset_is_not_told_to_try_a_slope_out_of_range(command):
    Path("p.yaml").write_text("map: {s1: -2}\nfilter: {b: [0.02, 0.02]}")
    said = command("render", "p.yaml", "--note", "A4", "-o", "a.wav").stderr
    assert "p.yaml: 'p' cannot oscillate" in said
    assert "raise its gain" in said


def tutti():
    """A clarinet holds for 3 s, and loud chords join it in the middle second."""
    band = [(key, channel) for channel in (1, 2, 3) for key in (40, 47, 52, 55)]
    track = [mido.Message("note_on", note=93, velocity=100)]
    for velocity in (127, 0):
        for index, (key, channel) in enumerate(band):
            wait = 0 if index else 960
            track.append(
                mido.Message("note_on", note=key, channel=channel, velocity=velocity, time=wait)
            )
    track.append(mido.Message("note_off", note=93, time=960))
    mido.MidiFile(tracks=[mido.MidiTrack(track)]).save("tutti.mid")
    return "render", REED, "tutti.mid", "--set", "reverb=0", "--set", "brightness=0"


def test_loud_song_is_lowered_whole_so_that_the_melody_keeps_its_level(command):
    assert "lowered by" in command(*tutti(), "-o", "a.wav").stdout
    audio, rate = soundfile.read("a.wav")
    alone, among = (harmonics(mono(audio)[at : at + rate // 2], 1760, 1) for at in (20000, 65000))
    assert 20 * np.log10(among / alone) == pytest.approx(0, abs=0.2)
    assert np.abs(audio).max() == pytest.approx(0.88, abs=1e-3)
    assert sorted(path.name for path in Path().iterdir()) == ["a.wav", "tutti.mid"]


def test_volume_moves_the_mix_from_there_and_the_limiter_catches_the_rest(command):
    sounds = {}
    for volume in (0, -6, 9):
        command(*tutti(), "--volume", volume, "--bits", 32, "-o", "a.wav")
        sounds[volume] = soundfile.read("a.wav")[0]
    assert soundfile.info("a.wav").subtype == "FLOAT"
    np.testing.assert_allclose(sounds[-6], sounds[0] * 10 ** (-6 / 20), atol=1e-6)
    np.testing.assert_allclose(sounds[9][:40000], sounds[0][:40000] * 10 ** (9 / 20), atol=1e-6)
    assert np.abs(sounds[9]).max() < 0.881


def test_sixteen_bits_keep_a_tone_below_their_last_step(command):
    words = "render", REED, "--note", "A4", "--set", "gain=-60", "--volume", -24, "--bits"
    levels = []
    for bits in (16, 32):
        command(*words, bits, "-o", "a.wav")
        levels.append(harmonics(mono(soundfile.read("a.wav")[0])[24000:96000], 440, 1)[0])
    assert levels[0] == pytest.approx(levels[1], rel=0.05)
    assert levels[1] < 2**-16
    assert "cannot hold 32 bits" in command(*words, 32, "-o", "a.flac").stderr
