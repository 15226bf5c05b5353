"""Prints each factory preset's tuning, purity and level on keys 21 to 108, dry, at 48 kHz."""

import itertools

import numpy as np

from rbfsynth import Preset, Synth, analysis
from rbfsynth.arrays import Floats
from rbfsynth.notes import hertz
from rbfsynth.preset.bank import factory_presets
from rbfsynth.preset.preset import document_of

RATE, KEYS, VELOCITIES = 48000, range(21, 109), (30, 100, 127)
HIGHEST = analysis.AUDIBLE / RATE


def note(synth: Synth, key: int, velocity: int = 100) -> Floats:
    """The second second of a sustained note, or the loud start of a decaying one."""
    synth.note_on(key, velocity)
    tone = synth.process(2 * RATE).mean(axis=1, dtype=float)
    if synth.preset.kind == "decaying":
        return np.asarray(tone[RATE // 100 : RATE // (1 if key < 60 else 4)])
    return np.asarray(tone[RATE:])


def main() -> None:
    timbres = {}
    print("preset      cents  between harmonics to 96, to 108   level at velocity 100")
    for name in factory_presets():
        document = document_of(Preset.load(name))
        if document.section or document.strikes:  # detuned or stiff by design
            continue
        synth = Synth(Preset.load(name).replace(noise=0, vibrato=0, reverb=0), RATE, voices=1)
        cents, between, levels = [], {}, []
        for velocity, key in itertools.product(VELOCITIES, KEYS):
            tone, nominal = note(synth, key, velocity), hertz(key) / RATE
            found = analysis.fundamental(tone, nominal)
            cents.append(abs(1200 * np.log2(found / nominal)))
            between[key, velocity] = analysis.between_harmonics(tone, found, HIGHEST)
            levels += [tone.var()] * (velocity == 100)
        low, every = (max(v for (key, _), v in between.items() if key <= top) for top in (96, 108))
        figures = analysis.decibels(np.array([low, every, min(levels), max(levels)]))
        print(
            f"{name:11}{max(cents):6.3f}",
            "{:21.1f} {:7.1f} dB {:9.1f} to {:.1f} dBFS".format(*figures),
        )
        if synth.preset.kind == "sustained":
            timbres[name] = analysis.timbre(note(synth, 57), hertz(57) / RATE, HIGHEST)
    pairs = itertools.combinations(timbres, 2)
    closest = min((analysis.timbre_distance(timbres[a], timbres[b]), a, b) for a, b in pairs)
    print("Closest timbres at key 57: {:.1f} dB, {} and {}".format(*closest))


if __name__ == "__main__":
    main()
