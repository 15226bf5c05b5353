"""The noise of a blow, in octaves that each die away at their own rate."""

import math
from typing import Annotated

import numpy as np

from rbfsynth.arrays import Floats, Integers, Samples
from rbfsynth.engine.compiler.marks import compiled, inlined, table
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import WIDEST
from rbfsynth.engine.core.dsp.noise import random_normal, scrambled
from rbfsynth.engine.core.instrument.strikes import BANDS, LOWEST_BAND
from rbfsynth.engine.core.mix.part import BUS_FRAMES
from rbfsynth.engine.core.voice.tone import SHELF_CORNER

OCTAVES = 11  # which reach from 62 Hz up at a rate of 192 kHz
HIGHEST_OCTAVE = 1 / 3  # its middle, in cycles per frame
LONGEST, SHORTER = 14336, 608  # frames: each octave repeats after a time of its own
_ROLL_OFF = 30.0  # dB an octave, outside the stated bands
_DECIBEL = math.log(10) / 20
_QUIET = 10 ** (-66 / 20)  # of the note's level


class Thump(Record):
    sounds: bool
    frame: int
    first: Annotated[Integers, OCTAVES]  # where each octave's noise is read from
    level: Annotated[Floats, OCTAVES]  # these two are in nepers
    loss: Annotated[Floats, OCTAVES]
    gain: Annotated[Floats, OCTAVES]
    step: Annotated[Floats, OCTAVES]


def band_shape(octaves: Floats) -> Floats:
    """A band's power, at that distance from its middle. Neighbours add up to 1."""
    return np.asarray(np.cos(np.pi / 2 * np.clip(octaves, -1, 1)) ** 2)


@table
def octave_noise() -> Samples:
    """Each has an RMS of 1, and a nearly flat envelope, so that no blow misses by chance."""
    rows, rng = [], np.random.default_rng(2)
    for octave in range(OCTAVES):
        length = LONGEST - SHORTER * octave
        cycles = np.maximum(np.arange(length // 2), 0.01) / length
        wanted = np.sqrt(band_shape(np.log2(cycles / HIGHEST_OCTAVE) + octave) / cycles)
        phases = rng.uniform(0, 2 * np.pi, len(cycles))
        for _ in range(12):
            wave = np.fft.ifft(wanted * np.exp(1j * phases), length)
            phases = np.angle(np.fft.fft(wave / np.abs(wave))[: len(cycles)])
        rows.append(np.resize(wave.real / wave.real.std(), LONGEST + BUS_FRAMES + WIDEST))
    return np.array(rows, np.float32)


@inlined
def start_thump(
    thump: Thump, levels: Samples, losses: Samples, seed: int, varies: float, rate: float
) -> None:
    """From the stated bands, in dB and dB/s. Each octave `varies` by that many dB."""
    thump.sounds, thump.frame = True, 0
    highest = math.log2(HIGHEST_OCTAVE * rate / LOWEST_BAND)
    for octave in range(OCTAVES):
        place = min(max(highest - octave, 0.0), BANDS - 1.001)
        band, share = int(place), place - int(place)
        level = levels[band] + share * (levels[band + 1] - levels[band])
        level += varies * random_normal(seed, octave) - _ROLL_OFF * abs(highest - octave - place)
        thump.level[octave], thump.first[octave] = _DECIBEL * level, scrambled(seed, octave)
        thump.loss[octave] = _DECIBEL * (losses[band] + share * (losses[band + 1] - losses[band]))
        thump.gain[octave] = thump.step[octave] = 0.0


@compiled
def aim_thump(
    thump: Thump, age: float, gain: float, treble: float, pitch: float, frames: int
) -> None:
    """For the span's end. `treble` is the shelf's gain, and `pitch` is in cycles per frame."""
    thump.sounds, above = False, (HIGHEST_OCTAVE / (SHELF_CORNER * pitch)) ** 2
    for octave in range(OCTAVES):
        level, wanted = thump.level[octave] - thump.loss[octave] * age, 0.0
        if level > math.log(_QUIET):
            wanted = gain * math.exp(level) * math.sqrt((1 + above * treble**2) / (1 + above))
        if thump.frame == 0:
            thump.gain[octave] = wanted * math.exp(thump.loss[octave] * age)
        elif abs(thump.gain[octave]) < 1e-9:
            thump.gain[octave] = 0.0
        thump.step[octave], above = (wanted - thump.gain[octave]) / frames, above / 4
        thump.sounds |= wanted > 0 or thump.gain[octave] > 0


@inlined
def advance_thump(thump: Thump, frames: int) -> None:
    thump.frame += frames
    for octave in range(OCTAVES if thump.sounds else 0):
        thump.gain[octave] += thump.step[octave] * frames
