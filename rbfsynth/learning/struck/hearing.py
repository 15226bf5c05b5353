"""Tells a decaying note from a held one, and takes it from its recording."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from rbfsynth.analysis import decibels
from rbfsynth.arrays import Floats
from rbfsynth.errors import RbfsynthError
from rbfsynth.formats.recording import read_audio
from rbfsynth.learning.outline import fall_time
from rbfsynth.learning.picture import onset_of
from rbfsynth.learning.sources import Source
from rbfsynth.learning.struck.series import peaks_of, series_of
from rbfsynth.learning.takes import Take, reason_from

_KEPT, _SHORTEST, _STEP = 5.0, 0.1, 0.02  # seconds
_SILENT = 3e-5  # RMS
_SAMPLED = 15  # files, by which a whole instrument is judged
_SUDDEN, _SLOW = 0.01, 0.3  # seconds to the full level
_LEAST_DROPS = 0.9, 2.0  # dB from one quarter of the fall to the next: after each kind of start
_SWELL = 6.0  # dB, by which a resonator may raise a struck note after its start
_PRESENT = 1e-3  # of the strongest partial's power
_ANOTHER_BLOW = 8.0  # dB of a rise within one step
_TONAL, _HIGH = (
    (0.4, 0.1),
    700.0,
)  # of the power, below and above those Hz: a high note is mostly thump
_DRUM_FALL, _DRUM_PITCH = 0.35, 300.0  # seconds to fall by 20 dB, and Hz
_EXPLAINED = 0.62, 0.85  # of the strong peaks: with a strong first partial, and without


def mostly_decay(sources: Sequence[Source]) -> bool:
    usable, votes = [source for source in sources if not source.unusable], []
    for source in usable[:: max(len(usable) // _SAMPLED, 1)]:
        with suppress(RbfsynthError):
            votes.append(dies_away(*read_audio(source.path)[:2]))
    return 2 * sum(votes) > len(votes)


def dies_away(signal: Floats, rate: int) -> bool:
    """It starts at once, and falls all along. A held note may sink too, but starts more slowly."""
    if len(signal) < _SHORTEST * rate:
        return False
    levels = _levels(signal[onset_of(signal, rate) :], rate)
    if len(levels) < 4 or _next_blow(levels) < len(levels):
        return False
    rise, top = (
        _STEP * np.argmax(levels > levels.max() - 2),
        int(np.argmax(levels > levels.max() - 0.5)),
    )
    if levels[:2].max() < levels.max() - _SWELL or rise > _SLOW:
        return False
    # What comes after the first 12 dB may be a release.
    falling = levels[top:][: np.argmax(np.r_[levels[top:], -np.inf] < levels.max() - 12)]
    if (levels[top + len(falling) :] > levels.max() - 5).any():
        return False
    if len(falling) < 8:
        return top + len(falling) < min(len(levels), 12)
    drops = -np.diff([part.mean() for part in np.array_split(falling, 4)[:3]])
    return bool(drops.min() > (_LEAST_DROPS[0] if rise <= _SUDDEN else _LEAST_DROPS[1]))


def is_a_drum(take: Take) -> bool:
    """Low strings and bars ring for longer."""
    return take.hertz < _DRUM_PITCH and fall_time(take.signal.astype(float), take.rate) < _DRUM_FALL


def struck_take(source: Source, pitch: float | None) -> Take | str:
    """Or the reason why there is none."""
    try:
        signal, rate, _, _ = read_audio(source.path)
    except RbfsynthError as error:
        return reason_from(error, source)
    take = take_from(signal, rate, source, pitch)
    if pitch and isinstance(take, Take):  # it comes from a name, which may mean something else
        peaks = peaks_of(take.signal, rate)
        if not (np.abs(peaks.hertz[peaks.power > _PRESENT] / pitch - 1) < 0.03).any():
            return "it holds nothing at the pitch that its name gives"
    return take


def take_from(signal: Floats, rate: int, source: Source, pitch: float | None) -> Take | str:
    if len(signal) < 4 or np.abs(signal - signal.mean()).max() < 10 * _SILENT:
        return "it holds silence"
    note = from_onset(signal, rate)
    if len(note) < _SHORTEST * rate:
        return f"it lasts only {len(note) / rate:.2f} s"
    peaks = peaks_of(note, rate)
    series = series_of(peaks, pitch)
    if series is None or (pitch is None and peaks.share < _TONAL[series.hertz > _HIGH]):
        return "it holds a drum hit, or something else with no pitch"
    strong = peaks.hertz[peaks.power > 0.05]
    # A chord's notes are nearly the harmonics of a root far below them.
    above_root = strong.min() / series.hertz
    is_doubtful = above_root > 3.5 or series.explained < _EXPLAINED[int(above_root > 1.8)]
    if pitch is None and is_doubtful and _is_a_chord(strong):
        return "it holds a chord, or overtones that no single pitch explains"
    level = float(decibels(float(np.mean(note[: rate // 5] ** 2))))
    return Take(source, series.hertz, note.astype(np.float32), rate, level, {})


def from_onset(signal: Floats, rate: int) -> Floats:
    """Up to any next blow."""
    note = signal[onset_of(signal, rate) :][: round(_KEPT * rate)]
    levels = _levels(note, rate)
    if (end := _next_blow(levels)) < len(levels):
        note = note[: (end - 1) * round(_STEP * rate)]
    return np.asarray(note - np.median(note))


def _levels(note: Floats, rate: int) -> Floats:
    """Each over two steps, as a low note's period is longer than one."""
    hop, note = round(_STEP * rate), note[: round(_KEPT * rate)]
    powers = (note[: len(note) // hop * hop].reshape(-1, hop) - note.mean()) ** 2
    return (
        decibels(np.convolve(powers.mean(axis=1), [0.5, 0.5])[1:-1] + 1e-14)
        if len(powers)
        else powers
    )


def _next_blow(levels: Floats) -> int:
    if len(levels) < 10:
        return len(levels)
    before = np.max([levels[at : at - 6] for at in range(4)], axis=0)
    rises = (levels[6:] > before + _ANOTHER_BLOW) & (levels[6:] > levels.max() - 12)
    return int(np.argmax(np.r_[rises, True])) + 6


def _is_a_chord(strong: Floats) -> bool:
    """Its lowest notes lie whole semitones apart."""
    keys = 12 * np.log2(strong / strong.min())
    inside = keys[(keys > 0.7) & (keys < 18.5) & (np.abs(keys - 12) > 0.5)]
    return bool(len(inside) and np.abs(inside - np.rint(inside)).max() < 0.2)
