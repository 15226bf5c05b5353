"""Turns an instrument's decaying takes into the strikes of a preset."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rbfsynth.arrays import Floats
from rbfsynth.engine.patches.blows import HIGHEST, loss_at, string_ratios
from rbfsynth.learning.picture import DECAYING, picture_of
from rbfsynth.learning.struck.fitting import FAINTEST, LISTED, Ringdown, fit_ringdown
from rbfsynth.learning.struck.series import Peaks, Series, partials_of, peaks_of, series_of
from rbfsynth.learning.takes import Take
from rbfsynth.preset.limits import MAX_LOSS, STATED_NOISE
from rbfsynth.preset.preset import Preset, preset_of

# A straight map, which leaves the ringing to the filter.
LOOP = {"kind": "decaying", "map": {"fixed_points": [[-2, -2], [0, 0], [2, 2]], "s1": 1, "s2": 1}}
_MOST_BYTES, _KEY_BYTES, _STRIKE_BYTES = 18_500, 205, 225  # about; they keep the file under 20 KB
_THUMP_LOSS = 14.0  # dB/s; anything slower is the room's
_CLOSEST_OF_A_BAR = 0.35  # of the pitch
_NEIGHBOURHOOD, _EVENNESS = 4.0, 0.5  # keys, and the share of a strike that is its neighbours'
_BEATS, _UNISON = 1.9, 1.0  # dB of straying beyond which there is a second string, and its cents
_NO_PROMPT = -7.0  # dB


@dataclass(frozen=True, eq=False)
class Study:
    take: Take
    picture: Floats
    key: int
    stiffness: float
    partials: Floats | None  # of a bar
    ringdown: Ringdown


def study_all(
    takes: Sequence[Take], progress: Callable[[], object] = lambda: None, is_bar: bool | None = None
) -> list[Study]:
    """Together, as one note says little of the instrument's stiffness, or whether it has bars."""
    peaks = {take: peaks_of(take.signal, take.rate) for take in takes}
    unknown = Series(0, np.nan, 0, None)
    series = {take: series_of(peaks[take], take.hertz) or unknown for take in takes}
    if is_bar is None:
        votes = [each.is_bar for each in series.values() if each.is_bar is not None]
        is_bar = 2 * sum(votes) > len(votes)
    known = np.array([(t.key, s.stiffness) for t, s in series.items() if s.stiffness >= 0])
    studies = []
    for take in takes:
        stiffness, partials = 0.0, None
        if is_bar:
            partials = _partials([(t, peaks[t]) for t in takes if t.key == take.key])
        else:
            stiffness = _stiffness_at(take.key, known)
        own = series[take].stiffness
        ratios = string_ratios(own if own >= 0 else stiffness) if partials is None else partials
        ratios = ratios[
            : max(np.searchsorted(ratios * take.hertz, min(HIGHEST, 0.45 * take.rate)), 1)
        ]
        ringdown = fit_ringdown(take.signal, take.rate, take.hertz, ratios, not is_bar, _THUMP_LOSS)
        picture = picture_of(take.signal, take.rate, DECAYING)
        studies.append(
            Study(take, picture, take.key, stiffness, ratios if is_bar else None, ringdown)
        )
        progress()
    return studies


def preset_from(studies: Sequence[Study], description: str, evenness: float = _EVENNESS) -> Preset:
    beats = np.median([each.ringdown.beating for each in studies]) > _BEATS
    has_prompt = np.median([each.ringdown.prompt[0] for each in studies]) > _NO_PROMPT
    strikes = []
    for key, velocities in _places(studies).items():
        for index, velocity in enumerate(velocities):
            own = min(studies, key=lambda s: (abs(s.key - key), abs(s.take.velocity - velocity)))
            ringdown = _smoothed(own, studies, evenness)
            strike = {"key": key, "velocity": velocity} | levels_of(ringdown, own.partials is None)
            if index == 0:  # the key's other velocities share these
                strike |= _series_of(own) | losses_of(ringdown, bool(has_prompt))
                # Uneven, so that neighbouring keys do not beat in step.
                unison = round(_UNISON * (1 + 0.25 * np.sin(key * 2.4)), 1)
                strike |= {"unisons": [unison]} if beats and own.partials is None else {}
            strikes.append(strike)
    manner = {"noise": STATED_NOISE, "release": 0.3, "reverb": 0.15, "spread": 0.4}
    head = {"format": 2, "description": description, **LOOP, **manner}
    return preset_of(head | {"strikes": strikes}, "the preset")


def levels_of(ringdown: Ringdown, is_string: bool) -> dict[str, Any]:
    levels = [round(level) for level in ringdown.levels.tolist()]
    while is_string and len(levels) > 1 and max(levels[-2:]) < FAINTEST + 12:
        levels.pop()
    found = (
        {"levels": levels[:LISTED], "treble": levels[LISTED:]} if is_string else {"levels": levels}
    )
    found["thump"] = [round(level) for level in ringdown.thump.tolist()]
    return {name: values for name, values in found.items() if values}


def losses_of(ringdown: Ringdown, has_prompt: bool) -> dict[str, Any]:
    found: dict[str, Any] = {"loss": [_rounded(min(x, MAX_LOSS)) for x in np.exp(ringdown.loss)]}
    if has_prompt:
        level, loss = ringdown.prompt
        found["prompt"] = {"level": round(level), "loss": _rounded(np.exp(loss))}
    return found | {"thump_loss": [_rounded(loss) for loss in np.exp(ringdown.thump_loss)]}


def _series_of(study: Study) -> dict[str, Any]:
    if study.partials is not None:
        return {"partials": study.partials.round(3).tolist()}
    return {"stiffness": _rounded(study.stiffness)} if study.stiffness > 2e-6 else {}


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")


def _stiffness_at(key: int, known: Floats) -> float:
    """The median of the nearest, as one recording's partials can mislead."""
    if not len(known):
        return 0.0
    nearest = known[np.argsort(np.abs(known[:, 0] - key), kind="stable")[:3]]
    # A string that is shorter by an octave is some three times as stiff.
    return float(
        min(np.median(nearest[:, 1] * 3 ** ((key - nearest[:, 0]) / 12 * (key > 48))), 0.02)
    )


def _partials(of_one_key: Sequence[tuple[Take, Peaks]]) -> Floats:
    ratios = np.concatenate([peaks.hertz / take.hertz for take, peaks in of_one_key])
    powers = np.concatenate([peaks.power for _, peaks in of_one_key])
    apart = np.abs(ratios - 1) > 0.03
    joined = Peaks(np.r_[1, ratios[apart]], np.r_[1e3, powers[apart]], 1)
    highest = min(HIGHEST, *(0.45 * take.rate for take, _ in of_one_key))
    partials = partials_of(joined, 0.45, _CLOSEST_OF_A_BAR)
    return partials[
        (partials * max(take.hertz for take, _ in of_one_key) < highest) | (partials == 1)
    ]


def _places(studies: Sequence[Study]) -> dict[int, list[int]]:
    """Each key's velocities. Where there would be too many, some keys only inform the others."""
    layers = {
        key: sorted({s.take.velocity for s in studies if s.key == key})
        for key in sorted({s.key for s in studies})
    }
    for count in range(len(layers), 0, -1):
        chosen = np.array(list(layers))[np.linspace(0, len(layers) - 1, count).round().astype(int)]
        if sum(_KEY_BYTES + _STRIKE_BYTES * len(layers[key]) for key in chosen) <= _MOST_BYTES:
            break
    return {int(key): layers[key] for key in chosen}


def _smoothed(own: Study, studies: Sequence[Study], evenness: float) -> Ringdown:
    """No two strings are voiced alike, so part of each strike is taken from its neighbours."""
    keys, velocities = np.array([(each.key, each.take.velocity) for each in studies]).T
    near, same_key = np.exp(-0.5 * ((keys - own.key) / _NEIGHBOURHOOD) ** 2), keys == own.key
    alike = velocities == own.take.velocity

    def blend(rows: Sequence[Floats], among: np.ndarray, evenness: float) -> Floats:
        weights = evenness * near * among / (near @ among)
        weights += (1 - evenness) * same_key * among / np.sum(same_key * among)
        return np.asarray(weights @ np.array(rows))

    ours, all_of_them = own.ringdown, np.ones(len(studies), bool)
    octaves = np.exp2(np.arange(len(ours.loss), dtype=float))
    others = [each.ringdown for each in studies]
    laws = [np.log(loss_at(np.exp(each.loss), octaves)) for each in others]
    return replace(
        ours,
        levels=blend([_levels_for(own, each) for each in studies], alike, evenness),
        thump=blend([each.thump for each in others], alike, evenness),
        loss=blend(laws, all_of_them, evenness),
        prompt=blend([each.prompt for each in others], all_of_them, evenness),
        thump_loss=blend([each.thump_loss for each in others], all_of_them, evenness),
    )


def _levels_for(own: Study, other: Study) -> Floats:
    """The other's levels for our partials, or our own where it has none like them."""
    ours, theirs = own.ringdown.levels, other.ringdown.levels
    if own.partials is None or other.partials is None:
        return np.asarray(np.r_[theirs, ours[len(theirs) :]][: len(ours)])
    gaps = np.abs(np.log2(own.partials[:, None] / other.partials))
    return np.where(gaps.min(axis=1) < 0.1, theirs[gaps.argmin(axis=1)], ours)
