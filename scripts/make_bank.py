"""Remakes the presets that are learned from recordings. Name some, or leave them out for all.

    python -m scripts.make_bank [--data ../shared/data] [NAME]...

The oboe needs the `fluidsynth` command and FluidR3 (Debian: fluidsynth, fluid-soundfont-gm).
"""

import tempfile
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import click
import numpy as np
import soundfile

from rbfsynth.learning.sources import gather
from rbfsynth.learning.takes import listen_to_all
from rbfsynth.learning.zoning import Study, manner, preset_from, study
from rbfsynth.notes import hertz
from rbfsynth.preset.preset import document_of, preset_of, text_of
from scripts import soundfont
from scripts.fit_clarinet import clarinet

ROOT = Path(__file__).parents[1]
Data = dict[str, Any]

_VSCO = "VSCO 2 CE by Versilian Studios, edited by N. Brosowsky (tonejs-instruments), CC BY 3.0"
_CREDITS = {
    "bassoon": _VSCO,
    "cello": "recordings by Karoryfer Samples and bigcat instruments, CC0",
    "clarinet": _VSCO,
    "flute": "the Ixox Flute by Xavier Hosxe, CC BY 4.0",
    "horn": "VSCO 2 CE by Versilian Studios, CC0",
    "oboe": "FluidR3 by Frank Wen, MIT",
    "saxophone": "Weresax by Karoryfer Samples, CC0",
    "soprano": "a recording by xserra on freesound.org, CC BY 4.0",
    "trombone": _VSCO,
    "trumpet": _VSCO,
    "violin": _VSCO,
}
_RASP = [
    {"controller": "pressure", "parameter": "s1", "range": [-1.5, -2.5]},
    {"controller": "pressure", "parameter": "noise", "range": [0.25, 0.8]},
]
_BRASS = {"brightening": 2.5, "reverb": 0.2}
_PLAYERS = {"section": {"players": 3, "detune": 7, "width": 0.9}, "spread": 0.1, "reverb": 0.3}


class Maker:
    def __init__(self, data: Path) -> None:
        self._data, self.used = data, list[str]()
        self._studies = cache(self._study)

    def studies(self, name: str) -> list[Study]:
        self.used.append(name)
        return self._studies(name)

    def _study(self, name: str) -> list[Study]:
        with tempfile.TemporaryDirectory() as folder:
            sounds = [self._data / "instruments" / name]
            if name == "soprano":
                sounds = [self._data / "notes" / "soprano-E4.wav"]
            elif name == "oboe":
                played = [(key, 80) for key in range(58, 92, 3)]
                for (key, _), sound in zip(played, soundfont.notes(68, played), strict=True):
                    soundfile.write(Path(folder, f"{key}.wav"), sound, soundfont.RATE, "FLOAT")
                sounds = [Path(folder)]  # the one real note is so bright that its key stood out
            takes, left_out = listen_to_all(gather(sounds), lambda: None)
        assert not left_out, left_out
        return [study(take) for take in takes]

    def solo(self, name: str) -> Data:
        return _learned(self.studies(name), 0.5)

    def trombone(self) -> Data:
        """Its takes are of no stated dynamic. Most are soft and a few loud, which would make the
        timbre jump from key to key."""
        softly = [
            replace(s, sketch=replace(s.sketch, velocity=64)) for s in self.studies("trombone")
        ]
        return _learned(softly, 0.9)

    def clarinet(self) -> Data:
        return clarinet(self.studies("clarinet")) | manner(self.studies("clarinet"))

    def voice(self) -> Data:
        """One recorded vowel, whose formants stay in place on every key."""
        return self.solo("soprano") | {"formants": 1}

    def joined(self, low: str, high: str, split: int, velocity: int) -> Data:
        """The low instrument's notes below a key, and the high one's from there, at one dynamic."""
        chosen = [each for each in self.studies(low) if each.take.key < split]
        chosen += [each for each in self.studies(high) if each.take.key >= split]
        return _learned([each for each in chosen if each.take.velocity == velocity], 1.0)

    def choir(self) -> Data:
        """Men's formants lie lower, so the vowel is stated again, a fifth of an octave down."""
        (sung,) = self.studies("soprano")
        numbers, zones = np.arange(1, len(sung.sketch.levels) + 1), [sung]
        for key, lower in ((43, 0.84), (53, 0.87)):
            wanted = np.arange(1, 12000 / hertz(key)) * hertz(key) / lower / hertz(sung.take.key)
            sketch = replace(
                sung.sketch, key=key, levels=np.interp(wanted, numbers, sung.sketch.levels)
            )
            zones.append(replace(sung, sketch=sketch))
        return _learned(zones, 0.0) | {"formants": 1}


def _learned(studies: Sequence[Study], evenness: float) -> Data:
    return document_of(preset_from(studies, "", evenness)).model_dump(exclude_unset=True)


_BANK: dict[str, tuple[str, Callable[[Maker], Data], Data]] = {
    "flute": ("A breathy concert flute", lambda m: m.solo("flute"), {"vibrato": 5, "reverb": 0.2}),
    "oboe": ("A nasal double reed", lambda m: m.solo("oboe"), {"vibrato": 4}),
    "clarinet": (
        "A hollow reed, from the loop alone",
        Maker.clarinet,
        {"wander": {"pitch": 2, "harmonics": 1.5}},
    ),
    "bassoon": ("A low, woody double reed", lambda m: m.solo("bassoon"), {}),
    "saxophone": (
        "An alto saxophone that rasps under pressure",
        lambda m: m.solo("saxophone"),
        {"controls": _RASP},
    ),
    "trumpet": (
        "Brass that brightens as it gets louder",
        lambda m: m.solo("trumpet"),
        _BRASS | {"vibrato": 0},
    ),
    "horn": ("Round, distant brass", lambda m: m.solo("horn"), {"reverb": 0.3}),
    "trombone": ("Broad tenor brass", Maker.trombone, _BRASS),
    "violin": (
        "A bowed string with a singing vibrato",
        lambda m: m.solo("violin"),
        {"reverb": 0.2, "release": 0.2},
    ),
    "cello": (
        "A bowed string on a large wooden body",
        lambda m: m.solo("cello"),
        {"vibrato": 9, "reverb": 0.2, "release": 0.25, "spread": 0.3},
    ),
    "soprano": (
        'A sung "ah" with a wide vibrato',
        Maker.voice,
        {
            "vibrato": 28,
            "vibrato_rate": 5.5,
            "wander": {"pitch": 2, "harmonics": 1.9},
            "attack": 0.05,
            "release": 0.16,
            "reverb": 0.25,
            "spread": 0.3,
        },
    ),
    "strings": (
        "A section of cellos and violins",
        lambda m: m.joined("cello", "violin", 58, 80),
        _PLAYERS | {"vibrato": 11, "attack": 0.14, "release": 0.35},
    ),
    "brass": (
        "A section of trombones and trumpets",
        lambda m: m.joined("trombone", "trumpet", 59, 80),
        _BRASS | _PLAYERS | {"vibrato": 0, "attack": 0.04},
    ),
    "choir": (
        'Men and women singing "ah"',
        Maker.choir,
        _PLAYERS | {"vibrato": 16, "vibrato_rate": 5.3, "attack": 0.16, "release": 0.3},
    ),
}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(_BANK)))
@click.option(
    "--data", type=click.Path(True, path_type=Path), default=ROOT.parent / "shared" / "data"
)
def main(names: tuple[str, ...], data: Path) -> None:
    maker = Maker(data)
    for name in names or _BANK:
        (description, make, changes), maker.used = _BANK[name], []
        document = {"format": 2} | make(maker) | changes | {"description": description}
        credits = "; ".join(dict.fromkeys(_CREDITS[each] for each in maker.used))
        head = textwrap.fill(f"Made by scripts/make_bank.py. Learned from {credits}.", 98)
        text = textwrap.indent(head, "# ") + "\n" + text_of(preset_of(document, name))
        (ROOT / "presets" / f"{name}.yaml").write_text(text, encoding="utf-8")
        print(f"{name}: {len(text):,} bytes")


if __name__ == "__main__":
    main()
