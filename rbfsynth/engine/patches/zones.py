"""Writes a preset's zones into its patch, as a full grid of keys and velocities."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from rbfsynth.arrays import Floats
from rbfsynth.engine.core.instrument import zones as layout
from rbfsynth.engine.core.instrument.parameters import S1
from rbfsynth.engine.core.instrument.slopes import slope_step
from rbfsynth.engine.core.instrument.zones import BINS, KEYS_PER_BIN, ROW
from rbfsynth.engine.core.voice.exciters.growth import SOFTEST_DRIVE
from rbfsynth.engine.core.voice.filters.gaussian import BRIGHTNESS_OCTAVES, HALF_POWER_WIDTH
from rbfsynth.engine.patches.patch_data import PatchWriter
from rbfsynth.errors import RbfsynthError
from rbfsynth.loop.bounded_map import BoundedMap
from rbfsynth.notes import hertz, key_of_hertz
from rbfsynth.preset.limits import MAX_HARMONICS, MAX_ZONES
from rbfsynth.preset.maps import fitted_map
from rbfsynth.preset.outline import outline_of
from rbfsynth.preset.schema import Document
from rbfsynth.preset.sections import OCTAVE_BANDS, FilterSection, Zone
from rbfsynth.preset.strikes import Strike

_PLACES = KEYS_PER_BIN * np.arange(BINS)
_SILENT = -160.0  # dB
_ROLL_OFF = 60.0  # dB an octave, above the last level of `treble`
_DYNAMICS = np.r_[-20:0:10, 0:181:15].astype(float)
VELOCITY_STEPS = 32
_remembered = lru_cache(4 * MAX_ZONES)  # a drag in the studio changes one zone, many times a second


def write_zones(writer: PatchWriter, document: Document) -> None:
    zones, record = document.zones, writer.record.zones
    keys = np.unique([zone.key for zone in zones])
    velocities = np.unique([zone.velocity for zone in zones])
    rows = np.zeros((len(velocities), len(keys), ROW))
    rows[..., layout.BREATH :] = _SILENT

    def fill(
        first: int, stated: Callable[[Zone], object], row_of: Callable[[Zone], object]
    ) -> None:
        if chosen := [zone for zone in zones if stated(zone) not in (None, ())]:
            values = np.array([np.atleast_1d(np.asarray(row_of(zone), float)) for zone in chosen])
            rows[..., first : first + values.shape[1]] = grid(chosen, values, keys, velocities)

    fill(layout.S1_SHIFT, lambda z: z.s1_shift, lambda z: z.s1_shift)
    fill(layout.S2_SHIFT, lambda z: z.s2_shift, lambda z: z.s2_shift)
    fill(layout.GAIN, lambda z: z.gain, lambda z: z.gain)
    fill(layout.ATTACK_OCTAVES, lambda z: z.attack_scale, lambda z: np.log2(z.attack_scale or 1))
    fill(layout.OPENING, lambda z: z.filter, lambda z: _opening(document.filter, z))
    fill(layout.RIPPLE, lambda z: z.harmonics, _ripple_and_spectrum)
    fill(layout.ONSET, lambda z: z.onset, lambda z: _spread(z.onset, 0.0))
    if not document.is_unfolded:
        fill(layout.ONSET_TREBLE, lambda z: z.onset, _onset_of_a_loop)
    fill(layout.BREATH, lambda z: z.breath, lambda z: _density(z.breath))
    fill(layout.CHIFF, lambda z: z.chiff, lambda z: _density(z.chiff))
    rows[..., layout.BREATH :] = rows[..., layout.BREATH :].clip(_SILENT, 20)
    powers = 10 ** (rows[..., layout.BREATH : layout.CHIFF] / 10) * 2 ** (_PLACES / 12)
    rows[..., layout.BREATH_LEVEL] = 10 * np.log10(powers.sum(axis=-1))

    writer.table("zones.keys", keys)
    writer.table("zones.velocities", velocities)
    writer.table("zones.rows", rows, np.float32)
    shifts = rows[..., [layout.S1_SHIFT, layout.S2_SHIFT]].reshape(-1, 2)
    writer.record.zone_reach[:] = shifts[np.abs(shifts).argmax(axis=0), [0, 1]]
    record.unfolded = document.is_unfolded
    record.has_breath = any(zone.breath or zone.chiff for zone in zones)
    record.formants, record.brightening = document.formants, document.brightening / VELOCITY_STEPS


def write_dynamics(writer: PatchWriter, document: Document, is_sketch: bool) -> None:
    """The loop's amplitude at each velocity, with S1 at its nominal value. Call after the map."""
    patch, s1 = writer.record, document.nominal_s1
    step = float(slope_step(patch, S1, s1))
    try:
        sections = (document.map.model_copy(update={"s1": each}) for each in (s1, s1 + step))
        nominal, moved = (fitted_map(section, is_sketch) for section in sections)
    except RbfsynthError:  # `points` gives the slope, so nothing moves it
        nominal = moved = fitted_map(document.map, is_sketch)
    usual, *amplitudes = _amplitudes(
        nominal, moved, (s1 + 1) / step, _width(document.filter, 60), patch.rest, patch.scale
    )
    patch.zones.usual_amplitude = max(usual, 0.05)
    writer.table(
        "zones.amplitudes", np.maximum.accumulate(amplitudes) + 1e-4 * np.arange(len(amplitudes))
    )
    writer.table("zones.dynamics", _DYNAMICS)


@lru_cache(8)
def _amplitudes(
    nominal: BoundedMap, moved: BoundedMap, margin: float, width: float, rest: float, scale: float
) -> Floats:
    """At velocity 100, and then at each of `_DYNAMICS`. `margin` is in steps to `moved`."""
    x = np.linspace(*nominal.domain, 1025)
    own, other = nominal(x) - nominal(rest), moved(x) - moved(rest)
    drives = SOFTEST_DRIVE + (1 - SOFTEST_DRIVE) * np.r_[100, _DYNAMICS][:, None] / 100
    shares = margin * (drives - 1)  # of the way to the moved map, as in a voice
    numbers = np.arange(33)
    trip = np.exp(-2 * (np.pi * width) ** 2 * (numbers**2 - 1)) * (-1.0) ** numbers
    waves = np.tile(0.5 * scale * np.sin(np.pi * np.arange(64) / 32), (len(drives), 1))
    for _ in range(150):
        mapped = np.interp(rest + waves, x, own) * (1 - shares)
        spectra = np.fft.rfft(mapped + np.interp(rest + waves, x, other) * shares) * trip
        spectra[:, 0] = (spectra[:, 0] + waves.sum(axis=1)) / 2  # as in `instrument.spectra`
        waves = np.fft.irfft(spectra)
    return np.asarray(np.abs(spectra[:, 1]) / 32 / scale)


def grid(
    zones: Sequence[Zone | Strike], values: Floats, keys: Floats, velocities: Floats
) -> Floats:
    """Where a velocity has no zone at a key, it is taken to differ from the other velocities there
    as it does at its own nearest keys."""
    own_keys, own_velocities = np.array([(zone.key, zone.velocity) for zone in zones]).T
    layers = [np.flatnonzero(own_velocities == each) for each in np.unique(own_velocities)]
    stated = np.unique(own_keys)
    averaging = (stated[:, None] == own_keys) / np.sum(stated[:, None] == own_keys, axis=1)[:, None]
    at_zones, offsets = np.searchsorted(stated, own_keys), np.zeros_like(values)
    for _ in range(6):
        common = averaging @ (values - offsets)
        for layer in layers:
            offsets[layer] = (values - common[at_zones])[layer].mean(axis=0)
    differences = values - common[at_zones]
    shared = np.bincount(at_zones)[at_zones] > 1  # elsewhere a key says nothing of the difference
    layers_of_keys = []
    for layer in layers:
        known = layer[shared[layer]] if shared[layer].any() else layer
        layers_of_keys.append(
            between(stated, common, keys) + between(own_keys[known], differences[known], keys)
        )
        layers_of_keys[-1][np.searchsorted(keys, own_keys[layer])] = values[layer]
    return between(np.unique(own_velocities), np.array(layers_of_keys), velocities)


def between(knots: Floats, values: Floats, wanted: Floats) -> Floats:
    order = np.argsort(knots)
    return np.tensordot(_shares(tuple(knots[order]), tuple(wanted)), values[order], 1)


@lru_cache(64)
def _shares(knots: tuple[float, ...], wanted: tuple[float, ...]) -> Floats:
    return np.array([np.interp(wanted, knots, row) for row in np.eye(len(knots))]).T


def _width(section: FilterSection, key: int) -> float:
    cutoffs = section.harmonics or np.inf, (section.cutoff or np.inf) / hertz(key)
    return float(HALF_POWER_WIDTH * min(np.hypot(1 / cutoffs[0], 1 / cutoffs[1]), 1))


def _opening(usual: FilterSection, zone: Zone) -> float:
    """The brightness that turns the preset's filter into the zone's."""
    ratio = _width(usual, zone.key) / _width(zone.filter or usual, zone.key)
    return float(np.log2(ratio) / BRIGHTNESS_OCTAVES)


@_remembered
def _ripple_and_spectrum(zone: Zone) -> Floats:
    """The spectrum is the levels' smooth outline, which a neighbouring key hears at the same
    frequencies. The ripple, such as a clarinet's weak even harmonics, goes by their numbers."""
    levels = np.array([_SILENT if level is None else level for level in zone.harmonics])
    total = 10 * np.log10(np.sum(10 ** (np.r_[levels, zone.treble] / 10)))
    levels, treble, count = levels - total, np.array(zone.treble) - total, len(levels)
    octaves, outline = outline_of(levels, treble)
    places = zone.key + 12 * octaves
    spectrum = (
        np.interp(_PLACES, places, outline) - _ROLL_OFF * np.maximum(_PLACES - places[-1], 0) / 12
    )
    spectrum = np.maximum(spectrum, _SILENT)
    heard = np.interp(zone.key + 12 * np.log2(np.arange(1, MAX_HARMONICS + 1)), _PLACES, spectrum)
    wanted = np.r_[
        levels, heard[count:] if len(treble) else np.full(MAX_HARMONICS - count, _SILENT)
    ]
    return np.r_[wanted - heard, spectrum]


@_remembered
def _spread(bands: Sequence[float | None], missing: float) -> Floats:
    levels = [missing if level is None else level for level in bands]
    levels += [missing] * (len(OCTAVE_BANDS) - len(bands))
    return np.interp(_PLACES, [key_of_hertz(centre) for centre in OCTAVE_BANDS], levels)


def _onset_of_a_loop(zone: Zone) -> float:
    """Two octaves above the fundamental, against the fundamental."""
    low, high = np.interp([zone.key, zone.key + 24], _PLACES, _spread(zone.onset, 0.0))
    return float(high - low)


@_remembered
def _density(bands: Sequence[float | None]) -> Floats:
    """From the power in each octave to the power in one Hz. Below the first band it falls away."""
    below = np.maximum(key_of_hertz(OCTAVE_BANDS[0]) - _PLACES, 0)
    widths = hertz(0) * 2 ** (_PLACES / 12) * np.log(2)
    return np.asarray(_spread(bands, -120.0) - 10 * np.log10(widths) - 2 * below)
