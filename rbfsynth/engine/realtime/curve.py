"""A fitted network as compiled code reads it: one cubic for each cell of an even grid.

The cubic kernel makes a piecewise cubic anyway. In this form its cost is the same for any number
of units.
"""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from rbfsynth.arrays import Floats, Samples
from rbfsynth.engine.realtime.jit import inlined
from rbfsynth.engine.realtime.records import Record
from rbfsynth.engine.realtime.simd import LANES, Lanes, clamp
from rbfsynth.engine.realtime.simd_memory import WHOLE_ZERO, load_row

MAX_SIDE = 512
COEFFICIENTS = 4 * (2 * MAX_SIDE + 1) + LANES
_TOLERANCE = 1e-5


class Curve(Record):
    """Zero lies in the middle of a cell, so the faintest signals keep their precision."""

    side: int  # cells on each side of the middle one
    density: float  # cells per unit of input
    coefficients: Annotated[Samples, COEFFICIENTS]


Grid = tuple[float, float, float]  # its density, its middle cell's place, and its reach


@inlined
def grid_of(curve: Curve) -> Grid:
    """Take this before a sample loop: for all the compiler knows, each store might change it."""
    return curve.density, WHOLE_ZERO + curve.side, curve.side / curve.density


@inlined
def locate(grid: Grid, x: Lanes) -> tuple[Lanes, Lanes]:
    """The place of the cell, and the offset from its middle."""
    density, middle, reach = grid
    x = clamp(x, -reach, reach)
    place = x * density + middle  # the sum is rounded to a whole cell
    return place, x * density - (place - middle)


@inlined
def cubic(row: tuple[Lanes, ...], t: Lanes) -> Lanes:
    c0, c1, c2, c3 = row
    return (c0 + c1 * t) + (c2 + c3 * t) * (t * t)


@inlined
def evaluate(curve: Curve, grid: Grid, x: Lanes) -> Lanes:
    place, offset = locate(grid, x)
    return cubic(load_row(curve.coefficients, place), offset)


@inlined
def slope_at_zero(curve: Curve) -> float:
    return float(curve.coefficients[4 * curve.side + 1] * curve.density)


def tabulate(f: Callable[[Floats, int], Floats], extent: float, side: int) -> Floats:
    """Rows of coefficients that meet `f(x, nu)` and its slope at the cells' edges."""
    width = extent / side
    edges = (np.arange(-side, side + 2) - 0.5) * width
    values, slopes = f(edges, 0), f(edges, 1) * width
    c2 = np.diff(slopes) / 2
    c3 = slopes[1:] + slopes[:-1] - 2 * np.diff(values)
    rows = np.column_stack(
        [(values[1:] + values[:-1]) / 2 - c2 / 4, np.diff(values) - c3 / 4, c2, c3]
    )
    # The middle cell decides where the loop rests and whether it starts, so it is exact there.
    value, slope = f(np.zeros(1), 0)[0], f(np.zeros(1), 1)[0] * width
    rows[side] = value, slope, 2 * (values[side] + values[side + 1] - 2 * value), 0
    rows[side, 3] = 4 * (values[side + 1] - values[side] - slope)
    return rows


def write_curve(curve: Any, rows: Floats, extent: float) -> None:
    curve.side = len(rows) // 2
    curve.density = curve.side / extent
    curve.coefficients[: rows.size] = rows.ravel()


def sample(curve: Any, x: Floats, change: Floats | float = 0.0) -> Floats:
    """As `evaluate`, outside compiled code. `change` is added to the coefficients."""
    coefficients = np.asarray(curve.coefficients) + change
    position = np.clip(x * curve.density, -curve.side, curve.side)
    cell = np.rint(position)
    t, at = position - cell, 4 * (cell.astype(int) + curve.side)
    c0, c1, c2, c3 = (coefficients[at + power] for power in range(4))
    return np.asarray(c0 + t * (c1 + t * (c2 + t * c3)))


def side_needed(f: Callable[[Floats, int], Floats], extent: float) -> int:
    """The coarsest grid that stays within the tolerance, as coarse ones stay in the cache."""
    side = 16
    while side < MAX_SIDE:
        rows = tabulate(f, extent, side)
        t = np.array([-0.25, 0, 0.25])
        exact = f((np.arange(-side, side + 1)[:, None] + t) * extent / side, 0)
        if np.abs(rows @ t ** np.arange(4)[:, None] - exact).max() < _TOLERANCE * np.ptp(exact) / 2:
            break
        side *= 2
    return side
