"""How a stored preset sounds. Uses only what the first release had, so it runs on that too.

    python tests/released/sounds.py FOLDER

writes FOLDER/sounds.tsv. Do that once, on the release that brings a format, and never again.
"""

import sys
from pathlib import Path

import mido
import numpy as np

from rbfsynth import Synth

RATE = 48000
KEYS, VELOCITIES = (40, 60, 84), (30, 100, 127)
STRETCHES = {"onset": (0, 0.1), "held": (0.1, 1.1), "moved": (1.2, 1.7), "release": (1.7, 1.8)}
HARMONICS = 24
FLOOR = -40  # dB, for a harmonic's share
SILENCE = -70  # dBFS


def played(path, key, velocity):
    synth = Synth(path, RATE)
    synth.note_on(key, velocity)
    for message in (
        mido.Message("aftertouch", value=60),
        mido.Message("control_change", control=1, value=20),
        mido.Message("control_change", control=21, value=90),
    ):
        synth.send(message, round(STRETCHES["held"][1] * RATE))
    synth.send(mido.Message("note_off", note=key), round(STRETCHES["release"][0] * RATE))
    return synth.process(round(STRETCHES["release"][1] * RATE)).astype(float)


def described(path, key, velocity):
    """Each stretch's level, left and right, and then the held part's harmonics. All in dB."""
    audio = played(path, key, velocity)
    parts = {name: audio[round(a * RATE) : round(b * RATE)] for name, (a, b) in STRETCHES.items()}
    levels = [np.mean(part**2, axis=0) for part in parts.values()]
    held = parts["held"].mean(axis=1)
    power = np.abs(np.fft.rfft(held * np.hanning(len(held)))) ** 2
    hertz = np.fft.rfftfreq(len(held), 1 / RATE)
    nearest = np.rint(hertz / (440 * 2 ** ((key - 69) / 12))).astype(int)
    bands = np.bincount(nearest, power * (hertz < 18000), HARMONICS + 1)[1 : HARMONICS + 1]
    return (
        10 * np.log10(np.maximum(np.ravel(levels), 10 ** (SILENCE / 10))),
        10 * np.log10(np.maximum(bands / bands.sum(), 10 ** (FLOOR / 10))),
    )


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    with (folder / "sounds.tsv").open("x") as table:
        print("preset", "key", "velocity", "levels", "harmonics", sep="\t", file=table)
        for path in sorted(folder.glob("*.yaml")):
            for key in KEYS:
                for velocity in VELOCITIES:
                    rows = (" ".join(f"{x:.4g}" for x in r) for r in described(path, key, velocity))
                    print(path.stem, key, velocity, *rows, sep="\t", file=table)
