"""A program written against the first release, which uses all that its docs call public."""

import json
import shlex

import mido
import numpy as np
import pytest
import soundfile
from sound import RATE, cents_off, frequency, mono

import rbfsynth
from rbfsynth import Loop, Network, Preset, RbfsynthError, RbfsynthWarning, Synth
from rbfsynth.cli import main

NAMES = [
    "bass",
    "cello",
    "clarinet",
    "flute",
    "horn",
    "mallet",
    "oboe",
    "organ",
    "paper",
    "pluck",
    "saxophone",
    "soprano",
    "storm",
    "tine",
    "trumpet",
]
PARAMETERS = {
    "s1": (-16, 16, -2, ""),
    "s2": (-8, 8, -0.1, ""),
    "brightness": (0, 1, 0.5, ""),
    "noise": (0, 1, 0, ""),
    "vibrato": (0, 200, 0, "cents"),
    "vibrato_rate": (0.5, 15, 5.3, "Hz"),
    "reverb": (0, 1, 0, ""),
    "attack": (0.001, 5, 0.04, "s"),
    "release": (0.005, 10, 0.15, "s"),
    "gain": (-60, 24, 0, "dB"),
    "decay": (0.05, 30, 3, "s"),
    "spread": (0, 1, 0, ""),
}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notes = [mido.Message("note_on", note=69, velocity=v, time=t) for v, t in ((90, 0), (0, 1440))]
    mido.MidiFile(tracks=[mido.MidiTrack(notes)]).save("song.mid")
    (tmp_path / "a.scl").write_text("Fifths\n2\n3/2\n2/1\n")
    (tmp_path / "a.kbm").write_text("0\n0\n127\n69\n69\n432\n0\n")
    (tmp_path / "points.csv").write_text("x,y,dy\n-1,1,0\n0,0,-2\n1,-1,0\n")
    turns = 2 * np.pi * 220 * np.arange(2 * RATE) / RATE
    soundfile.write("note.wav", 0.3 * np.sin(turns) + 0.1 * np.sin(2 * turns), RATE)


def test_fit_and_network(tmp_path):
    x = np.linspace(0, 6, 12)
    net = rbfsynth.fit(x, np.sin(x), np.cos(x), -np.sin(x), tol=1e-9, kernel="quintic")
    assert [net(1.5), net(1.5, nu=1)] == pytest.approx([np.sin(1.5), np.cos(1.5)], abs=1e-3)
    assert (net.kernel, net.converged, len(net.residuals)) == ("quintic", True, 3)
    units = np.abs((1.5 - net.centers) / net.widths) ** 5
    assert net.bias + units @ net.weights == pytest.approx(net(1.5))
    net.save(path=tmp_path / "net.json")
    assert Network.load(path=tmp_path / "net.json")(1.5) == net(1.5)
    options = {"method": "paper", "weights": 0.5, "candidates": x, "width": 1.0}
    printed = rbfsynth.fit(x, np.sin(x), np.cos(x), tol=None, max_units=5, **options)
    assert printed.ratios.shape == (5, 2)
    with pytest.warns(RbfsynthWarning):
        rbfsynth.fit(x=x, y=np.sin(x), max_units=2)


def test_loop():
    net = rbfsynth.fit([-100, 0, 100], [100, 0, -100], [-0.1, -2, -0.1])
    loop = Loop(map=net, delay=100, b=[0.4, 0.3], a=1)
    assert (loop.map, loop.delay, list(loop.b), list(loop.a)) == (net, 100, [0.4, 0.3], [1])
    assert loop.threshold() == pytest.approx(-1.4287, abs=1e-4)
    wave = loop.simulate(9000, np.ones(100), noise=0.1, perturbation=1e-3, window=(0, 9), seed=1)
    assert wave[-1000:].max() > 50
    frequencies, response = loop.nyquist()
    assert (frequencies[-1], abs(response[0])) == pytest.approx((0.5, 0.7))
    assert loop.equilibrium() == 0 < loop.growth_rate()
    assert np.abs(loop.eigenvalues(-1)).max() == pytest.approx(
        np.abs(np.linalg.eigvals(loop.jacobian(-1))).max()
    )
    assert loop.stable_slopes()[0] == pytest.approx(loop.threshold(), abs=1e-3)
    assert loop.slope_bound() > 0
    resonant = Loop.for_amplitude(3.0, 0, [0, 0, 0.2], [1, -1.4, 0.8], margin=0.02)
    assert resonant.hopf().amplitude == pytest.approx(3, rel=0.01)
    assert 0 < resonant.hopf().frequency < 0.5
    period = np.sin(2 * np.pi * (np.arange(16) + 0.3) / 16)
    assert len(Loop.training_set(period, delay=8, b=1, a=1)) == 2
    designed = Loop.for_orbit(period, slopes=0.3, delay=8, b=1, a=1, s1=None)
    assert np.abs(designed.floquet_multipliers(designed.orbit)).max() < 1


def test_preset(tmp_path):
    preset = Preset.load("clarinet").replace(s1=-2.2, reverb=0)
    assert (preset.name, preset.kind, preset.values["s1"]) == ("clarinet", "sustained", -2.2)
    assert preset.description
    assert [preset.map(0), preset.map(0, nu=1)] == pytest.approx([0, -2.2], abs=1e-6)
    preset.save(path=tmp_path / "mine.yaml")
    assert Preset.load(tmp_path / "mine.yaml") == preset
    assert [Preset.load(name).name for name in NAMES] == NAMES
    with pytest.raises(RbfsynthError) as caught:
        preset.replace(s1=99)
    assert isinstance(caught.value, ValueError)


def test_synth(files):
    tuning = rbfsynth.load_tuning(scl="a.scl", kbm="a.kbm")
    synth = Synth(
        preset="clarinet", sample_rate=44100, voices=8, channels={1: "oboe"}, tuning=tuning
    )
    for name, declared in PARAMETERS.items():
        parameter = synth.parameters[name]
        assert (parameter.minimum, parameter.maximum, parameter.default, parameter.unit) == declared
        assert parameter.help
    synth.set(name="noise", value=0)
    synth.note_on(key=70, velocity=90, channel=0)
    block = synth.process(frames=44100)
    assert (block.dtype, block.shape) == (np.float32, (44100, 2))
    assert frequency(mono(block)[22050:], 648, 44100) == pytest.approx(648, rel=1e-3)
    synth.note_off(key=70, channel=0)
    synth.send(message=mido.Message("note_on", note=69, channel=1), offset=10)
    synth.process(11)
    assert synth.active_voices == 2
    synth.reset()
    assert (synth.active_voices, synth.sample_rate, synth.preset.values["noise"]) == (0, 44100, 0)
    assert not synth.process(100).any()


def test_render_and_learn(files):
    learned = rbfsynth.learn(sound="note.wav", pitch="A3", cycle=False, start=0.2, end=1.8)
    for preset, midi in ((learned, "song.mid"), ("gm", mido.MidiFile("song.mid"))):
        audio = rbfsynth.render(preset, midi, sample_rate=RATE, channels={3: "oboe"}, tuning=None)
        assert (audio.dtype, audio.shape[1]) == (np.float32, 2)
        assert abs(cents_off(mono(audio)[4800:48000], 69)) < 3


@pytest.mark.parametrize(
    ("line", "made"),
    [
        ("render flute --note A4 --note 72 --duration 0.2 --velocity 80 -o a.ogg", "a.ogg"),
        ("render gm song.mid --channel 1=oboe --set gain=-3 --rate 8000 --output a.flac", "a.flac"),
        ("render paper song.mid --scl a.scl --kbm a.kbm -o a.wav", "a.wav"),
        ("learn note.wav -o a.yaml --pitch 220 --no-cycle --start 0.2 --end 1 --force", "a.yaml"),
        ("learn note.wav --output a.yaml --set gain=-3 --plot a.svg", "a.svg"),
        ("fit points.csv -o a.json --tol 1e-6 --max-units 20 --kernel cubic", "a.json"),
        ("fit points.csv --method paper --weight 1 --weight 1 --plot a.png", "a.png"),
    ],
)
def test_commands_write_their_files(files, command, tmp_path, line, made):
    assert command(*shlex.split(line)).exit_code == 0
    assert (tmp_path / made).stat().st_size > 100


def test_commands_print_their_json(files, command):
    def keys(*words):
        return json.loads(command(*words).stdout)

    assert {"name", "kind", "description"} <= keys("presets", "--json")[0].keys()
    assert "map" in keys("presets", "--schema")["properties"]
    facts = keys("inspect", "paper", "--note", "A2", "--rate", 22050, "--set", "s1=-2", "--json")
    wanted = "preset note verdict oscillates s1 threshold margin stability pitch cents attack sweep"
    assert set(wanted.split()) <= facts.keys()
    assert {"points", "units", "tol", "weights"} <= keys("fit", "points.csv", "--json").keys()


@pytest.mark.parametrize(
    "line",
    [
        "play flute song.mid --device a --midi b --midi-api jack --block 128 --record take.wav",
        "play --virtual --set s1=-2 --channel 2=oboe --scl a.scl --kbm a.kbm",
        "devices --midi-api alsa",
        "inspect paper --plot a.png",
        "learn note.wav -o a.yaml --cycle",
        "studio flute --port 8123 --no-browser --folder .",
    ],
)
def test_commands_take_their_flags(files, line):
    """Those that need a device, a browser or several seconds are run by other tests."""
    name, *words = shlex.split(line)
    assert main.commands[name].make_context(name, words).args == []
