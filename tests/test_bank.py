"""The factory presets, against their figures and the recordings that they are named after."""

import itertools
import json
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import soundfile
from ruamel.yaml import YAML
from sampling import sampled
from sound import (
    RATE,
    band_powers,
    between_harmonics_db,
    centroid,
    cents_off,
    dry,
    held,
    hertz,
    loud_part,
    mono,
    seconds_to,
    timbre_distance,
)

from rbfsynth import Preset, Synth
from rbfsynth.preset.general_midi import preset_for_program

FOLDER = Path(__file__).parents[1] / "presets"
BANK = {path.stem: Preset.load(path) for path in sorted(FOLDER.glob("*.yaml"))}
SUSTAINED = [name for name, preset in BANK.items() if preset.kind == "sustained"]
DECAYING = [name for name, preset in BANK.items() if preset.kind == "decaying"]


def notes(name, keys, velocity, seconds):
    synth = Synth(dry(name), voices=1)
    for key in keys:
        synth.note_on(key, velocity)
        yield key, mono(synth.process(round(seconds * RATE)))


@pytest.mark.parametrize("name", sorted(set(SUSTAINED) - {"paper"}))
@pytest.mark.parametrize("velocity", sampled([30, 100, 127], [127]))
def test_sustained_preset_is_in_tune_and_pure_on_every_key(name, velocity):
    for key, tone in notes(name, range(21, 109), velocity, 2):
        assert between_harmonics_db(tone[RATE:], hertz(key)) < (-70 if key <= 96 else -55), key
        if key % 3 == velocity % 3:
            assert abs(cents_off(tone[RATE:], key)) < 0.25, key


@pytest.mark.parametrize("name", ["flute", "saxophone", "trumpet", "horn", "organ", "bass"])
def test_full_velocity_costs_an_output_map_no_purity(name):
    usual, hardest = (
        max(
            between_harmonics_db(tone[RATE:], hertz(key))
            for key, tone in notes(name, range(81, 95), velocity, 2)
        )
        for velocity in (100, 127)
    )
    assert hardest < usual


@pytest.mark.parametrize("name", DECAYING)
def test_decaying_preset_rings_in_tune_and_dies(name):
    for key in range(21, 109, 6):
        tone = held(dry(name), key, seconds=2)
        assert abs(cents_off(tone[RATE // 20 : RATE // (1 if key < 60 else 4)], key)) < 2
        assert tone[-RATE // 4 :].std() < 0.6 * tone[: RATE // 4].std()


def test_sustained_presets_differ():
    powers = {name: band_powers(held(dry(name), 57)[RATE:], 220) for name in SUSTAINED}
    for one, other in itertools.combinations(SUSTAINED, 2):
        assert timbre_distance(powers[one], powers[other]) >= 3, (one, other)


@pytest.mark.parametrize("name", BANK)
def test_presets_are_level(name):
    decays = name in DECAYING
    for key, tone in notes(name, range(21, 109, 3), 100, 0.5):
        level = 20 * np.log10(
            (
                tone[240:][: max(1200, round(2 * RATE / hertz(key)))]
                if decays
                else tone[RATE // 4 :]
            ).std()
        )
        assert level == pytest.approx(-19, abs=3 if decays else 2), key


@pytest.mark.parametrize("name", SUSTAINED)
def test_velocity_brightens_and_attack_is_as_written(name):
    tones = [held(dry(name), 57, velocity) for velocity in (30, 100, 127)]
    soft, usual, hard = (centroid(tone[RATE:], 57) for tone in tones)
    assert soft < usual < hard
    attack = BANK[name].values["attack"]
    assert seconds_to(0.9, tones[1], 57) == pytest.approx(attack, rel=0.15, abs=1.5 / 220)


def test_chaotic_preset_never_repeats():
    assert between_harmonics_db(held(dry("storm"), 57)[RATE:], 220) > -10


@pytest.mark.parametrize(
    ("name", "file", "key", "fundamental", "most"),
    [
        ("flute", "flute-A4.wav", 69, 443.35, 1),
        ("oboe", "oboe-A4.wav", 69, 442.36, 1),
        ("trumpet", "trumpet-A4.wav", 69, 436.44, 1),
        ("saxophone", "altosax-A4-f.wav", 69, 439.95, 1),
        ("horn", "horn-F3.mp3", 53, 174.7, 1),
        ("soprano", "soprano-E4.wav", 64, 327.28, 1),
        ("cello", "cello-A3.wav", 57, 220.22, 3),
        ("cello", "cello-C2.wav", 36, 65.65, 6),
    ],
)
def test_preset_resembles_its_instrument(data, name, file, key, fundamental, most):
    audio, rate = soundfile.read(data / "notes" / file, always_2d=True)
    recorded = band_powers(loud_part(mono(audio), rate), fundamental, rate)
    assert timbre_distance(recorded, band_powers(held(dry(name), key)[RATE:], hertz(key))) < most


def test_every_program_has_a_preset_and_every_preset_a_program():
    assert set(map(preset_for_program, range(128))) == set(BANK)


def test_shipped_schema_is_current_and_judges_presets(command):
    schema = json.loads((FOLDER / "preset.schema.json").read_text())
    assert json.loads(command("presets", "--schema").stdout) == schema
    jsonschema.Draft202012Validator.check_schema(schema)
    for path in FOLDER.glob("*.yaml"):
        jsonschema.validate(YAML(typ="safe").load(path), schema)
    for wrong in ({"atack": 1}, {"noise": 2}, {"filter": {"cutoff": 1}}, {"body": [{"q": 1}]}):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate({"map": {}} | wrong, schema)
