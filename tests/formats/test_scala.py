import csv

import numpy as np
import pytest
from sound import RATE, dry, frequency, mono

from rbfsynth import RbfsynthError, RbfsynthWarning, Synth, load_tuning

SCALE = "! just.scl\n!\nA triad\n 3\n!\n 5/4\n 701.955\n 2\n"
TRIAD = 261.6255653 * np.array([0.75, 1, 1.25, 1.5, 2])


def written(tmp_path, name, content):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def test_public_scales_give_and_sound_their_expected_pitches(data):
    folder, tunings = data / "scala", {}
    rows = list(csv.DictReader((folder / "expected.tsv").read_text().splitlines(), delimiter="\t"))
    for row in rows:
        files = tuple(folder / row[kind] if row[kind] else None for kind in ("scl", "kbm"))
        if row["kind"] == "error":
            with pytest.raises(RbfsynthError, match="reference key, 69, is unmapped"):
                load_tuning(*files)
            continue
        hertz = tunings.setdefault(files, load_tuning(*files))
        found = hertz[int(row["key"] or 60)]
        if row["kind"] == "cents":
            found = 1200 * np.log2(found / hertz[int(row["relative_to_key"])])
        if row["kind"] in ("hz", "cents"):
            assert found == pytest.approx(float(row["value"]), abs=float(row["tolerance"])), row
        assert np.isnan(found) == (row["kind"] == "unmapped"), row
    for hertz in tunings.values():
        for name, key in (("clarinet", 60), ("paper", 67), ("oboe", 64)):
            synth = Synth(dry(name), voices=1, tuning=hertz)
            synth.note_on(key)
            heard = frequency(mono(synth.process(2 * RATE))[RATE:], hertz[key])
            assert abs(1200 * np.log2(heard / hertz[key])) < 0.1


@pytest.mark.parametrize(
    "content",
    [
        SCALE,
        SCALE.replace("\n", "\r\n").encode("utf-16"),
        SCALE.replace("A triad", "Dreiklang für Flöte").encode("cp1252"),
        SCALE.replace("A triad", ""),
        SCALE.replace("A triad\n", ""),
        SCALE.replace("A triad", "1984"),
        SCALE.replace("A triad", "3 notes of a triad"),
        "\n" + SCALE.replace("\n", "\n\n"),
        SCALE.replace("5/4", "5 / 4  E")
        .replace(".955", ".955c ! fifth")
        .replace(" 3\n", "\t3 notes\n"),
    ],
)
def test_scale_as_people_save_it(tmp_path, content):
    np.testing.assert_allclose(load_tuning(written(tmp_path, "a.scl", content))[59:64], TRIAD)


def test_map_alone_retunes_twelve_equal_steps_and_silences_what_it_leaves_out(tmp_path):
    hertz = load_tuning(kbm=written(tmp_path, "a.kbm", "0\n21\n108\n60\n69\n415\n0\n"))
    assert hertz[[57, 69]] == pytest.approx([207.5, 415])
    synth = Synth(tuning=hertz)
    with pytest.warns(RbfsynthWarning, match="without a pitch"):
        synth.note_on(20)
    assert not synth.process(4800).any()


@pytest.mark.parametrize(
    ("kind", "content", "message"),
    [
        ("scl", "", "line 1: The file ends here"),
        ("scl", SCALE.replace(" 3\n", " 4\n"), "line 8: .* before note 4 of 4"),
        ("scl", SCALE.replace("701.955", "701,955"), "line 7: .*not a comma"),
        ("scl", SCALE.replace("5/4", "5/0"), "line 6: '5/0' should be note 1"),
        ("scl", SCALE.replace("5/4", "5:4"), "as in 3/2"),
        ("scl", SCALE.replace("5/4", "-5/4"), "positive ratio"),
        ("kbm", "0\n0\n127\n60\n69\n0\n0", "line 6: '0' should be the reference frequency"),
        ("kbm", "2\n0\n127\n60\n60\n440\n2\n0\ny", "line 9: 'y' should be a degree"),
    ],
)
def test_mistake_is_named(tmp_path, kind, content, message):
    with pytest.raises(RbfsynthError, match=message):
        load_tuning(**{kind: written(tmp_path, f"a.{kind}", content)})


JUST = "Just major\n7\n9/8\n5/4\n4/3\n3/2\n5/3\n15/8\n2/1\n"


@pytest.mark.parametrize(
    ("octave", "ratios"),
    [
        (4, [1, 9 / 8, 5 / 4, 4 / 3, 3 / 2, 5 / 3, 15 / 8, 2, 9 / 4]),
        (-4, [1, 9 / 8, 5 / 4, 4 / 3, 2 / 3, 3 / 4, 5 / 6, 15 / 16, 15 / 32]),
    ],
)
def test_formal_octave_counts_degrees(tmp_path, octave, ratios):
    keys = written(tmp_path, "a.kbm", f"4\n0\n127\n60\n60\n100\n{octave}\n0\n1\n2\n3\n")
    hertz = load_tuning(written(tmp_path, "a.scl", JUST), keys)
    assert hertz[60:69] / 100 == pytest.approx(ratios)


@pytest.mark.parametrize("text", ["E", "=third", ",third", "(major)", "cents", "eb", "-ish"])
def test_text_may_follow_a_pitch_at_once(tmp_path, text):
    scale = (
        SCALE.replace("5/4", f"5/4{text}")
        .replace(".955", f".955{text}")
        .replace(" 2\n", f"2{text}\n")
    )
    np.testing.assert_allclose(load_tuning(written(tmp_path, "a.scl", scale))[59:64], TRIAD)
