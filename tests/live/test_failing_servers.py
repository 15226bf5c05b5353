"""Servers that freeze or die, also while the sound goes through another."""

import signal
from contextlib import contextmanager

import mido
import pytest
import soundfile

IMPATIENT = "import rbfsynth.cli.drivers as drivers; drivers._PATIENCE = 5"


@contextmanager
def frozen(server):
    server.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        server.send_signal(signal.SIGCONT)


def errors(player):
    return [
        line for line in player.err if not line.startswith(("Compiling", "Fitting", "Recorded"))
    ]


@pytest.fixture
def jack_beside_pulseaudio(rig, pulseaudio):
    rig.env["JACK_DEFAULT_SERVER"] = rig.server_name
    return rig.server()


@pytest.mark.thorough
@pytest.mark.parametrize("kind", ["jack", "pulseaudio"])
def test_server_that_is_frozen_at_the_start_gets_one_message(rig, request, kind):
    with frozen(rig.server() if kind == "jack" else request.getfixturevalue("pulseaudio")):
        for player in [rig.run(command, before=IMPATIENT) for command in ("play", "devices")]:
            assert player.finish(stop=None) == 1
            (line,) = errors(player)
            assert "has not answered in 5 s. Restart the sound server" in line


@pytest.mark.thorough
@pytest.mark.parametrize("fate", ["dies", "freezes"])
def test_midi_server_fails_and_the_take_is_whole(rig, jack_beside_pulseaudio, tmp_path, fate):
    probe = rig.keyboard()
    words = "--device", "default", "--midi-api", "jack", "--record", "take.wav"
    player = rig.play(*words, before=IMPATIENT)
    probe.send("90 45 64")
    player.wait_to_say("voices   1")
    probe.close()
    if fate == "dies":
        jack_beside_pulseaudio.kill()
        assert player.finish(stop=None) == 1
    else:
        with frozen(jack_beside_pulseaudio):
            assert player.finish() == 1
    (line,) = errors(player)
    assert {"dies": "The JACK server has stopped", "freezes": "has not answered"}[fate] in line
    assert soundfile.read(tmp_path / "take.wav")[0].any()


def test_death_of_a_server_that_is_not_in_use_is_no_error(rig, jack_beside_pulseaudio, tmp_path):
    notes = [mido.Message("note_on", note=69), mido.Message("note_off", note=69, time=1500)]
    mido.MidiFile(tracks=[mido.MidiTrack(notes)]).save(tmp_path / "song.mid")
    player = rig.play("song.mid", "--device", "default", "--set", "reverb=0")
    jack_beside_pulseaudio.kill()
    assert player.finish(stop=None) == 0
    assert not errors(player)
