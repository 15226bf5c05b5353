"""A test of your own preset. Run it with pytest."""

import rbfsynth

# For a file, write rbfsynth.Preset.load("mine.yaml").
PRESET = rbfsynth.Preset.from_dict({"map": {"s1": -1.8}, "filter": {"cutoff": 4000}})


def test_every_key_is_in_tune_and_steady():
    rows = rbfsynth.check(PRESET, "C2-C7", cents=0.5)
    assert [(row["note"], row["problem"]) for row in rows if not row["ok"]] == []
