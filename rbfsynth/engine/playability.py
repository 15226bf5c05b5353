"""Says why a preset, or one of its keys, will not sound as written."""

import numpy as np

from rbfsynth.analysis import register
from rbfsynth.engine.voicing import Voicing
from rbfsynth.errors import RbfsynthError
from rbfsynth.notes import hertz, note_name
from rbfsynth.preset.parameters import PARAMETERS
from rbfsynth.preset.preset import document_of, path_of


def problem(voicing: Voicing, key: int) -> str | None:
    return (
        silence(voicing)
        or silence(voicing, key)
        or _too_high(voicing, key)
        or _overblown(voicing, key)
        or _crossed(voicing)
        or _wrong_swing(voicing)
    )


def silence(voicing: Voicing, key: int | None = None) -> str | None:
    """Why a sustained note on `key`, or on every key, would be silent."""
    preset, loops, slope = voicing.preset, voicing.loops, voicing.slope
    gains = np.ones(1) if loops is None else loops.gain
    gain = float(gains.max() if key is None or loops is None else gains[key])
    if preset.kind == "decaying" or slope * gain < -1:
        return None
    where = "" if key is None else f" on key {key} ({note_name(key)})"
    if voicing.rest != 0:
        return (
            f"'{preset.name}' cannot oscillate{where}: the loop rests at x = "
            f"{voicing.rest:.3g}, where the map's slope is {slope:.3g}. That slope must be below "
            f"about {-1 / gain:.3g}. Make the map steeper there, or pass it through [0, 0]."
        )
    remedy = f"Try s1: {-1.4 / gain:.2g}."
    if -1.4 / gain < PARAMETERS["s1"].minimum:
        remedy = f"The filter passes only {gain:.2g} of the note: raise its gain or its cutoff."
    return (
        f"'{preset.name}' cannot oscillate{where}: s1 is {slope:g}, and with this filter "
        f"S1 must be below about {-1 / gain:.3g}. {remedy}"
    )


def refuse_silence(voicing: Voicing) -> None:
    if reason := silence(voicing):
        path = path_of(voicing.preset)
        raise RbfsynthError(f"{path}: {reason}" if path else reason)


def _overblown(voicing: Voicing, key: int) -> str | None:
    if voicing.preset.kind != "sustained" or not voicing.is_resonant(key):
        return None
    if register(voicing.settled_wave(key, 16), 0.5 / voicing.loop_of(key)[2]) == 1:
        return None
    return (
        f"On some keys '{voicing.preset.name}' jumps to a higher harmonic, which its filter "
        "favours over the fundamental. Use a filter with less resonance."
    )


def _crossed(voicing: Voicing) -> str | None:
    f = voicing.preset.map
    if voicing.preset.kind != "decaying" or voicing.slope * (f(f.last) - f(f.first)) >= 0:
        return None
    return (
        f"The map of '{voicing.preset.name}' slopes one way at the origin and the other way "
        "overall, so its pitch jumps an octave as it dies. Give s1 the sign of the fixed points' "
        "line, as in s1: 1 with [[-1, -1], [0, 0], [1, 1]]."
    )


def _wrong_swing(voicing: Voicing) -> str | None:
    output = document_of(voicing.preset).output
    if not (output and output.harmonics) or 0.1 < voicing.sweep / output.swing < 2:
        return None
    return (
        f"The output map of '{voicing.preset.name}' is made for a swing of {output.swing:g}, but "
        f"the loop sweeps about {voicing.sweep:.2g}, so its harmonics will differ. Set swing to "
        "the sweep that 'rbfsynth inspect' prints."
    )


def _too_high(voicing: Voicing, key: int) -> str | None:
    if hertz(key) >= voicing.rate / 2:
        return f"Notes above {voicing.rate / 2:g} Hz are left out. Use a higher sample rate."
    if voicing.loops is None or key <= voicing.loops.highest:
        return None
    highest = voicing.loops.highest
    return (
        f"The highest playable key for the filter of '{voicing.preset.name}' at {voicing.rate:g} "
        f"Hz is {highest} ({note_name(highest)}). Higher keys sound as that one sped up, so not "
        "with the filter as written. Use a shorter filter or a higher sample rate."
    )
