"""Measures one note, and says whether it does what its kind should."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from rbfsynth import analysis
from rbfsynth.arrays import Floats
from rbfsynth.engine.core import notices
from rbfsynth.engine.patches.blows import SILENT, Blow, blows_of
from rbfsynth.engine.trial import Tryout
from rbfsynth.inspection.dry import dry
from rbfsynth.notes import hertz
from rbfsynth.preset.design import largest_multiplier, orbit_loop
from rbfsynth.preset.preset import Preset, document_of, traits_of

_SILENCE = 1e-6  # RMS
_SETTLING, _MEASURED = 0.5, 1.0  # seconds
_SETTLING_PERIODS, _MEASURED_PERIODS = 24, 64  # and at least so many periods
_DECAY_SECONDS, _LEAST_FALL = 2.0, 0.5  # after the attack, and dB
_RING, _LEAST_PERIODS = 30.0, 6  # the dB over which a pitch is read, and the periods that it needs
_ROUGH_CENTS = 25.0  # that a growl may be off; chaos has no one pitch
_REASONS = {
    notices.BELOW_THRESHOLD: "silent, as s1 is short of the threshold on this key",
    notices.ABOVE_NYQUIST: "silent, as it lies above half the sample rate",
    notices.NO_DRUM: "silent, as the kit has no drum there",
    notices.CROSSED_MAP: "jumps an octave as it dies, as s1 and the fixed points differ in sign",
}
_LEFT_ORBIT = "has left its orbit, whose slopes are too steep"
_IRREGULAR = {"period-doubled": "period-doubled, with a growl below it", "chaotic": "never settles"}


class Finding(NamedTuple):
    """What could not be measured is None."""

    cents: float | None = None
    stability: str = "silent"
    attack: float | None = None  # seconds to 90 % of the level
    level: float | None = None  # dBFS, settled or at its loudest
    purity: float | None = None  # dB of the power that lies between the harmonics
    problem: str | None = None


def judge_for(preset: Preset, rate: float, cents: float) -> Callable[[int, int], Finding]:
    document, traits = document_of(preset), traits_of(preset)
    tryout = Tryout(dry(preset), rate)
    attack = document.attack * max((zone.attack_scale or 1 for zone in document.zones), default=1)
    if not traits.decays:
        held = partial(_held, tryout, attack, cents, traits.steady)
        if (
            traits.steady
            and document.map.orbit
            and largest_multiplier(orbit_loop(document.map)) >= 1
        ):
            return lambda key, velocity: held(key, velocity)._replace(problem=_LEFT_ORBIT)
        return partial(_judged, tryout, held)
    blows, bare = {}, tryout
    if document.strikes:  # the thump, a drop and more strings would blur the pitch
        blows = blows_of(document.strikes, traits.is_kit, document.brightening, np.array([100.0]))
        bare = Tryout(dry(preset), rate, tone_only=True)
    return partial(
        _judged, tryout, partial(_dying, tryout, bare, blows, document.attack, attack, cents)
    )


def _judged(
    tryout: Tryout, measure: Callable[[int, int], Finding], key: int, velocity: int
) -> Finding:
    found = measure(key, velocity)
    reasons = [_REASONS[kind] for kind in tryout.faults(key) if kind in _REASONS]
    if found.stability == "silent":
        return found._replace(problem=reasons[0] if reasons else "silent")
    if _REASONS[notices.CROSSED_MAP] in reasons:
        return found._replace(problem=_REASONS[notices.CROSSED_MAP])
    return found


def _held(
    tryout: Tryout, attack: float, cents: float, is_steady: bool, key: int, velocity: int
) -> Finding:
    rate, period = tryout.rate, tryout.rate / hertz(key)
    start = round(2 * attack * rate + max(_SETTLING * rate, _SETTLING_PERIODS * period))
    tone = tryout.play(
        key, velocity, start + round(max(_MEASURED * rate, _MEASURED_PERIODS * period))
    )
    if (settled := tone[start:]).std() < _SILENCE or period <= 2:
        return Finding()
    register = (
        analysis.register(settled, 1 / period) if is_steady and tryout.may_overblow(key) else 1
    )
    nominal = analysis.strongest_partial(settled) if register > 1 else 1 / period
    pitch, highest = analysis.fundamental(settled, nominal), analysis.highest_heard(rate)
    stability = analysis.regime(settled, nominal, 0, highest)
    error, problem = 1200 * np.log2(pitch * period), None
    if register > 1:
        problem = "jumps to a higher harmonic, which the filter favours"
    elif is_steady and (multiple := analysis.common_harmonic(settled, pitch)) > 1:
        error += 1200 * np.log2(multiple)
        problem = "sounds too high, as it has only some harmonic's multiples"
    elif is_steady:
        problem = _IRREGULAR.get(stability) or _mistuning(error, cents)
    elif stability == "steady" and velocity > 100:
        problem = "steady even when it is loud, though its kind is chaotic"
    elif stability != "chaotic":
        problem = _mistuning(error, max(cents, _ROUGH_CENTS))
    return Finding(
        error,
        stability,
        _attack(analysis.envelope(tone, period), settled.std(), rate),
        float(analysis.decibels(settled.var())),
        float(
            analysis.decibels(analysis.between_harmonics(settled, pitch, max(highest, 1.5 * pitch)))
        ),
        problem,
    )


def _dying(
    tryout: Tryout,
    bare: Tryout,
    blows: dict[int, Blow],
    attack: float,
    longest_attack: float,
    cents: float,
    key: int,
    velocity: int,
) -> Finding:
    rate, blow = tryout.rate, blows.get(key)
    attack = attack * blow.attack_scale if blow else longest_attack
    wanted, frames = (
        _stated_pitch(blow, key, bare.is_kit, rate),
        round((2 * attack + _DECAY_SECONDS) * rate),
    )
    period = rate / (blow.hertz if blow else hertz(key))
    tone = tryout.play(key, velocity, frames)
    levels = analysis.envelope(tone, period)
    if levels.max() < _SILENCE:
        return Finding()
    error = None
    if wanted:
        ring = tone if bare is tryout else bare.play(key, velocity, frames)
        error = _error_of_partial(ring[round(attack * rate) :], wanted / rate)
    dies = tone[-round(rate / 4) :].std() < levels.max() * 10 ** (-_LEAST_FALL / 20)
    return Finding(
        error,
        "decaying" if dies else "steady",
        _attack(levels, levels.max(), rate),
        float(analysis.decibels(levels.max() ** 2)),
        None,
        _mistuning(error or 0, cents) if dies else "does not die away",
    )


def _stated_pitch(blow: Blow | None, key: int, is_kit: bool, rate: float) -> float | None:
    """Of the partial that the pitch is read from: the lowest of the strong ones, in Hz."""
    if blow is None:
        return hertz(key)
    levels = blow.levels[0]
    if levels.max(initial=SILENT) <= SILENT:
        return None
    ratio = blow.ratios[np.argmax(levels > levels.max() - 12)]
    wanted = (blow.hertz if is_kit else hertz(key)) * ratio * 2 ** (blow.tuning / 1200)
    return float(wanted) if wanted / rate < analysis.highest_heard(rate) else None


def _error_of_partial(ring: Floats, wanted: float) -> float | None:
    """In cents. None for a note that is over too soon to have a pitch."""
    levels = analysis.envelope(ring, 1 / wanted)
    ring = ring[: np.flatnonzero(levels >= levels.max() * 10 ** (-_RING / 20))[-1]]
    if len(ring) * wanted < _LEAST_PERIODS or not ring.any():
        return None
    return float(1200 * np.log2(analysis.partial_near(ring, wanted) / wanted))


def _attack(levels: Floats, full: float, rate: float) -> float:
    return int(np.argmax(levels >= 0.9 * full)) / rate


def _mistuning(error: float, cents: float) -> str | None:
    return f"over {cents:g} cent{'s' * (cents != 1)} out of tune" if abs(error) > cents else None
