"""A fitted network as compiled code reads it: one cubic for each cell of an even grid.

The cubic kernel makes a piecewise cubic anyway. In this form its cost is the same for any number
of units.
"""

from typing import Annotated

from rbfsynth.arrays import Floats, Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, WHOLE_ZERO, Lanes, clamp, load_row

MAX_SIDE = 512
COEFFICIENTS = 4 * (2 * MAX_SIDE + 1) + LANES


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


@compiled
def between_knots(knots: Floats, value: float) -> tuple[int, float]:
    """The rising knot below `value`, and the share of the way from it to the next."""
    below = 0
    while below < len(knots) - 2 and knots[below + 1] <= value:
        below += 1
    return below, (value - knots[below]) / (knots[below + 1] - knots[below])


@compiled
def value_and_slope(curve: Curve, x: float) -> tuple[float, float]:
    """At one point, in float64."""
    position = min(max(x * curve.density, -curve.side), curve.side)
    cell = int(position + curve.side + 0.5)
    t, c = position + curve.side - cell, curve.coefficients
    c0, c1, c2, c3 = c[4 * cell], c[4 * cell + 1], c[4 * cell + 2], c[4 * cell + 3]
    return c0 + t * (c1 + t * (c2 + t * c3)), (c1 + t * (2 * c2 + 3 * t * c3)) * curve.density


@compiled
def retabulate(curve: Curve, source: Curve, origin: float, stretch: float, gain: float) -> None:
    """Make `curve(u)` gain · (source(origin + stretch · u) - source(origin)), on its own grid."""
    step, rows = stretch / curve.density, curve.coefficients
    zero, zero_slope = value_and_slope(source, origin)
    left, left_slope = value_and_slope(source, origin - (curve.side + 0.5) * step)
    for cell in range(2 * curve.side + 1):
        right, right_slope = value_and_slope(source, origin + (cell - curve.side + 0.5) * step)
        c2 = (right_slope - left_slope) * step / 2
        c3 = (right_slope + left_slope) * step - 2 * (right - left)
        c0, c1 = (right + left) / 2 - c2 / 4 - zero, right - left - c3 / 4
        if cell == curve.side:
            c0, c1 = 0.0, zero_slope * step
            c2, c3 = 2 * (left + right - 2 * zero), 4 * (right - left - c1)
        rows[4 * cell], rows[4 * cell + 1] = gain * c0, gain * c1
        rows[4 * cell + 2], rows[4 * cell + 3] = gain * c2, gain * c3
        left, left_slope = right, right_slope
