"""Tells a decaying note from a held one, and takes it from its recording."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from rbfsynth.analysis import decibels
from rbfsynth.arrays import Floats
from rbfsynth.errors import RbfsynthError
from rbfsynth.formats.audio import read_audio
from rbfsynth.learning.outline import fall_time
from rbfsynth.learning.picture import onset_of
from rbfsynth.learning.sources import Source
from rbfsynth.learning.struck.series import peaks_of, series_of
from rbfsynth.learning.takes import Take, reason_from

_KEPT, _SHORTEST, _STEP = 5.0, 0.1, 0.02  # seconds
_SILENT = 3e-5  # RMS
_SAMPLED = 15  # files, by which a whole instrument is judged
_SUDDEN, _SLOW = 0.03, 0.3  # seconds to the full level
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
    rise, top = _STEP * np.argmax(levels > levels.max() - 2), int(levels.argmax())
    heard = levels[top : max(np.flatnonzero(levels > levels.max() - 35)[-1] + 1, top + 4)]
    if len(heard) < 4:
        return False
    first, second, third, _ = (float(part.mean()) for part in np.array_split(heard, 4))
    if rise <= _SUDDEN:
        return first - second > 1.3 and first - third > 3.5
    return bool(rise <= _SLOW and first - second > 4 and second - third > 3)


def is_a_drum(take: Take) -> bool:
    """Low strings and bars ring for longer."""
    return take.hertz < _DRUM_PITCH and fall_time(take.signal.astype(float), take.rate) < _DRUM_FALL


def struck_take(source: Source, pitch: float | None) -> Take | str:
    """Or the reason why there is none."""
    try:
        signal, rate, _, _ = read_audio(source.path)
    except RbfsynthError as error:
        return reason_from(error, source)
    return take_from(signal, rate, source, pitch)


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
