"""What the output map and the body do to each key, so that each can be made level, and pure."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rbfsynth.arrays import Floats
from rbfsynth.engine.realtime.curve import sample, slope_at_zero
from rbfsynth.engine.realtime.expression import HARDEST_DRIVE
from rbfsynth.engine.realtime.loop_filter import relative_width
from rbfsynth.engine.realtime.tone import SHELF_CORNER
from rbfsynth.notes import KEYS, hertz
from rbfsynth.preset.maps import amplitudes
from rbfsynth.preset.schema import Document, Resonance

_SAMPLES, _TRIPS, _MIDDLE_C = 128, 40, 60
_RMS = 0.9  # about that of the loop's own rounded square wave
_MOST_BOOST = 8.0
_FINE = 256  # samples of a period, behind the output map
_STRAY = 2e-8  # the share of the power that may fall between the harmonics
_STRAY_WHEN_HARD = 2e-10  # hard notes are the loudest, so their faults are the first to be heard
_SQUARE_WAVE_TREBLE = 0.26
_NARROWEST = 0.008  # periods; stands in for a typed filter


def write_body(record: Any, body: Sequence[Resonance], rate: float) -> None:
    for lane, resonance in enumerate(body):
        if resonance.frequency < 0.48 * rate:
            tangent, damping = np.tan(np.pi * resonance.frequency / rate), 1 / resonance.q
            record.present, record.tangent[lane] = True, tangent
            record.scale[lane] = 1 / (1 + tangent * (tangent + damping))
            record.weight[lane] = damping * (10 ** (resonance.boost / 20) - 1)


def write_keys(patch: Any, document: Document, rate: float) -> None:
    """Call once the patch has its maps and its body."""
    patch.levels[:], patch.output_slope, patch.treble_share = 1.0, 1.0, _SQUARE_WAVE_TREBLE
    if not (document.body or document.output):
        return
    keys, harmonics = hertz(0) * 2 ** (np.arange(KEYS) / 12), np.arange(1, _FINE // 2 + 1)
    widths, of_key = np.unique(_widths(patch, keys), return_inverse=True)
    powers, cycles = _powers(patch, widths, 0.0)[of_key], np.outer(keys, harmonics) / rate
    gains = np.abs(_response(patch.body, cycles)) ** 2 * (cycles < 0.45)
    if document.output:
        x = np.linspace(-1, 1, 257)
        patch.output_slope = np.sqrt(np.mean(np.gradient(sample(patch.output, x), x) ** 2)) or 1
        patch.hardest_shift = min(slope_at_zero(patch.map) + 1, 0) * (HARDEST_DRIVE - 1)
        patch.output_cells[:] = patch.output_reach[:] = np.inf
        hard = _powers(patch, widths, patch.hardest_shift)[of_key]
        for row, (made, allowed) in enumerate(((powers, _STRAY), (hard, _STRAY_WHEN_HARD))):
            patch.output_cells[row], patch.output_reach[row] = _needs(made, gains, cycles, allowed)
    heard, wanted = powers * gains, _RMS**2 if document.output else powers.sum(axis=1)
    level_powers = heard
    if document.output and document.output.harmonics:  # as designed, so that S1 moves the level
        given = amplitudes(document.output)
        level_powers = np.pad(given**2 / 2, (0, len(harmonics) - len(given))) * gains
    patch.levels[:] = np.minimum(np.sqrt(wanted / (level_powers.sum(axis=1) + 1e-12)), _MOST_BOOST)
    above = harmonics**2 / (harmonics**2 + SHELF_CORNER**2)
    patch.treble_share = heard[_MIDDLE_C] @ above / (heard[_MIDDLE_C].sum() + 1e-12)


def _powers(patch: Any, widths: Floats, s1_shift: float) -> Floats:
    """Of each harmonic behind the output map, for each width."""
    periods = _settled_periods(patch, widths, s1_shift)
    waves = np.fft.irfft(np.fft.rfft(periods), _FINE) * _FINE / _SAMPLES
    if patch.output.side:
        waves = sample(patch.output, waves)
    return 2 * np.abs(np.fft.rfft(waves)[:, 1:] / _FINE) ** 2


def _needs(powers: Floats, gains: Floats, cycles: Floats, allowed: float) -> tuple[Floats, Floats]:
    """Each key's cells a period, and its highest harmonic. Most output maps need few cells."""
    whole = np.minimum((powers * gains).sum(axis=1), powers.sum(axis=1))
    shares, harmonics = powers / (whole[:, None] + 1e-12), np.arange(1, powers.shape[1] + 1)
    # Four more, since a high key's short filter shapes the loop's wave a little differently.
    reach = 4 + (np.cumsum(shares[:, ::-1], axis=1) > allowed).sum(axis=1)
    cells = np.arange(32, _FINE + 1, 16)[:, None]
    # The reader's spline makes an image of each harmonic, and the cells fold the highest ones.
    images = np.minimum(harmonics / np.maximum(cells - harmonics, 1), 1) ** 8
    stray = (shares * (cycles < 0.6)) @ images.T + shares @ (harmonics > cells / 2).T / 1000
    return np.where(stray < allowed, cells.T, np.inf).min(axis=1), reach


def sweep(patch: Any) -> float:
    """Roughly, the amplitude at the map's input."""
    waves = _settled_periods(patch, _widths(patch, np.array([hertz(_MIDDLE_C)])))
    return float(np.ptp(waves) / 2)


def _widths(patch: Any, keys: Floats) -> Floats:
    return np.maximum([relative_width(patch, key, 0.5) for key in keys], _NARROWEST).round(3)


def _response(body: Any, cycles: Floats) -> np.ndarray:
    s = 1j * np.tan(np.pi * np.minimum(cycles, 0.49))
    response = np.ones_like(s)
    for tangent, scale, weight in zip(body.tangent, body.scale, body.weight, strict=True):
        if weight:
            damping = (1 / float(scale) - 1) / tangent - tangent
            response += weight / (s / tangent + damping + tangent / s)
    return response


def _settled_periods(patch: Any, widths: Floats, s1_shift: float = 0.0) -> Floats:
    """A period of the map's input for each width, by going round the loop a spectrum at a time."""
    phase, harmonics = 2 * np.pi * np.arange(_SAMPLES) / _SAMPLES, np.arange(_SAMPLES // 2 + 1)
    if patch.decays:
        pulse = np.tanh(20 * (np.cos(phase) - 0.8)) / 2
        other = np.roll(pulse, _SAMPLES // 2) if patch.trips == 2 else pulse.mean()
        return np.tile(pulse - other, (len(widths), 1))
    trip = np.exp(-2 * np.pi**2 * np.outer(widths**2, harmonics**2 - 1)) * (-1.0) ** harmonics
    waves = np.tile(0.8 * np.sin(phase), (len(widths), 1))
    change = s1_shift * np.asarray(patch.per_s1)
    for _ in range(_TRIPS):
        waves = np.fft.irfft(np.fft.rfft(sample(patch.map, waves, change)) * trip)
    return waves
