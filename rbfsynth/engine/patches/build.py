"""Fits a preset's maps, and writes its patch. Never runs on an audio thread."""

from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from rbfsynth.arrays import Floats
from rbfsynth.cache import Entry, source_digest
from rbfsynth.engine.core.instrument.parameters import NUMBERS
from rbfsynth.engine.core.instrument.slopes import slope_step
from rbfsynth.engine.core.voice.exciters import EXCITERS
from rbfsynth.engine.patches.curves import side_needed, tabulate
from rbfsynth.engine.patches.family import write_family
from rbfsynth.engine.patches.filters import write_filter
from rbfsynth.engine.patches.patch_data import PatchData, PatchWriter
from rbfsynth.engine.patches.strikes import write_strikes
from rbfsynth.engine.patches.zones import write_dynamics, write_zones
from rbfsynth.errors import RbfsynthError
from rbfsynth.loop.bounded_map import BoundedMap
from rbfsynth.loop.equilibrium import equilibrium
from rbfsynth.preset.controllers import NAMED
from rbfsynth.preset.maps import amplitudes, fitted_map, fitted_output
from rbfsynth.preset.parameters import PARAMETERS, SLOPES
from rbfsynth.preset.preset import Preset, document_of, fitter_digest, path_of, traits_of
from rbfsynth.preset.schema import Document
from rbfsynth.preset.sections import OutputSection
from rbfsynth.rbf.blas import one_blas_thread

_MOST_CACHED = 300
_FITTED_KEYS = Document.model_fields.keys() - {"name", "description", *PARAMETERS}
_CHAOTIC_SIDE = 192  # chaos hides a small error, and a smaller map is quicker to move
_COARSE_SIDE = 24  # where only the size of the wave is heard, or the map is all but straight


def cached_patch(preset: Preset, movable: bool = False) -> PatchData:
    """As `build_patch`. A preset that came from no file is not kept, as it may never come again."""
    if path_of(preset) is None:
        return build_patch(preset, movable)
    fitted = document_of(preset).model_dump(include=_FITTED_KEYS)
    entry = Entry("patch", _MOST_CACHED, _digest(), fitted, movable, _may_rise(preset))
    if (data := entry.read()) is None:
        entry.write(data := bytes(build_patch(preset, movable)))
    return with_parameters(data, preset)


def have_one_fit(one: Preset, other: Preset) -> bool:
    """Whether their patches differ only in parameters that need no fit."""
    a, b = document_of(one), document_of(other)
    return all(getattr(a, key) == getattr(b, key) for key in _FITTED_KEYS)


def with_parameters(data: bytes, preset: Preset) -> PatchData:
    patch = PatchData(data)
    patch.record.values[:] = list(preset.values.values())
    return patch


@one_blas_thread()
def build_patch(
    preset: Preset,
    movable: bool = False,
    *,
    side: int | None = None,
    only_key: int | None = None,
    is_sketch: bool = False,
) -> PatchData:
    """`movable`: the core can change its slopes. `side`: of the map's grid, if it must match.

    Two choices save time. With `only_key`, a struck keyboard's other keys borrow that key's loop.
    With `is_sketch`, the maps are guide curves and not fits.
    """
    document, writer, traits = document_of(preset), PatchWriter(), traits_of(preset)
    patch = writer.record
    patch.values[:] = list(preset.values.values())
    orbit = document.map.orbit
    if document.strikes:
        patch.exciter = EXCITERS.number("strike")
        write_strikes(writer, document, only_key)
    elif orbit:
        from rbfsynth.engine.patches.orbit import write_orbit  # it needs scipy, which is slow

        patch.exciter = EXCITERS.number("orbit")
        write_orbit(writer, document.map, is_sketch)
    else:
        patch.exciter = EXCITERS.number(traits.exciter)
        write_filter(writer, document.filter)
    # A decaying wave is all but linear, and its harmonics drift past one another.
    patch.measures_period = traits.steady and not (patch.whole_period or orbit)
    # An output map is designed for one shape of wave, and typed coefficients stay as they are.
    patch.shelved = bool(document.output) or document.is_unfolded or not patch.whole_period
    _write_routes(patch.routes, document)
    _write_life(patch, document)
    if document.zones:
        write_zones(writer, document)
    if document.is_unfolded or document.strikes or orbit:
        side = _COARSE_SIDE
    elif not (traits.steady or traits.decays):
        side = _CHAOTIC_SIDE
    # A decaying loop is so near its threshold that the least difference in its map is heard.
    _write_map(writer, document, side, is_sketch and not traits.decays)
    if document.is_unfolded:
        write_dynamics(writer, document, is_sketch)
    if movable and not orbit:
        write_family(writer, document, traits.decays, _may_rise(preset))
    if document.output:
        _write_output(writer, document.output, is_sketch)
    patch.body["count"] = len(document.body)
    for lane, resonance in enumerate(document.body):
        patch.body.frequency[lane], patch.body.damping[lane] = resonance.frequency, 1 / resonance.q
        patch.body.boost[lane] = 10 ** (resonance.boost / 20)
    return writer.finish()


@cache
def _digest() -> str:
    return fitter_digest() + source_digest("engine/compiler", "engine/core", "engine/patches")


def _may_rise(preset: Preset) -> bool:
    return (
        traits_of(preset).decays and "fixed_points" not in document_of(preset).map.model_fields_set
    )


def _write_routes(record: Any, document: Document) -> None:
    record.length = len(document.controls)
    for index, route in enumerate(document.controls):
        number = NAMED.get(str(route.controller), route.controller)
        record.controller[index], record.taken[number] = number, True
        record.parameter[index] = NUMBERS[route.parameter]
        record.low[index], record.high[index] = route.ends


def _write_life(patch: Any, document: Document) -> None:
    patch.section.players = 1
    if section := document.section:
        patch.section.players, patch.section.width = section.players, section.width
        patch.section.detune = section.detune / 100
    if wander := document.wander:
        patch.wander.present, patch.wander.pitch = True, wander.pitch / 100
        patch.wander.level, patch.wander.harmonics = wander.level, wander.harmonics


def _write_map(writer: PatchWriter, document: Document, side: int | None, is_sketch: bool) -> None:
    patch, section = writer.record, document.map
    fitted, gain = fitted_map(section, is_sketch), float(patch.dc_gain)
    low, high = fitted.domain
    values = gain * fitted(np.linspace(low, high, 257))
    rest = equilibrium(fitted, gain, 2 * np.abs(values).max() + high - low) or 0.0
    # From the points, so that moving a slope does not rescale a sounding note, unless the map
    # between them dwarfs them.
    at_points, reach = gain * fitted(section.constraints().x), max(rest - low, high - rest)
    scale = float(max(np.abs(at_points - rest).max(), np.abs(values - rest).max() / 2)) or reach
    patch.rest, patch.scale, extent = rest, scale, reach / scale

    def centred(f: BoundedMap, u: Floats, nu: int) -> Floats:
        x = rest + u * scale
        return gain * (f(x, 1) if nu else (f(x) - f(rest)) / scale)

    side = side or side_needed(partial(centred, fitted), extent)
    rows = tabulate(partial(centred, fitted), extent, side)
    writer.curve("map", rows, extent)
    for name in SLOPES:
        slope, change = getattr(section, name), np.zeros_like(rows)
        step = float(slope_step(patch, NUMBERS[name], slope))
        if step and not section.orbit:  # an orbit's own knots have its slopes
            try:
                moved = fitted_map(section.model_copy(update={name: slope + step}), is_sketch)
                change = (tabulate(partial(centred, moved), extent, side) - rows) / (step * gain)
            except RbfsynthError:  # `points` gives this slope as well, so it cannot move
                pass
        writer.curve(f"per_{name}", change, extent)


def _write_output(writer: PatchWriter, section: OutputSection, is_sketch: bool) -> None:
    patch = writer.record
    table = _output_table(section, is_sketch, float(patch.rest), float(patch.scale))
    writer.curve("output.curve", *table)
    if section.harmonics:
        patch.output.swing = section.swing
        writer.table("output.powers", amplitudes(section) ** 2 / 2)


@lru_cache(maxsize=32)
def _output_table(
    section: OutputSection, is_sketch: bool, rest: float, scale: float
) -> tuple[Floats, float]:
    """Its rows and extent, in the engine's units. Moving a slope leaves them as they are."""
    fitted = fitted_output(section, is_sketch)
    if section.harmonics:  # it is flat beyond its ends, and has the right size already
        origin, ends, size = 0.0, (fitted.first, fitted.last), 1.0
    else:
        origin, ends = rest, fitted.domain
        size = float(np.ptp(fitted(np.linspace(*ends, 257)))) / 2

    def centred(u: Floats, nu: int) -> Floats:
        x = origin + u * scale
        return np.asarray((fitted(x, 1) * scale if nu else fitted(x) - fitted(origin)) / size)

    extent = max(abs(end - origin) for end in ends) / scale
    return tabulate(centred, extent, side_needed(centred, extent)), extent
