"""The maps for all values of S1 and S2, so that the core can move the slopes without a fit.

A fit follows its guide curve, which is cheap to work out for a whole grid of slopes. How it strays
from the guide is heard where the loop is near its threshold, so along S1 the real fits are taken.
"""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rbfsynth.arrays import Floats
from rbfsynth.engine.compiler.vectors import LANES
from rbfsynth.engine.core.dsp.curve import MAX_SIDE
from rbfsynth.engine.patches.curves import tabulate
from rbfsynth.engine.patches.patch_data import PatchWriter
from rbfsynth.errors import RbfsynthError
from rbfsynth.loop.bounded_map import BoundedMap
from rbfsynth.preset.maps import fitted_map
from rbfsynth.preset.parameters import SLOPES
from rbfsynth.preset.schema import RISING_POINTS, Document, MapSection
from rbfsynth.rbf.guide import Guide

# Closest just past the threshold, where the amplitude is most sensitive to the map.
_STEEP = np.r_[-16:-6:1, -6:-3:0.5, -3:-2.21:0.2, -2.2:-1.61:0.1, -1.6:-1.31:0.05, -1.3:-1.01:0.025]
_FALLING = np.r_[_STEEP.round(3), -1, -0.85, -0.7, -0.5, -0.25, 0]
_RISING = np.array([1e-9, 0.5, 1, 2, 4, 8, 16])
_S2 = np.r_[-8, -6, -4, -3, -2:2:0.5, 2, 3, 4, 6, 8]
_FEW_POINTS = 12  # with more, fits are slow, and the guide is close enough
_SIDE = 128
_RANK = 32


class _Family(NamedTuple):
    extent: float
    size: float
    s2: Floats
    weights: Floats
    basis: Floats


def pinned_slopes(section: MapSection) -> list[str]:
    """Those that `points` gives as well, so that they cannot move."""
    pinned = []
    for name in SLOPES:
        try:
            section.model_copy(update={name: getattr(section, name) + 1}).constraints()
        except RbfsynthError:
            pinned.append(name)
    return pinned


def write_family(writer: PatchWriter, document: Document, may_rise: bool) -> None:
    """`may_rise`: the map's default points rise once S1 does."""
    section = document.map
    if "s1" not in pinned_slopes(section):  # so that presets which differ in S1 share the work
        section = section.model_copy(update={"s1": 0.0})
    family, record = _family(section, may_rise), writer.record.family
    record.rank, record.side, record["size"] = (
        *family.basis.shape[:1],
        len(family.basis[0]) // 2,
        family.size,
    )
    record.density = record.side / family.extent
    basis = family.basis.reshape(record.rank, -1)
    writer.table("family.basis", np.pad(basis, ((0, 0), (0, -basis.shape[1] % LANES))), np.float32)
    writer.table("family.s1", np.r_[_FALLING, _RISING])
    writer.table("family.s2", family.s2)
    writer.table("family.weights", family.weights)
    writer.table("family.points", section.constraints().x)


@lru_cache(maxsize=32)
def _family(section: MapSection, may_rise: bool) -> _Family:
    x, s2 = section.constraints().x, np.unique(np.r_[_S2, section.s2])
    rising = section.model_copy(update={"fixed_points": RISING_POINTS}) if may_rise else section
    halves = [_guides(section, _FALLING, s2), _guides(rising, _RISING, s2)]
    extent, side = (
        float(np.abs(halves[0].domain).max()),
        _SIDE if len(x) <= _FEW_POINTS else MAX_SIDE,
    )
    rows = np.vstack([tabulate(half, extent, side) for half in halves])
    rows = rows.reshape(-1, len(s2), 2 * side + 1, 4)
    if len(x) <= _FEW_POINTS:
        for grid, s1 in zip(rows, _STEEP.round(3), strict=False):
            with suppress(RbfsynthError):
                fitted = fitted_map(section.model_copy(update={"s1": float(s1)}))
                grid += tabulate(fitted, extent, side) - grid[np.searchsorted(s2, section.s2)]
    rows = rows.reshape(-1, 2 * side + 1, 4)
    # Gentle maps count for more, and the slope at the origin most of all.
    emphasis = np.repeat(1 / np.maximum(np.abs(np.r_[_FALLING, _RISING]), 1) ** 2, len(s2))[:, None]
    outline = np.c_[rows[:, :: side // 64, 0], 100 * side * rows[:, side, 1]] * emphasis
    shapes = np.linalg.svd(outline, full_matrices=False)[0][:, :_RANK]
    basis, size = np.tensordot(shapes * emphasis, rows, (0, 0)), float(np.abs(rows[..., 0]).max())
    return _Family(extent, size, s2, shapes / emphasis, basis / size)


def _guides(section: MapSection, s1: Floats, s2: Floats) -> BoundedMap:
    """One map for each pair of slopes."""
    pinned = pinned_slopes(section)
    corners = [section.constraints()]
    for name in SLOPES:
        moved = getattr(section, name) + (name not in pinned)
        corners.append(section.model_copy(update={name: moved}).constraints())
    steps = np.stack(np.meshgrid(s1 - section.s1, s2 - section.s2, indexing="ij"), -1).reshape(
        -1, 2
    )
    guide = Guide(*corners, shares=np.c_[1 - steps.sum(axis=1), steps])
    first, last = corners[0].x[[0, -1]]

    def guides(x: Floats, nu: int = 0) -> Floats:
        if nu == 0:
            return guide(np.asarray(x))
        below, above = np.clip(x + 1e-7 * (last - first) * np.array([[-1], [1]]), first, last)
        return np.asarray((guide(above) - guide(below)) / (above - below))

    return BoundedMap(guides, first, last)
