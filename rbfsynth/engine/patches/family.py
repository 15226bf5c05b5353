"""The maps for all values of S1 and S2, so that the core can move the slopes without a fit.

A fit follows its guide curve, which is cheap to work out for a whole grid of slopes. How it strays
from the guide is heard where the loop is near its threshold, so along S1 the real fits are taken.
A decaying loop is always near it, so there they are taken along S2 too.
"""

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
from rbfsynth.preset.schema import RISING_POINTS, Document
from rbfsynth.preset.sections import MapSection
from rbfsynth.rbf.guide import Guide

# Closest around ±1, where the loop is at its threshold and most sensitive to the map.
_STEEP = np.r_[-16:-6:1, -6:-3:0.5, -3:-2.21:0.2, -2.2:-1.61:0.1, -1.6:-1.31:0.05, -1.3:-1.01:0.025]
_S1 = np.r_[
    _STEEP, -1, -0.85, -0.7, -0.5, -0.25, 0, 1e-6, 0.5, 0.85, 1, 1.15, 1.5, 2, 4, 8, 16
].round(6)
_RINGING = np.outer([-1, 1], np.r_[0.88:1.035:0.01]).ravel().round(2)  # where a decay is heard
_S2 = np.r_[-8:-3:1, -3:-1:0.25, -1:1:0.05, 1:3:0.25, 3:9:1].round(2)
_FEW_POINTS = 12  # with more, fits are slow, and the guide is close enough
_SIDE = 128
_RANK = 48


class _Family(NamedTuple):
    extent: float
    size: float
    s1: Floats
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


def write_family(writer: PatchWriter, document: Document, decays: bool, may_rise: bool) -> None:
    """`may_rise`: the map's default points rise once S1 does."""
    section = document.map
    if not (decays or "s1" in pinned_slopes(section)):  # presets that differ in S1 share the work
        section = section.model_copy(update={"s1": 0.0})
    family, record = _family(section, decays, may_rise), writer.record.family
    record.rank, record.side = len(family.basis), len(family.basis[0]) // 2
    record["size"] = family.size
    record.density = record.side / family.extent
    basis = family.basis.reshape(record.rank, -1)
    writer.table("family.basis", np.pad(basis, ((0, 0), (0, -basis.shape[1] % LANES))), np.float32)
    writer.table("family.s1", family.s1)
    writer.table("family.s2", family.s2)
    writer.table("family.weights", family.weights, np.float32)
    writer.table("family.points", section.constraints().x)


@lru_cache(maxsize=32)
def _family(section: MapSection, decays: bool, may_rise: bool) -> _Family:
    s1, s2 = (
        np.unique(np.r_[_S1, _RINGING if decays else [], section.s1]),
        np.unique(np.r_[_S2, section.s2]),
    )
    rising = section.model_copy(update={"fixed_points": RISING_POINTS}) if may_rise else section
    halves = [_guides(section, s1[s1 <= 0], s2), _guides(rising, s1[s1 > 0], s2)]
    few = len(section.constraints().x) <= _FEW_POINTS
    extent, side = float(np.abs(halves[0].domain).max()), _SIDE if few else MAX_SIDE
    rows = np.vstack([tabulate(half, extent, side) for half in halves])
    grid = rows.reshape(len(s1), len(s2), 2 * side + 1, 4)

    def miss(row: int, column: int) -> Floats | float:
        """By how much the grid's map differs from the real fit."""
        slopes = {"s1": float(s1[row]), "s2": float(s2[column])}
        try:
            fitted = fitted_map((rising if s1[row] > 0 else section).model_copy(update=slopes))
        except RbfsynthError:
            return 0.0
        return np.asarray(tabulate(fitted, extent, side) - grid[row, column])

    own_row, own_column = int(np.searchsorted(s1, section.s1)), int(np.searchsorted(s2, section.s2))
    for row in range(len(s1) if decays else len(_STEEP)) if few else ():
        grid[row] += miss(row, own_column)
    for column in range(len(s2)) if few and decays else ():
        grid[own_row, column] += miss(own_row, column)

    # Gentle maps count for more, and the slope at the origin most of all.
    emphasis = np.repeat(1 / np.maximum(np.abs(s1), 1) ** 2, len(s2))[:, None]
    outline = np.c_[rows[:, :: side // 64, 0], 100 * side * rows[:, side, 1]] * emphasis
    shapes = np.linalg.svd(outline, full_matrices=False)[0][:, :_RANK]
    basis, size = np.tensordot(shapes * emphasis, rows, (0, 0)), float(np.abs(rows[..., 0]).max())
    return _Family(extent, size, s1, s2, shapes / emphasis, basis / size)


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
    return BoundedMap(guide, *corners[0].x[[0, -1]])
