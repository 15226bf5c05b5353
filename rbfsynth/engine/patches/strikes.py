"""Writes a preset's strikes into its patch: a course and a loop filter for each key."""

from functools import lru_cache
from typing import Any

import numpy as np

from rbfsynth.arrays import Floats
from rbfsynth.engine.compiler.records import allocate, records_in
from rbfsynth.engine.compiler.vectors import LANES
from rbfsynth.engine.core.instrument.strikes import BANDS, Course
from rbfsynth.engine.core.voice.filters import FILTERS, string
from rbfsynth.engine.core.voice.loop import RMS
from rbfsynth.engine.patches.blows import SILENT, Blow, blows_of
from rbfsynth.engine.patches.patch_data import PatchData, PatchWriter
from rbfsynth.engine.patches.ringing import bar_filter, string_filter
from rbfsynth.notes import KEYS, key_of_hertz
from rbfsynth.preset.kinds import KINDS
from rbfsynth.preset.schema import Document
from rbfsynth.preset.strikes import Strike

NEPER = 20 / np.log(10)  # dB
_LEVELLED = 0.06  # seconds; every key is equally loud over its first
_FAINTEST = 10**-6.2  # of the power; the loop leaves out the partials above such a one
_HIGHEST_CYCLES = 0.38  # per cell, of any partial
_IMAGES = 10**-6.6  # the share of the power that the resampler may put between the partials
_FASTEST_CLOCK = 43_000.0  # Hz; up to the output's rate, the resampler takes its quick path
_SHARES = (1.0,), (0.8, 0.6), (0.6, 0.62, 0.45)  # of the aftersound, for each string
_WIDTH = 0.0, 0.6, -0.6  # where they sit


def write_strikes(writer: PatchWriter, document: Document, only_key: int | None) -> None:
    patch, is_kit = writer.record, KINDS[document.kind].is_kit
    patch.filter, patch.dc_gain = FILTERS.number("string"), 1.0
    patch.strikes.is_kit, patch.strikes.dampers = is_kit, -1 if is_kit else document.dampers
    for path, values in _tables(document.strikes, is_kit, document.brightening, only_key).items():
        writer.table(path, values, values.dtype)


def keep_tone_only(patch: PatchData) -> None:
    """Leave each key one string, at a steady pitch, with no thump. Its level stays as it was."""
    layers = int(patch.record.strikes.velocities["count"])
    numbers, courses = patch.table("strikes.numbers"), patch.table("strikes.courses")
    for course in records_in(courses, Course, KEYS):
        course.strings, course.drop = min(course.strings, 1), 0.0
        width = BANDS + course.partials
        levels = numbers[4 * (course.first + width) :][: 4 * layers * width].view(np.float32)
        levels.reshape(layers, width)[:, : BANDS * course.strings] = SILENT


@lru_cache(maxsize=4)
def _tables(
    strikes: tuple[Strike, ...], is_kit: bool, brightening: float, only: int | None
) -> dict[str, np.ndarray]:
    """Moving a slope leaves them as they are."""
    velocities = np.unique([0.0, 127, *(strike.velocity for strike in strikes)])
    courses, loops = allocate(Course, KEYS), np.ones((KEYS, string.COLUMNS))
    numbers: list[Floats] = []
    taps: list[Floats] = []
    designed: dict[Blow, int] = {}  # the first key that has each blow
    for key, blow in blows_of(strikes, is_kit, brightening, velocities, only).items():
        if (first := designed.setdefault(blow, key)) != key:
            loops[key], courses[key] = loops[first], courses[first]
            continue
        course, (loops[key], own_taps, own_numbers) = courses[key], _design(blow)
        loops[key, string.FIRST_TAP], course.first = sum(map(len, taps)), sum(map(len, numbers))
        course.partials = (len(own_numbers) + BANDS) // (len(velocities) + 2) - BANDS
        _write_course(course, blow, key_of_hertz(blow.hertz) - key if is_kit else 0.0)
        taps.append(own_taps)
        numbers.append(own_numbers)
    return {
        "filter_design.string.keys": loops,
        "filter_design.string.taps": np.concatenate([*taps, np.zeros(LANES)]).astype(np.float32),
        "strikes.courses": np.asarray(courses).view(np.int64),
        "strikes.velocities": velocities,
        "strikes.numbers": np.concatenate(numbers).astype(np.float32),
    }


def _write_course(course: Any, blow: Blow, shift: float) -> None:
    count = course.strings = 1 + len(blow.unisons)
    course.detune[:count] = shift + (blow.tuning + np.r_[0, blow.unisons]) / 100
    course.pan[:count] = blow.pan + (1 - abs(blow.pan)) * np.array(_WIDTH[:count])
    course.prompt, course.prompt_loss = np.sqrt(blow.prompt), blow.prompt_loss
    course.aftersound[:count] = np.sqrt(1 - blow.prompt) * np.array(_SHARES[count - 1])
    heard = np.r_[blow.thump.max(axis=0), blow.levels.max(axis=0)] > SILENT
    course.least_loss = np.r_[blow.thump_loss, blow.loss][heard].min(initial=np.inf)
    course.choke, course.attack_scale = blow.choke, blow.attack_scale
    course.drop, course.drop_seconds = blow.drop


@lru_cache(2 * KEYS)
def _design(blow: Blow) -> tuple[Floats, Floats, Floats]:
    """A row of the filter's table, its taps, and the course's numbers."""

    def early(levels: Floats, losses: Floats) -> Floats:
        nepers = 2 * losses * _LEVELLED / NEPER
        return np.asarray(10 ** (levels / 10) * -np.expm1(-nepers) / nepers)

    tone = (1 - blow.prompt) * early(blow.levels, blow.loss)
    tone += blow.prompt * early(blow.levels, blow.loss + blow.prompt_loss)
    whole = tone.sum(axis=1) + early(blow.thump, blow.thump_loss).sum(axis=1)
    shift = (10 * np.log10(RMS**2 / whole))[:, None]
    audible = np.flatnonzero((tone / whole[:, None]).max(axis=0) > _FAINTEST)
    count = audible[-1] + 1 if len(audible) else 0
    ratios, loss, loop = blow.ratios[:count], blow.loss[:count], np.zeros(string.COLUMNS)
    period, taps = 32.0, np.zeros(0)
    if count:
        period = _period(ratios, tone[-2, :count] / whole[-2], blow.hertz)
        design = string_filter if blow.is_string else bar_filter
        ringing = design(ratios / period, loss / NEPER / (period * blow.hertz))
        loop[string.DELAY], loop[string.HIGHEST], taps = ringing.delay, ratios[-1], ringing.taps
    loop[string.PERIOD], loop[string.TAP_COUNT], cycles = period, len(taps), ratios / period
    # From an RMS to an amplitude, with what the resampler takes from the top made good.
    droop = np.sinc(cycles) ** 4 * (4 - np.cos(2 * np.pi * cycles)) / 3
    levels = np.c_[blow.thump, blow.levels[:, :count] + 20 * np.log10(np.sqrt(2) / droop)]
    levels = np.maximum(levels + shift + blow.gain[:, None], SILENT)
    return loop, taps[::-1], np.r_[blow.thump_loss, loss, levels.ravel(), cycles]


def _period(ratios: Floats, shares: Floats, hertz: float) -> float:
    """In cells: the fewest that keep the note pure."""
    period = float(ratios[-1]) / _HIGHEST_CYCLES
    while shares @ (ratios / (period - ratios)) ** 8 > _IMAGES:
        if 1.08 * period * hertz > _FASTEST_CLOCK and ratios[shares.argmax()] < period / 6:
            break
        period *= 1.08
    return period
