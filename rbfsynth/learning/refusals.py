"""Tells a note from what else people record, and says what was found."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rbfsynth import analysis
from rbfsynth.arrays import Floats
from rbfsynth.learning.outline import fall_time
from rbfsynth.learning.periodicity import Track
from rbfsynth.notes import key_of_hertz, note_name

WANTED = "Supply one sustained note, or a single-cycle waveform."
_APERIODIC, _EXACT = 0.24, 0.02  # of the power
_ANOTHER_NOTE = 0.75  # semitones
_ABSENT = 10**-3.5  # of the power


def why_not_a_note(signal: Floats, steady: Floats, rate: int, track: Track) -> str | None:
    fall, unrepeated = fall_time(signal, rate), float(np.median(track.unrepeated))
    pitched, hertz = unrepeated < _APERIODIC, float(np.median(track.hertz))
    keys = np.array([key_of_hertz(each) for each in track.hertz])
    wanders = _other_notes(keys[track.unrepeated < _APERIODIC], track.step) if pitched else []
    # A string dies away too, but repeats all but exactly while it does.
    if fall < (0.3 if unrepeated < _EXACT else 1.2 if _is_tonal(steady) else np.inf):
        return (
            f"a drum hit, or something like one: it falls by 20 dB in {fall:.2f} s. {WANTED} For a "
            "short plucked or struck note, add --kind decaying."
        )
    if not pitched and not _is_tonal(steady):
        return f"noise, with no pitch. {WANTED}"
    powers = analysis.harmonic_powers(steady, hertz / rate)
    if not pitched or _has_several_roots(powers) or (unrepeated > _EXACT and _skips_primes(powers)):
        return f"a chord, or overtones that no single pitch explains. {WANTED}"
    if not wanders and _is_a_cluster(steady, hertz / rate, keys):
        return f"a chord of notes close together. {WANTED}"
    if wanders:
        notes = ", ".join(wanders[:5])
        return f"a melody, with {notes}. Choose one note with --start and --end. {WANTED}"
    return None


def _other_notes(keys: Floats, step: float) -> list[str]:
    """The notes in the order heard, if the pitch stays on more than one. A vibrato averages out."""
    width = min(max(round(0.18 / step), 1), len(keys))
    settled = np.median(sliding_window_view(keys, width), axis=1)
    if np.ptp(np.quantile(settled, [0.1, 0.9])) < _ANOTHER_NOTE:
        return []
    whole = np.rint(settled).astype(int).tolist()
    return [note_name(key) for key in dict.fromkeys(whole) if whole.count(key) > len(whole) / 30]


def _is_tonal(signal: Floats) -> bool:
    """Whether most of the power is in peaks that stand far above their surroundings."""
    size = min(len(signal), 32768)
    frames = sliding_window_view(signal, size)[:: max(size // 2, len(signal) // 16)]
    power = np.mean([analysis.spectrum(frame)[1] for frame in frames], axis=0)
    around = np.median(sliding_window_view(np.pad(power, 25, "reflect"), 51), axis=1)
    return bool(power[power > 20 * around].sum() > 0.5 * power.sum())


def _is_a_cluster(signal: Floats, fundamental: float, keys: Floats) -> bool:
    """Two near notes pass for one between them, which has its power beside its harmonics."""
    frequencies, power = analysis.spectrum(signal)
    harmonic = np.maximum(np.rint(frequencies / fundamental), 1) * fundamental
    semitones = 0.3 + np.quantile(np.abs(keys - np.median(keys)), 0.8)
    beside = np.abs(frequencies - harmonic) > 0.06 * semitones * harmonic + 3 * frequencies[1]
    return bool(power[beside & (frequencies > fundamental / 2)].sum() > 0.4 * power.sum())


def _has_several_roots(powers: Floats) -> bool:
    """A chord repeats too, at a pitch below all its notes, but leaves gaps in its series."""
    present = np.r_[False, powers > _ABSENT * powers.sum(), np.zeros(32, bool)]
    lowest = int(present.argmax())
    if lowest == 1:
        return False
    if lowest == 2:
        return bool(present[6] and not (present[5] or present[7])) or not present[3:8:2].any()
    if lowest == 3:
        return not present[7]
    return bool(np.mean(present[lowest : lowest + 8]) < 0.8)


def _skips_primes(powers: Floats) -> bool:
    """No note of a scale is near the 7th or 11th harmonic of a chord's weak, common root."""
    level = analysis.decibels(np.pad(powers, (1, 12)))
    dips = [min(level[k - 1], level[k + 1]) - level[k] for k in (7, 11)]
    return bool(min(dips) > 9 and level[1] < level.max() - 4)
