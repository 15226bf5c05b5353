"""A preset from a whole instrument's recordings, and how close it comes to unseen notes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rbfsynth.engine.trial import each_note
from rbfsynth.errors import RbfsynthError
from rbfsynth.files import PathLike
from rbfsynth.learning.picture import EDGES, distance, onset_of, picture_of
from rbfsynth.learning.sources import Source
from rbfsynth.learning.takes import listen_to_all
from rbfsynth.learning.zoning import RATE, Study, preset_from, study
from rbfsynth.preset.preset import Preset

_MOST_REASONS = 5


@dataclass(frozen=True)
class Learned:
    preset: Preset
    studies: list[Study]
    left_out: dict[str, str]  # each file's name, and why
    held_out: dict[Study, float]  # the distance in dB, for a preset learned without these keys


def learn_instrument(
    sounds: Sequence[PathLike],
    sources: Sequence[Source],
    settings: Mapping[str, str],
    progress: Callable[[], object] = lambda: None,
) -> Learned:
    """`progress` is called twice for each source."""
    takes, left_out = listen_to_all(sources, progress)
    if not takes:
        reasons = "".join(
            f"\n  {name}: {why}." for name, why in [*left_out.items()][:_MOST_REASONS]
        )
        raise RbfsynthError(
            f"{sounds[0] if sounds else 'The list'} has no sustained note to learn from. Give "
            f"recordings that hold one note each.{reasons}"
        )
    studies = []
    for take in takes:
        studies.append(study(take))
        progress()
    for _ in left_out:
        progress()
    name = Path(sounds[0]).resolve().name if len(sounds) == 1 else f"{len(takes)} recordings"
    description = f"Learned from {''.join(filter(str.isprintable, name))[:80]}"
    preset = preset_from(studies, description).replace(**settings)
    return Learned(preset, studies, left_out, _held_out(studies))


def distances(preset: Preset, studies: Sequence[Study]) -> list[float]:
    notes = [(each.take.key, each.take.velocity) for each in studies]
    tones = each_note(preset.replace(reverb=0), notes, RATE, round(RATE * (EDGES[-1] + 0.3)))
    pictures = (picture_of(tone[onset_of(tone, RATE) :], RATE) for tone in tones)
    return [distance(ours, each.picture) for ours, each in zip(pictures, studies, strict=True)]


def _held_out(studies: list[Study]) -> dict[Study, float]:
    """Learn again from every second key, and play the others."""
    kept = np.unique([each.take.key for each in studies])[::2]
    unseen = [each for each in studies if each.take.key not in kept]
    if not unseen:
        return {}
    preset = preset_from([each for each in studies if each.take.key in kept], "")
    return dict(zip(unseen, distances(preset, unseen), strict=True))
