"""Why a preset sounds as it does: the loop's theory, and measurements of a rendered note."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rbfsynth import analysis
from rbfsynth.arrays import Floats
from rbfsynth.engine.instance import checked_rate
from rbfsynth.engine.notices import worded
from rbfsynth.engine.trial import one_note
from rbfsynth.inspection.dry import dry
from rbfsynth.loop.filter import Filter
from rbfsynth.loop.system import Loop
from rbfsynth.notes import hertz, note_name
from rbfsynth.preset.design import largest_multiplier, orbit_loop
from rbfsynth.preset.preset import Preset, document_of, traits_of

_SETTLING_PERIODS, _MEASURED_PERIODS = 300, 128
_SILENCE = 1e-6

_VERDICTS = {
    "steady": "It holds a steady tone.",
    "period-doubled": (
        "The wave repeats only after several periods, which adds a growl an octave or more "
        "below. For a plain tone, bring s2 nearer to 0."
    ),
    "chaotic": (
        "The wave never repeats, so it sounds rough or noisy. For a plain tone, bring s2 nearer "
        "to 0, or s1 nearer to the threshold."
    ),
    "decaying": "The note starts from a burst and dies away.",
}
_LEFT_ORBIT = "The loop has left the orbit, whose slopes are too steep to hold it."
_OVERBLOWN = (
    "This note jumps to a higher harmonic, which the filter favours over the fundamental. "
    "Use a filter with less resonance."
)


@dataclass(frozen=True)
class Inspection:
    preset: Preset
    key: int
    rate: int
    loop: Loop | None  # a struck note or an orbit has no threshold to work out
    trip: float
    sweep: tuple[float, float]  # of the map's input
    tone: Floats  # dry
    settled: Floats
    facts: dict[str, Any]


def inspect(preset: Preset, key: int, rate: int = 48000, velocity: int = 100) -> Inspection:
    period = checked_rate(rate) / hertz(key)
    start = round(2 * preset.values["attack"] * rate + _SETTLING_PERIODS * period)
    length = round(max(_MEASURED_PERIODS * period, rate / 4))
    if is_struck := bool(document_of(preset).strikes):
        start = round((2 * preset.values["attack"] + 1) * rate)
    tone, notices, patch, voice = one_note(dry(preset), key, rate, start + length, velocity)
    section, trip = document_of(preset).map, float(voice.loop.trip)
    orbit = orbit_loop(section) if section.orbit else None
    loop = None if is_struck or orbit else _loop_of(preset, voice)
    threshold, slope = loop.threshold() if loop else -np.inf, float(preset.map(patch.rest, 1))
    decays = traits_of(preset).decays
    settled = tone[round(preset.values["attack"] * rate) :][:length] if decays else tone[start:]
    oscillates = (slope < threshold or orbit is not None) and not decays
    overblown = oscillates and voice.loop.resonant and analysis.register(settled, 1 / period) > 1
    is_drum = traits_of(preset).is_kit and settled.any()
    nominal = analysis.strongest_partial(settled) if overblown or is_drum else 1 / period
    highest = analysis.highest_heard(rate)
    regime = analysis.regime(settled, nominal, _SILENCE, highest) if oscillates else "silent"
    wave = orbit.simulate(64 * round(trip)) if orbit else np.array([patch.rest])
    if loop and oscillates:
        wave = _settled_wave(loop, trip, patch.rest, patch.scale)
    sweep = float(wave.min()), float(wave.max())
    facts: dict[str, Any] = {
        "preset": preset.name,
        "note": note_name(key),
        "oscillates": oscillates,
        "s1": slope,
        "threshold": threshold if np.isfinite(threshold) else None,
        "margin": slope / threshold - 1,
        "stability": "decaying" if decays else regime,
        "sweep": list(sweep),
        "pitch": None,
        "cents": None,
        "attack": None,
    }
    if orbit:
        facts["multiplier"] = largest_multiplier(orbit)
    if is_heard := settled.std() > _SILENCE and (oscillates or decays):
        levels = analysis.envelope(tone, period)
        full = levels.max() if decays else settled.std()
        facts["attack"] = int(np.argmax(levels >= 0.9 * full)) / rate
    if is_heard and not _is_a_thump_alone(preset, key):
        if is_struck:
            pitch = rate * (nominal if is_drum else _first_partial(settled, nominal))
        else:
            pitch = rate * analysis.fundamental(settled, nominal)
        facts["pitch"] = pitch
        facts["cents"] = None if is_drum else float(1200 * np.log2(pitch / hertz(key)))
    problems = (worded(notice, preset, rate) for notice in notices)
    said = [_VERDICTS.get(facts["stability"]), next(filter(None, problems), None)]
    said = [_OVERBLOWN] if overblown else said
    if facts.get("multiplier", 0) >= 1:
        said = [_LEFT_ORBIT, _VERDICTS.get(regime, "").partition(" For a plain")[0]]
    facts["verdict"] = " ".join(filter(None, said)) or "It is too near the threshold to be heard."
    return Inspection(preset, key, rate, loop, trip, sweep, tone, settled, facts)


def _is_a_thump_alone(preset: Preset, key: int) -> bool:
    is_kit = traits_of(preset).is_kit
    strikes = [strike for strike in document_of(preset).strikes if not is_kit or strike.key == key]
    return bool(strikes) and not any(strike.levels for strike in strikes)


def _first_partial(tone: Floats, nominal: float) -> float:
    """The others are no harmonics. Where there is none near the key, the strongest stands in."""
    frequencies, power = analysis.spectrum(tone)
    is_there = (power * (np.abs(frequencies / nominal - 1) < 0.06)).max() > 1e-6 * power.max()
    return analysis.partial_near(tone, nominal) if is_there else analysis.strongest_partial(tone)


def _loop_of(preset: Preset, voice: Any) -> Loop:
    """The voice's own, in float64 and in the preset's units."""
    taps = voice.loop.taps[: voice.loop.tap_count]
    linear = document_of(preset).filter.typed() or Filter.of(taps)
    return Loop(preset.map, int(voice.loop.delay), linear.b, linear.a)


def _settled_wave(loop: Loop, trip: float, rest: float, scale: float) -> Floats:
    """The map's input, once a nearly full sine has had time to settle."""
    past = np.arange(loop.delay + len(loop.b) + len(loop.a))
    wave, length = rest + 0.7 * scale * np.sin(np.pi * past / trip), round(128 * trip)
    for _ in range(2):  # a piece at a time, as a period may have 20,000 samples
        wave = loop.simulate(length + len(past), wave[-len(past) :])
    return wave[-length:]
